import { isByteInput, targetOf, type Bytes, type ByteTarget } from '../core/bytes.js';
import { checkInteger, refuseAsBody } from '../core/checks.js';
import { StreamSlot } from '../core/streams/slot.js';
import { asyncDispose } from '../core/symbols.js';
import { feedInto, live, type Feed, type LiveBuffer, type ReadOptions } from './live-buffer.js';
import { streamOfRest } from './live-readable.js';

/** Takes the options off the end of a read's arguments, wherever that is. */
export function popOptions(args: unknown[]): ReadOptions | undefined {
  const last = args[args.length - 1];
  return last && typeof last === 'object' && !isByteInput(last) ? (args.pop() as ReadOptions) : undefined;
}

/** The memory that the arguments `target, offset?, length?` name. */
export function targetIn(args: unknown[]): Uint8Array {
  return targetOf('target', args[0], args[1] as number, args[2] as number);
}

/**
 * What the sources over a live stream have in common. Overlapping reads are served in call order, and one that is
 * aborted loses nothing.
 */
export abstract class LiveInputStream {
  /** @internal */
  readonly [live]: LiveBuffer;
  readonly #readable = new StreamSlot<ReadableStream<Bytes>>();

  /** @internal */
  constructor(buffer: LiveBuffer) {
    this[live] = buffer;
  }

  /** Reads one byte: 0 to 255, or -1 at the end. */
  read(options?: ReadOptions): Promise<number>;
  /** Reads into `target` as soon as one byte is there. Resolves with the count, or -1 at the end. */
  read(target: ByteTarget, options?: ReadOptions): Promise<number>;
  /** Reads into `length` bytes of `target` from `offset`. Resolves with the count, or -1 at the end. */
  read(target: ByteTarget, offset?: number, length?: number, options?: ReadOptions): Promise<number>;
  async read(...args: unknown[]): Promise<number> {
    const buffer = this[live];
    const options = popOptions(args);
    const target = args[0] === undefined && args[1] === undefined ? undefined : targetIn(args);
    const wanted = target?.length ?? 1;
    return buffer.read(() => {
      const count = Math.min(wanted, buffer.available);
      if (count === 0 && wanted > 0) return buffer.ended ? -1 : undefined;
      return target ? buffer.takeInto(target, count) : buffer.bytes[buffer.index++];
    }, options);
  }

  /** Passes over `count` bytes, fewer only at the end, and resolves with how many. If it fails, they stay passed. */
  async skip(count: number, options?: ReadOptions): Promise<number> {
    const buffer = this[live];
    const wanted = Math.max(checkInteger('count', count, -Infinity), 0);
    let skipped = 0;
    return buffer.read(() => {
      skipped += buffer.pass(Math.min(wanted - skipped, buffer.available));
      return skipped === wanted || buffer.ended ? skipped : undefined;
    }, options);
  }

  /** How many bytes have arrived and are unread. */
  available(): number {
    const buffer = this[live];
    return buffer.closed ? 0 : buffer.arrived;
  }

  /**
   * The unread bytes as a stream, which shares this source's position and reads nothing ahead. Its chunks belong to
   * the reader. Cancelling it calls {@link close}. Once it has ended, the property gives a new one.
   */
  get readable(): ReadableStream<Bytes> {
    return this.#readable.get((end) => streamOfRest(this[live], end, () => this.close()));
  }

  /** Cancels the source. Reads, pending or later, reject with `IOException`. */
  close(): Promise<void> {
    return this[live].close();
  }

  /** Gives up the source without cancelling it, and returns the unread bytes. Reads then fail as after `close()`. */
  release(): Bytes {
    return this[live].release();
  }

  /** Calls {@link close}, for `await using`. */
  [asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Throws, so that `fetch` cannot send this object as text. */
  [Symbol.toPrimitive](): never {
    return refuseAsBody();
  }

  /** @internal */
  [feedInto](outer: LiveBuffer): Feed {
    return this[live].feedOf(outer);
  }
}
