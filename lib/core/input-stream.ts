import { ignore } from './abort.js';
import { concat, copyOfRange, EMPTY, targetOf, type Bytes, type ByteTarget } from './bytes.js';
import { checkInteger, checkLimit, checkOptions, checkRange, DEFAULT_MAX_SIZE, refuseAsBody } from './checks.js';
import type { Cursor } from './cursor.js';
import { endOfInput, IOException, limitExceeded, noMarkSupport } from './errors.js';
import type { OutputStream } from './output-stream.js';
import type { ByteDestination } from './streams/destination.js';
import type { PumpOptions } from './streams/pump-options.js';
import { isOutputStream, sendTo } from './streams/pump-to.js';
import { CHUNK_SIZE, createByteReadable } from './streams/readable.js';
import { StreamSlot } from './streams/slot.js';
import { cursor, dispose, fork, handOver, isPlain, nextChunk, requireRoom, savepoint } from './symbols.js';

/** The options of `readAllBytes`. */
export interface ReadAllOptions {
  /** The most bytes to collect; 2 GiB − 1 by default. */
  maxSize?: number | undefined;
}

/** A synchronous source has nothing to wait for, so one that keeps giving nothing would hang the thread. */
const MAX_EMPTY_READS = 1000;

/**
 * A stream's chunks grow after this many. Small ones let a reader stop early; large ones cost fewer calls, and in Node
 * far fewer page faults.
 */
const SMALL_CHUNKS = 16;

/**
 * A synchronous source of bytes. A subclass implements {@link readInto} and gets all the rest.
 *
 * @example
 * class Zeros extends InputStream {
 *   protected readInto(target: Uint8Array): number {
 *     return target.fill(0).length;
 *   }
 * }
 */
export abstract class InputStream {
  #readable: StreamSlot<ReadableStream<Bytes>> | undefined;
  /** Whom the streams and pumps that are under way read from: this source, until it hands them over. */
  #lease: { source: InputStream } | undefined;
  /** The memory of a chunk that came short, so that a source which trickles does not cost a chunk's worth each time. */
  #spare = EMPTY;

  /** Puts the next bytes at the start of `target`, which is never empty. Returns their count, or -1 at the end. */
  protected abstract readInto(target: Uint8Array): number;

  /** Reads one byte: 0 to 255, or -1 at the end. */
  read(): number;
  /** Reads into `target`, or into `length` bytes of it from `offset`. Returns the count, or -1 at the end. */
  read(target: ByteTarget, offset?: number, length?: number): number;
  read(target?: ByteTarget, offset?: number, length?: number): number {
    if (target === undefined && offset === undefined) {
      const one = new Uint8Array(1);
      return this.#readSome(one) < 0 ? -1 : one[0];
    }
    const view = targetOf('target', target, offset, length);
    return view.length === 0 ? 0 : this.#readSome(view);
  }

  /** Reads everything that is left. */
  readAllBytes(options?: ReadAllOptions): Bytes {
    const maxSize = checkLimit('maxSize', checkOptions(options).maxSize, DEFAULT_MAX_SIZE);
    const known = this.available();
    if (known > maxSize) throw limitExceeded('maxSize', maxSize, known);
    const bytes = this.#collect(maxSize);
    if (bytes.length === maxSize && this.read() >= 0) throw limitExceeded('maxSize', maxSize, maxSize + 1);
    return bytes;
  }

  /** Reads `length` bytes into a new array, which is shorter only at the end of the input. */
  readNBytes(length: number): Bytes;
  /** Fills `target`, or `length` bytes of it from `offset`. Returns the count, which is lower only at the end. */
  readNBytes(target: ByteTarget, offset?: number, length?: number): number;
  readNBytes(target: number | ByteTarget, offset?: number, length?: number): Bytes | number {
    if (typeof target === 'number') return this.#collect(checkInteger('length', target));
    const view = targetOf('target', target);
    const wanted = checkRange(view.length, offset, length);
    let filled = 0;
    while (filled < wanted) {
      const count = this.read(view, (offset ?? 0) + filled, wanted - filled);
      if (count < 0) break;
      filled += count;
    }
    return filled;
  }

  /** Passes over up to `count` bytes, and returns how many. A negative count skips nothing. */
  skip(count: number): number {
    let left = checkInteger('count', count, -Infinity);
    let skipped = 0;
    for (let chunk; left > 0 && (chunk = this[nextChunk](Math.min(left, CHUNK_SIZE))); left -= chunk.length) {
      skipped += chunk.length;
    }
    return skipped;
  }

