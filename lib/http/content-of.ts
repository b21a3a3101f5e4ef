import { blobOf, bytesOf, isByteInput, type Bytes } from '../core/bytes.js';
import { hasMethod, wrongType } from '../core/checks.js';
import { InputStream } from '../core/input-stream.js';
import { isOutputStream } from '../core/streams/pump-to.js';
import { isBlob } from '../core/streams/source.js';
import { chain, cursor, fork, isPlain, standIn } from '../core/symbols.js';
import type { MemorySink } from '../sinks/memory-sink.js';
import { fetchedLength } from './fetched.js';
import { declaredLength } from './headers.js';
import type { SharedBody } from './shared-body.js';
import { shared } from './symbols.js';

interface Wrapper {
  [shared]?: SharedBody;
  request?: Request;
  response?: Response;
}

/**
 * A source of the bytes that `source` stands for now. Reading it leaves a sink, or a source over memory, as it is; a
 * live source is returned itself. With `streamed`, what can be read without a copy of the whole is.
 */
export function contentOf(source: unknown, streamed: boolean): unknown {
  // Not by its class, which a page that sends no sink would then have to load.
  if (streamed && hasMethod<MemorySink>(source, 'getInputStream') && chain in source) return source.getInputStream();
  const twin = source instanceof InputStream && source[fork]();
  if (streamed && twin) return twin;
  if (hasMethod<{ toBlob(): Blob }>(source, 'toBlob')) return source.toBlob();
  if (hasMethod<{ toByteArray(): Bytes }>(source, 'toByteArray')) return blobOf([source.toByteArray()]);
  if (hasMethod<{ [standIn](): unknown }>(source, standIn)) return contentOf(source[standIn](), streamed);
  if (isByteInput(source)) return blobOf([bytesOf('source', source)]);
  if (isOutputStream(source)) throw wrongType('source', 'a sink that keeps its bytes, with toByteArray()', source);
  return twin || source;
}

function lengthOfMessage(message: Request | Response): number | undefined {
  if (!message.body) return undefined;
  return 'method' in message ? declaredLength(message.headers) : fetchedLength(message);
}

/** How many bytes `content` has, which {@link contentOf} gave for `source`, if that is known before it is read. */
export function lengthOf(content: unknown, source: unknown): number | undefined {
  if (isBlob(content)) return content.size;
  // A source that reads through a subclass's overrides may give any number of bytes.
  if (content instanceof InputStream) return content[isPlain]() ? content[cursor]()?.remaining : undefined;
  if (hasMethod<{ [standIn](): unknown }>(source, standIn)) return (content as { remaining?: number }).remaining;
  const { [shared]: body, request, response } = Object(content) as Wrapper;
  if (body?.log.ended) return body.log.size;
  const message = body ? (request ?? response) : content;
  return hasMethod<Request | Response>(message, 'clone') && 'bodyUsed' in message
    ? lengthOfMessage(message)
    : undefined;
}
