import { ignore } from '../abort.js';
import { bytesOf, isByteInput, type ByteInput } from '../bytes.js';
import { hasMethod, tagOf, wrongType } from '../checks.js';
import type { ChunkReader } from './chunk-reader.js';
import { isNodeReadable, nodeReader } from './node-stream.js';

export type { ChunkReader };

/** A readable stream of any implementation: the runtime's, web-streams-polyfill's or happy-dom's. */
export interface ReadableLike {
  /** Locks the stream to a reader. */
  getReader(): unknown;
}

/** Anything that bytes can be read from. */
export type ByteSource =
  | ReadableLike
  | {
      /** The stream to read from. */
      readonly readable: ReadableLike;
    }
  | Blob
  | Request
  | Response
  | ByteInput
  | AsyncIterable<ByteInput>;

type Chunks = AsyncIterable<unknown> & { destroy?(): void };

function iteratorReader(iterator: AsyncIterator<unknown> | Iterator<unknown>, destroy?: () => void): ChunkReader {
  let endRead: (result: { done: true }) => void = ignore;
  return {
    read: () =>
      new Promise((resolve, reject) => {
        endRead = resolve;
        Promise.resolve(iterator.next()).then(resolve, reject);
      }),
    async cancel() {
      endRead({ done: true });
      // An iterator's return() waits behind a pending next(), so an idle stream of readable-stream 3 would never hear of it.
      destroy?.();
      return iterator.return?.();
    },
    releaseLock: ignore,
  };
}

function streamReader(stream: ReadableLike & { locked?: boolean }): ChunkReader {
  if (stream.locked) throw new TypeError('The source stream is locked; release its reader first');
  return stream.getReader() as ChunkReader;
}

async function* wholeBody(body: Body | Blob): AsyncGenerator<unknown> {
  // The Blob of jsdom before version 28 can be read in no other way.
  yield (
    body.arrayBuffer?.() ??
    new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onloadend = () => (reader.error ? reject(reader.error) : resolve(reader.result));
      reader.readAsArrayBuffer(body as Blob);
    })
  );
}

/** Whether `value` is a Blob or a File, of any realm. That of jsdom has no `stream`. */
export function isBlob(value: unknown): value is Blob {
  return /^(Blob|File)$/.test(tagOf(value)) || (hasMethod<Blob>(value, 'stream') && 'size' in value);
}

/** Locks `source` for reading, without asking it for anything. */
export function openSource(source: unknown): ChunkReader {
  // First, since the HTTP wrappers have Java's getReader() as well.
  const readable = (source as { readable?: unknown } | undefined)?.readable;
  if (hasMethod<ReadableLike>(readable, 'getReader')) return streamReader(readable);
  if (hasMethod<ReadableLike>(source, 'getReader')) return streamReader(source);
  if (isNodeReadable(source)) return nodeReader(source);
  if (isByteInput(source)) return iteratorReader([bytesOf('source', source)].values());
  if (isBlob(source)) return source.stream ? streamReader(source.stream()) : iteratorReader(wholeBody(source));
  if (hasMethod<Body>(source, 'arrayBuffer') && 'bodyUsed' in source) {
    if (source.bodyUsed) throw new TypeError('The body has been read already; pass an unread one');
    // Firefox has no request.body, and a message without a body has null.
    return source.body ? openSource(source.body) : iteratorReader(wholeBody(source));
  }
  if (hasMethod<Chunks>(source, Symbol.asyncIterator)) {
    return iteratorReader(source[Symbol.asyncIterator](), () => source.destroy?.());
  }
  throw wrongType('source', 'a stream, Blob, Request, Response, bytes or an async iterable of bytes', source);
}
