import { onAbort, throwIfAborted } from '../core/abort.js';
import { blobOf, type Bytes } from '../core/bytes.js';
import { checkOptions, checkSignal, checkType } from '../core/checks.js';
import type { OutputStream } from '../core/output-stream.js';
import { pumpFrom } from '../core/streams/pump-from.js';
import type { PumpOptions } from '../core/streams/pump-options.js';
import { CHUNK_SIZE, createByteReadable } from '../core/streams/readable.js';
import { isBlob, type ByteSource } from '../core/streams/source.js';
import { SegmentChain } from '../pool/segment-chain.js';
import { sinkSettings } from '../pool/sink-options.js';
import { openFeed } from '../live/feeds.js';
import { LiveBuffer } from '../live/live-buffer.js';
import { contentOf } from './content-of.js';
import { streamingInit } from './streaming-uploads.js';

/** The options of `bodyInit`: those of `fetch`, and three more. */
export interface BodyOptions extends Omit<RequestInit, 'body'> {
  /** Streams the body where the runtime can, in place of collecting it in a Blob. Chromium needs HTTP/2 for it. */
  stream?: boolean | undefined;
  /** The exact Content-Type. A Blob's own would be put in lower case, which breaks a multipart boundary. */
  type?: string | undefined;
  /** Gets the number of bytes so far: those that `fetch` has taken from a stream, or those collected for a Blob. */
  onProgress?: ((bytes: number) => void) | undefined;
}

/** Options for `fetch`, with a body. */
export interface InitWithBody extends RequestInit {
  /** A stream only if one was asked for and the runtime can send it. */
  body: Blob | ReadableStream<Bytes>;
  /** Set if the body is a stream. */
  duplex?: 'half';
}

/** Checks the options before anything is locked or read. */
export function checkBodyOptions(given: BodyOptions | undefined): BodyOptions {
  const options = checkOptions(given);
  const { stream, type, onProgress, signal } = options;
  if (stream !== undefined) checkType('stream', stream, 'boolean');
  if (type !== undefined) checkType('type', type, 'string');
  if (onProgress !== undefined) checkType('onProgress', onProgress, 'function');
  checkSignal(signal);
  return options;
}

/** As a plain object, which is the one form that every wrapper of `fetch` can merge with its own. */
function headersWithType(given: HeadersInit | undefined, type: string): Record<string, string> {
  const headers = new Headers(given);
  headers.set('content-type', type);
  return Object.fromEntries(headers);
}

async function collect(source: unknown, { signal, onProgress }: PumpOptions): Promise<Blob> {
  if (isBlob(source)) {
    if (source.size > 0) onProgress?.(source.size);
    return source;
  }
  const chain = new SegmentChain(sinkSettings({ maxSize: Infinity }, 1024));
  try {
    const collector = { write: (bytes: Uint8Array) => chain.append(bytes), close: () => chain.close() };
    await pumpFrom(source, collector, { signal, onProgress });
    return blobOf(chain.views());
  } finally {
    chain.release();
  }
}

/** The runtime's own kind of stream, with copies for chunks, since `fetch` holds on to one while it asks for the next. */
export function streamOf(source: unknown, { signal, onProgress }: PumpOptions): ReadableStream<Bytes> {
  const buffer = new LiveBuffer((intake) => openFeed(source, intake));
  const stopWatching = onAbort(signal, () => void buffer.close());
  let sent = 0;
  return createByteReadable({
    async next(wanted = CHUNK_SIZE) {
      const chunk = await buffer.read(() => buffer.takeSome(wanted), { signal });
      if (chunk) {
        sent += chunk.length;
        onProgress?.(sent);
      }
      return chunk;
    },
    end() {
      stopWatching();
      if (buffer.ended) buffer.release();
      else void buffer.close();
    },
  });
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
  const body = streaming ? streamOf(content, settings) : await collect(content, settings);
  throwIfAborted(settings.signal);
  return { ...init, ...streaming, body };
}
