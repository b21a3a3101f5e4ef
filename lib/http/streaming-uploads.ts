import { ignore, onAbort, throwIfAborted } from '../core/abort.js';
import { copyOf, EMPTY, type Bytes } from '../core/bytes.js';
import { IOException } from '../core/errors.js';
import { withLength } from '../core/streams/fixed-length.js';
import { CHUNK_SIZE, createByteReadable } from '../core/streams/readable.js';
import { openSource } from '../core/streams/source.js';
import { chunkBytes } from '../core/streams/writable.js';
import type { BodyOptions } from './body-options.js';
import { isWorkerd, probeOfRequest } from './runtime.js';

/** What a request needs beside a stream as its body. */
export interface StreamingInit {
  duplex: 'half';
  redirect: RequestRedirect;
}

/** Whether `fetch` sends a stream's bytes. Firefox sends its name as text instead, and WebKit refuses it. */
const streamsUploads = /* @__PURE__ */ probeOfRequest(() => {
  // These stream without ever looking at `duplex`.
  let knowsDuplex = 'Deno' in globalThis || 'Bun' in globalThis || isWorkerd();
  const probe = {
    method: 'POST',
    body: new ReadableStream(),
    get duplex() {
      knowsDuplex = true;
      return 'half';
    },
  };
  try {
    // A body that has been turned into text gets a type, as a polyfill's stream does in a browser.
    return !new Request('http://localhost/', probe).headers.has('content-type') && knowsDuplex;
  } catch {
    return false;
  }
});

/** The options to add for a stream body, or `undefined` if this request cannot have one in this runtime. */
export function streamingInit({ keepalive, mode, redirect }: RequestInit): StreamingInit | undefined {
  if (keepalive || mode === 'no-cors' || !streamsUploads()) return undefined;
  // Node keeps a copy of the whole body unless redirects are errors. workerd does not, and rejects that setting.
  return { duplex: 'half', redirect: redirect ?? (isWorkerd() ? 'manual' : 'error') };
}

/**
 * The runtime's own kind of stream, with copies for chunks, since `fetch` holds on to one while it asks for the next.
 * It fails unless it has the `length` that is sent for it, if one is.
 */
export function uploadStream(
  source: unknown,
  length: number | undefined,
  { signal: given, onProgress }: BodyOptions,
): ReadableStream<Bytes> {
  const signal = given ?? undefined;
  const reader = openSource(source);
  const cancel = (reason: unknown): void => void reader.cancel(reason).catch(ignore);
  const stopWatching = onAbort(signal, cancel);
  let unsent = EMPTY;
  let sent = 0;
  let ended = false;
  const stream = createByteReadable({
    async next(wanted = CHUNK_SIZE) {
      while (unsent.length === 0) {
        const { done, value } = await reader.read();
        throwIfAborted(signal);
        unsent = done ? EMPTY : copyOf(chunkBytes(value));
        if (length !== undefined && (done ? sent < length : sent + unsent.length > length)) {
          throw new IOException(`The body does not have its Content-Length of ${length}`);
        }
        ended = Boolean(done);
        if (ended) return null;
      }
      // The stream takes the whole buffer behind a chunk, so only the last can do without a copy of its own.
      const chunk = unsent.length > wanted ? unsent.slice(0, wanted) : unsent.byteOffset > 0 ? unsent.slice() : unsent;
      unsent = unsent.subarray(chunk.length);
      sent += chunk.length;
      onProgress?.(sent);
      return chunk;
    },
    end(reason) {
      stopWatching();
      if (!ended) cancel(reason);
      reader.releaseLock();
    },
  });
  return length ? withLength(stream, length) : stream;
}