  /** Passes over exactly `count` bytes, or goes to the end and throws `EOFException`. */
  skipNBytes(count: number): void {
    let skipped = this.skip(count);
    // A subclass may skip less than it could, so only a read proves the end.
    while (skipped < count) {
      if (this.read() < 0) throw endOfInput(count, skipped);
      skipped += 1 + this.skip(count - skipped - 1);
    }
  }

  /** How many bytes are known to be left; 0 if the source cannot tell. */
  available(): number {
    return 0;
  }

  /** Whether {@link mark} and {@link reset} work. */
  markSupported(): boolean {
    return false;
  }

  /** Remembers the position for {@link reset}, for at least `readLimit` bytes. Does nothing without mark support. */
  mark(readLimit?: number): void;
  mark(): void {}

  /** Returns to the mark. Throws `IOException` without mark support. */
  reset(): void {
    throw noMarkSupport();
  }

  /** Writes all that is left to a sink, and returns the count. */
  transferTo(destination: OutputStream, options?: PumpOptions): number;
  /** Pumps all that is left into a stream, which owns the chunks that it gets, and resolves with the count. */
  transferTo(destination: ByteDestination, options?: PumpOptions): Promise<number>;
  transferTo(destination: OutputStream | ByteDestination, options?: PumpOptions): number | Promise<number> {
    const lease = (this.#lease ??= { source: this });
    const memory = this[cursor]();
    if (memory && isOutputStream(destination)) destination[requireRoom](memory.remaining);
    let beforeChunk = ignore;
    const next = (): Bytes | null => {
      beforeChunk = lease.source[savepoint]();
      return lease.source[nextChunk](CHUNK_SIZE);
    };
    return sendTo(destination, next, options, () => beforeChunk());
  }

  /**
   * The unread bytes as a stream, which shares this source's position and reads nothing ahead. Its chunks belong to
   * the reader. Once it has ended or been cancelled, the property gives a new one.
   */
  get readable(): ReadableStream<Bytes> {
    return (this.#readable ??= new StreamSlot()).get((end) => {
      const lease = (this.#lease ??= { source: this });
      let chunks = 0;
      return createByteReadable({
        next: () => lease.source[nextChunk](chunks++ < SMALL_CHUNKS ? CHUNK_SIZE : 4 * CHUNK_SIZE),
        fill: (target) => lease.source.read(target),
        end,
      });
    });
  }

  /** Gives up whatever the source holds. */
  close(): void {}

  /** Calls {@link close}, for `using`. */
  [dispose](): void {
    this.close();
  }

  /** Throws, so that `fetch` cannot send this object as text. */
  [Symbol.toPrimitive](): never {
    return refuseAsBody();
  }

  /**
   * Up to `max` bytes in a buffer of their own, or `null` at the end.
   * @internal
   */
  [nextChunk](max: number): Bytes | null {
    const direct = this[isPlain]() && this[cursor]();
    if (direct) {
      if (direct.run() < max) return direct.remaining > 0 ? concat(direct.take(max)) : null;
      return copyOfRange(direct.bytes, (direct.index += max) - max, max);
    }
    const memory = this.#spare.length >= max ? this.#spare : new Uint8Array(max);
    this.#spare = EMPTY;
    const count = this.read(memory, 0, max);
    if (count < 0) return null;
    return count === memory.length ? memory : (this.#spare = memory).slice(0, count);
  }

  /** @internal */
  [isPlain](): boolean {
    return false;
  }

  /** @internal */
  [cursor](): Cursor | undefined {
    return undefined;
  }

  /** @internal */
  [savepoint](): () => void {
    const at = this[cursor]();
    if (!at) return ignore;
    const { position } = at;
    return () => void (at.position = position);
  }

  /** @internal */
  [fork](): InputStream | undefined {
    return undefined;
  }

  /** @internal */
  [handOver](): void {
    const successor = this.#lease && this[fork]();
    if (!this.#lease || !successor) return;
    this.#lease.source = successor;
    this.#lease = this.#readable = undefined;
  }

  #readSome(target: Uint8Array): number {
    for (let tries = 0; tries < MAX_EMPTY_READS; tries++) {
      const count = checkInteger('The result of readInto', this.readInto(target), -1, target.length);
      if (count !== 0) return count;
    }
    throw new IOException('readInto keeps returning 0; return -1 at the end');
  }

  /** Reads up to `max` bytes, taking memory for those that come and not for those asked for. */
  #collect(max: number): Bytes {
    const parts: Bytes[] = [];
    for (let left = max; left > 0;) {
      const chunk = this[nextChunk](left > CHUNK_SIZE ? Math.min(left, Math.max(this.available(), CHUNK_SIZE)) : left);
      if (!chunk) break;
      if (chunk.length === max) return chunk;
      parts.push(chunk);
      left -= chunk.length;
    }
    return parts.length === 1 ? parts[0] : concat(parts);
  }
}
