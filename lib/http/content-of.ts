import { blobOf, bytesOf, isByteInput, type Bytes } from '../core/bytes.js';
import { hasMethod, wrongType } from '../core/checks.js';
import { InputStream } from '../core/input-stream.js';
import { isOutputStream } from '../core/streams/pump-to.js';
import { fork, standIn } from '../core/symbols.js';
import { MemorySink } from '../sinks/memory-sink.js';
import { ByteArrayInputStream } from '../sources/byte-array-input-stream.js';

/**
 * A source of the bytes that `source` stands for now. Reading it leaves a sink, or a source over memory, as it is; a
 * live source is returned itself. With `streamed`, what can be read without a copy of the whole is.
 */
export function contentOf(source: unknown, streamed: boolean): unknown {
  if (streamed && source instanceof MemorySink) return source.getInputStream();
  if (streamed && source instanceof ByteArrayInputStream) return source.tee();
  if (hasMethod<{ toBlob(): Blob }>(source, 'toBlob')) return source.toBlob();
  if (hasMethod<{ toByteArray(): Bytes }>(source, 'toByteArray')) return blobOf([source.toByteArray()]);
  if (hasMethod<{ [standIn](): unknown }>(source, standIn)) return contentOf(source[standIn](), streamed);
  const twin = source instanceof InputStream && source[fork]();
  if (twin) return twin;
  if (isByteInput(source)) return blobOf([bytesOf('source', source)]);
  if (isOutputStream(source)) throw wrongType('source', 'a sink that keeps its bytes, with toByteArray()', source);
  return source;
}
