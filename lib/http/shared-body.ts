import { abortable, ignore } from '../core/abort.js';
import { concat, type Bytes } from '../core/bytes.js';
import { CallQueue } from '../core/call-queue.js';
import type { ByteSource } from '../core/streams/source.js';
import { Cursor } from '../core/cursor.js';
import { SegmentChain } from '../pool/segment-chain.js';
import { sinkSettings } from '../pool/sink-options.js';
import { BufferedInputStream } from '../live/buffered-input-stream.js';
import type { Feeder } from '../live/feeds.js';
import type { LineOptions } from '../live/line-reader.js';
import { feedInto, type Feed, type LiveBuffer } from '../live/live-buffer.js';
import type { BodyCache } from './body-cache.js';

/** How a whole body is read. */
interface WholeOptions {
  /** Gives up waiting for bytes. */
  signal?: AbortSignal | undefined;
  /** Sees the size as it grows, and throws to refuse it. */
  onSize?: (size: number) => void;
}

/** A body with any number of readers, each at a position of its own. */
export class SharedBody {
  readonly #cache: BodyCache;
  /** The buffers of the readers that stream. What lies unread in them has not been taken, so others may have it too. */
  readonly #readers = new Set<LiveBuffer>();
  /** Reads of the whole body take turns, so that past the limit it is the first that gets everything. */
  readonly #wholeReads = new CallQueue();
  #wholeReadsDone = Promise.resolve();
  /** How far the readers got that are not in `#readers`. */
  #seen = 0;

  constructor(cache: BodyCache) {
    this.#cache = cache;
  }

  /** A copy of what has been read, up to the limit. Bytes that have only arrived are not part of it. */
  content(): Bytes {
    let seen = this.#cache.overflowed ? Infinity : this.#seen;
    for (const reader of this.#readers) seen = Math.max(seen, reader.seen, reader.position);
    return concat(new Cursor(this.#cache.views()).take(seen));
  }

  /** A new reader at the start. Closing it ends it alone, unless it `ownsBody` and no other reader is open. */
  open(options?: LineOptions, ownsBody = false): BufferedInputStream {
    const feeder: Feeder = { [feedInto]: (buffer) => this.#feed(buffer, ownsBody) };
    return new BufferedInputStream(feeder as unknown as ByteSource, options);
  }

  /** Reads the whole body, and has `build` copy it out of parts that must not be handed out. */
  whole<T>(build: (parts: Bytes[]) => T, { signal, onSize }: WholeOptions = {}): Promise<T> {
    const cache = this.#cache;
    const read = async (): Promise<T> => {
      const rest = new SegmentChain(sinkSettings({ maxSize: Infinity }, 0));
      for (;;) {
        const size = cache.fill() + rest.size();
        this.#seen = Math.max(this.#seen, size);
        onSize?.(size);
        const chunk = this.#next(size);
        if (chunk === null) return build([...cache.views(), ...rest.views()]);
        if (chunk) rest.append(chunk);
        else await cache.more(signal);
      }
    };
    const result = this.#wholeReads.run(read, this.#wholeReads.pending > 0 ? signal : undefined);
    this.#wholeReadsDone = Promise.allSettled([this.#wholeReadsDone, result]).then(ignore);
    return result;
  }

  /** Cancels the original. What is cached stays. */
  async close(): Promise<void> {
    let source: LiveBuffer;
    try {
      source = this.#cache.source;
    } catch {
      // Something else has taken the body, so it is not ours to cancel.
      return;
    }
    this.#cache.fill();
    await source.close();
  }

  #next(position: number): Uint8Array | null | undefined {
    return this.#cache.next(position, () => {
      for (const reader of this.#readers) {
        // A reader in the middle of a read is about to take these bytes, and must not be overtaken.
        if (position === this.#cache.limit && reader.queue.pending > 0) continue;
        const unread = unreadFrom(reader, position);
        if (unread) return unread;
      }
    });
  }

  #feed(buffer: LiveBuffer, ownsBody: boolean): Feed {
    const readers = this.#readers.add(buffer);
    let given = 0;
    const leave = (): void => {
      if (readers.delete(buffer)) this.#seen = Math.max(this.#seen, buffer.seen, buffer.position);
    };
    let earlierReads: Promise<void> | undefined;
    const request = async (signal: AbortSignal | undefined): Promise<void> => {
      const position = given;
      // The bytes past the limit belong to a read of the whole that began before this reader did.
      earlierReads ??= this.#wholeReadsDone;
      if (position === this.#cache.limit) await abortable(earlierReads, signal);
      // Meanwhile the reader may leave, or be served by a request that it made before.
      while (!buffer.closed && given === position) {
        const chunk = this.#next(position);
        if (chunk === undefined) await this.#cache.more(signal);
        else if (chunk) {
          given += chunk.length;
          buffer.push(chunk);
        } else {
          buffer.end();
          if (buffer.available === 0) leave();
          return;
        }
      }
    };
    return {
      request: (signal) =>
        request(signal).catch((error: unknown) => {
          // A reader that was refused the bytes past the limit will never need the original again.
          if (this.#cache.overflowed && !signal?.aborted) leave();
          throw error;
        }),
      cancel: () => {
        const alone = this.#wholeReads.pending === 0 && [...readers].every((other) => other === buffer || other.ended);
        return ownsBody && alone ? this.close() : undefined;
      },
      release: () => {
        const unread = readers.has(buffer) && unreadFrom(buffer, this.#cache.limit);
        if (unread) this.#cache.giveBack(unread);
        leave();
      },
    };
  }
}

/** The bytes from `position` on that lie unread in `buffer`, if the one at `position` does. */
function unreadFrom(buffer: LiveBuffer, position: number): Uint8Array | undefined {
  const skipped = position - buffer.position;
  return skipped >= 0 && skipped < buffer.available ? buffer.peek(buffer.available).subarray(skipped) : undefined;
}
