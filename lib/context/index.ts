export { BigDecimal } from './big-decimal.js';
export { IOContext, type IOContextOptions } from './io-context.js';
export {
  JsonEncoding,
  type ErrorReportConfiguration,
  type StreamReadConstraints,
  type StreamWriteConstraints,
} from './settings.js';
export { TextBuffer } from './text-buffer.js';
