import { ignore } from '../core/abort.js';
import { hasMethod } from '../core/checks.js';
import type { ChunkReader, ChunkResult } from '../core/streams/chunk-reader.js';
import { openSource } from '../core/streams/source.js';
import { chunkBytes } from '../core/streams/writable.js';
import { feedInto, type Feed, type LiveBuffer } from './live-buffer.js';

/** Reports that the source has failed. */
export type Fail = (error: unknown) => void;

/** A source that fills a buffer by itself. */
export interface Feeder {
  [feedInto](buffer: LiveBuffer): Feed;
}

/** Fills `buffer` from `reader`, with the bytes that `toBytes` makes of each chunk. */
export function readerFeed(reader: ChunkReader, buffer: LiveBuffer, fail: Fail, toBytes = chunkBytes): Feed {
  // A read of the source outlives an aborted one of the buffer, and leaves its chunk there.
  let reading = false;
  const receive = ({ done, value }: ChunkResult): void => {
    if (done) {
      buffer.end();
      return reader.releaseLock();
    }
    try {
      buffer.push(toBytes(value));
      reading = false;
    } catch (error) {
      giveUp(error);
    }
  };
  const giveUp = (error: unknown): void => {
    fail(error);
    if (!buffer.closed) reader.cancel(error).catch(ignore);
    reader.releaseLock();
  };
  const read = (): void => {
    if (buffer.closed) return;
    if (reader.pull) reader.pull(receive, giveUp);
    else reader.read().then(receive, giveUp);
  };
  return {
    request() {
      if (reading) return;
      reading = true;
      // A release() straight after the call must find the chunk still in the source.
      void Promise.resolve().then(read);
    },
    cancel: () => reader.cancel(),
    release: () => reader.releaseLock(),
    available: reader.available,
  };
}

/** Connects any byte source to `buffer`, without asking it for anything. */
export function openFeed(source: unknown, buffer: LiveBuffer, fail: Fail = (error) => buffer.fail(error)): Feed {
  if ('binaryType' in Object(source)) throw new TypeError('Wrap a WebSocket in a SocketInputStream');
  return hasMethod<Feeder>(source, feedInto) ? source[feedInto](buffer) : readerFeed(openSource(source), buffer, fail);
}
