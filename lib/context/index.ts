export { BigDecimal } from './big-decimal.js';
export { IOContext } from './io-context.js';
export type { IOContextOptions } from './options.js';
export {
  JsonEncoding,
  type ErrorReportConfiguration,
  type StreamReadConstraints,
  type StreamWriteConstraints,
} from './settings.js';
export { TextBuffer } from './text-buffer.js';
