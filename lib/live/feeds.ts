import { ignore } from '../core/abort.js';
import { hasMethod } from '../core/checks.js';
import { IOException } from '../core/errors.js';
import { openSource } from '../core/streams/source.js';
import { chunkBytes } from '../core/streams/writable.js';
import { feedInto, type Feed, type LiveBuffer } from './live-buffer.js';

/** Reports that the source has failed. */
export type Fail = (error: unknown) => void;

interface NodeReadable {
  readableEnded: boolean;
  readableLength: number;
  destroyed: boolean;
  errored?: unknown;
  read(): unknown;
  on(event: string, listener: () => void): void;
  off(event: string, listener: () => void): void;
  destroy(): void;
}

/** A source that fills a buffer by itself. */
export interface Feeder {
  [feedInto](buffer: LiveBuffer): Feed;
}

function readerFeed(source: unknown, buffer: LiveBuffer, fail: Fail): Feed {
  const reader = openSource(source);
  let reading: Promise<void> | undefined;
  // This read outlives an aborted one, and leaves its chunk in the buffer.
  const read = async (): Promise<void> => {
    try {
      // A release() straight after the call must find the chunk still in the source.
      await Promise.resolve();
      if (buffer.closed) return;
      const { done, value } = await reader.read();
      reading = undefined;
      if (!done) return buffer.push(chunkBytes(value));
      buffer.end();
    } catch (error) {
      fail(error);
      if (!buffer.closed) reader.cancel(error).catch(ignore);
    }
    reader.releaseLock();
  };
  return {
    request: () => void (reading ??= read()),
    cancel: () => reader.cancel(),
    release: () => reader.releaseLock(),
  };
}

/** Not its async iterator, which would destroy a half-open socket at the end, and cannot take a read back. */
function nodeFeed(stream: NodeReadable, buffer: LiveBuffer, fail: Fail): Feed {
  const events = ['error', 'end', 'close'];
  const wake = (): void => buffer.wake();
  for (const event of events) stream.on(event, wake);
  return {
    request() {
      // This listener makes a stream read, so it waits for the first request.
      if (events.length < 4) stream.on((events[3] = 'readable'), wake);
      const chunk = stream.read();
      try {
        if (chunk !== null) buffer.push(chunkBytes(chunk));
        else if (stream.readableEnded) buffer.end();
        else if (stream.errored || stream.destroyed)
          fail(stream.errored ?? new IOException('The source was destroyed'));
      } catch (error) {
        fail(error);
      }
    },
    cancel() {
      // An error that is on its way must not find the stream without a listener.
      stream.on('error', ignore);
      stream.destroy();
    },
    release: () => events.forEach((event) => stream.off(event, wake)),
    available: () => stream.readableLength,
  };
}

/** Connects any byte source to `buffer`, without asking it for anything. */
export function openFeed(source: unknown, buffer: LiveBuffer, fail: Fail = (error) => buffer.fail(error)): Feed {
  if (hasMethod<Feeder>(source, feedInto)) return source[feedInto](buffer);
  if (hasMethod<NodeReadable>(source, 'read') && 'readableEnded' in source) return nodeFeed(source, buffer, fail);
  return readerFeed(source, buffer, fail);
}
