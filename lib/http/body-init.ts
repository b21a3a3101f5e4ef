import { throwIfAborted } from '../core/abort.js';
import { copyOf, type Bytes } from '../core/bytes.js';
import { checkSignal } from '../core/checks.js';
import type { OutputStream } from '../core/output-stream.js';
import { pumpFrom } from '../core/streams/pump-from.js';
import type { PumpOptions } from '../core/streams/pump-options.js';
import { isBlob, type ByteSource } from '../core/streams/source.js';
import { checkBodyOptions, type BodyOptions } from './body-options.js';
import { contentOf, lengthOf } from './content-of.js';
import { fetchableBlob } from './fixed-body.js';
import { streamingInit, uploadStream } from './streaming-uploads.js';

/** Options for `fetch`, with a body. */
export interface InitWithBody extends RequestInit {
  /** A stream only if one was asked for and the runtime can send it. */
  body: Blob | ReadableStream<Bytes>;
  /** Set if the body is a stream. */
  duplex?: 'half';
}

/** As a plain object, which is the one form that every wrapper of `fetch` can merge with its own. */
function headersWithType(given: HeadersInit | undefined, type: string): Record<string, string> {
  const headers = new Headers(given);
  headers.set('content-type', type);
  return Object.fromEntries(headers);
}

/** `given` with one more header unless it has that, in the form that it came in. */
function headersWith(given: HeadersInit, name: string, value: string): HeadersInit {
  const headers = new Headers(given);
  if (headers.has(name)) return given;
  if (Array.isArray(given)) return [...given, [name, value]];
  if (!(Symbol.iterator in given)) return { ...given, [name]: value };
  headers.set(name, value);
  return headers;
}

async function collect(source: unknown, { signal, onProgress }: PumpOptions): Promise<Blob> {
  if (isBlob(source) && 'stream' in source) {
    if (source.size > 0) onProgress?.(source.size);
    return source;
  }
  const parts: Bytes[] = [];
  await pumpFrom(source, { write: (bytes) => void parts.push(copyOf(bytes)), close() {} }, { signal, onProgress });
  return fetchableBlob(parts, isBlob(source) ? source.type : '');
}

/**
 * Gives `options` with `source` as the body, for `fetch` or any wrapper of it. A live source is consumed; a sink, or a
 * source over memory, is left as it is. The body is a Blob, which every runtime can send, and send again.
 *
 * @example
 * await fetch(url, await bodyInit(sink, { method: 'PUT', type: 'application/cbor' }));
 */
export async function bodyInit(source: ByteSource | OutputStream, options?: BodyOptions): Promise<InitWithBody> {
  const { stream, type, onProgress, ...init } = checkBodyOptions(options);
  if (type !== undefined) init.headers = headersWithType(init.headers, type);
  const streaming = stream && streamingInit(init);
  const content = contentOf(source, Boolean(streaming));
  const settings = { signal: checkSignal(init.signal), onProgress };
  const length = streaming ? lengthOf(content, source) : undefined;
  // Callers spread the result over their own options, so headers that they did not give would replace theirs.
  if (streaming && init.headers) {
    if (length !== undefined) init.headers = headersWith(init.headers, 'content-length', `${length}`);
    if (isBlob(content) && content.type) init.headers = headersWith(init.headers, 'content-type', content.type);
  }
  const body = streaming ? uploadStream(content, length, settings) : await collect(content, settings);
  throwIfAborted(settings.signal);
  return { ...init, ...streaming, body };
}
