export type { ByteInput, Bytes, ByteTarget } from './bytes.js';
export type { DataInput } from './data-input.js';
export type { Delimiter, ReadUntilOptions } from './delimiter-search.js';
export {
  CharacterCodingException,
  EOFException,
  IllegalStateException,
  IOException,
  LimitExceededException,
  NumberFormatException,
  SocketTimeoutException,
  UnsupportedEncodingException,
  UTFDataFormatException,
  ZipException,
} from './errors.js';
export { InputStream, type ReadAllOptions } from './input-stream.js';
export { OutputStream } from './output-stream.js';
export type { ByteDestination, WritableLike } from './streams/destination.js';
export type { PumpOptions } from './streams/pump-options.js';
export type { ByteSource, ReadableLike } from './streams/source.js';
