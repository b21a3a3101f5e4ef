import { concat, copyOf, EMPTY, type Bytes } from '../core/bytes.js';
import { IOException, limitExceeded } from '../core/errors.js';
import type { Storage } from '../core/output-stream.js';
import { detached } from './cursor.js';
import type { SegmentPool } from './segment-pool.js';
import { nextSegmentSize, powerOfTwoFrom } from './segment-size.js';

/** Up to these lengths a loop beats a call to `set`, and to `subarray` and `set`. */
const SHORT_COPY = 8;
const SHORT_RANGE = 48;

/** How a chain takes its memory. */
export interface ChainSettings {
  initialSize: number;
  maxSize: number;
  pool: SegmentPool;
  /** Keep one segment, and grow by moving to a larger one. */
  contiguous: boolean;
  /** The pool belongs to the caller, who may therefore see its old bytes in working memory. */
  privatePool: boolean;
}

/**
 * The storage of every sink: a list of segments, all full but the last. Each segment is in one of three states.
 *
 * - Owned: nobody else can see it. It goes back to the pool, and is not zeroed on the way.
 * - Lent: someone may hold a view of it. Its content never changes, though more may be appended behind it, and it is
 *   never pooled. Lending covers all content, so the lent segments are the first `#lent` of the list.
 * - Working: the caller fills it by hand, and may do so at any time. While there are such, only copies are lent.
 *
 * Old bytes can only lie behind the content of the last segment. They are zeroed before anyone sees that segment.
 */
export class SegmentChain implements Storage {
  /**
   * The last segment, where hot paths store directly for as long as `index < window.length`. It is empty whenever a
   * write needs more than that test, and by itself once it has been detached.
   */
  window: Bytes = EMPTY;
  /** How much of the last segment is content. */
  index = 0;

  readonly #settings: ChainSettings;
  readonly #segments: Bytes[] = [];
  /** The bytes in the segments before the last. */
  #before = 0;
  #lent = 0;
  #working = false;
  #holdsOldBytes = false;
  #closed = false;
  /** What `lendWhole` returned last, to return again while nothing is written. */
  #whole: Bytes | undefined;

  constructor(settings: ChainSettings) {
    this.#settings = settings;
  }

  /** The number of bytes held. Throws if a borrower has detached any of them. */
  size(): number {
    for (let i = 0; i < this.#lent; i++) if (this.#segments[i].length === 0) throw detached();
    if (this.#working && this.#segments.some((segment) => segment.length === 0)) throw detached();
    return this.#before + this.index;
  }

  requireRoom(count: number): void {
    if (this.#closed) throw new IOException('The sink is closed; call reset() to write again');
    const size = this.size() + count;
    if (size > this.#settings.maxSize) throw limitExceeded('maxSize', this.#settings.maxSize, size);
  }

  /**
   * The hot path of `write`, for its unchecked arguments. It does nothing and returns 0 unless they are plainly valid
   * and fit the window; otherwise it returns the count.
   */
  appendQuickly(data: unknown, offset: number | undefined, length: number | undefined): number {
    const { window, index } = this;
    if (typeof data === 'number') {
      if (index >= window.length || (data | 0) !== data || offset !== undefined) return 0;
      window[index] = data;
      this.index = index + 1;
      return 1;
    }
    if (!(data instanceof Uint8Array)) return 0;
    if (offset !== undefined || length !== undefined)
      return this.#appendRange(data, offset as number, length as number);
    const count = data.length;
    if (count === 0 || count > window.length - index) return 0;
    if (count > SHORT_COPY) window.set(data, index);
    else for (let i = 0; i < count; i++) window[index + i] = data[i];
    this.index = index + count;
    return count;
  }

  /** The hot path for the low `size` bytes of an unchecked 32-bit integer, high byte first. Says if it did the work. */
  appendInteger(value: number, size: number): boolean {
    const { window } = this;
    let { index } = this;
    if (index + size > window.length || typeof value !== 'number' || ((value | 0) !== value && value >>> 0 !== value)) {
      return false;
    }
    if (size > 3) window[index++] = value >> 24;
    if (size > 2) window[index++] = value >> 16;
    if (size > 1) window[index++] = value >> 8;
    window[index] = value;
    this.index = index + 1;
    return true;
  }

  /** Copies `bytes` to the end: all of them, or none. */
  append(bytes: Uint8Array): void {
    if (this.appendQuickly(bytes, undefined, undefined)) return;
    this.requireRoom(bytes.length);
    this.window = this.#last();
    for (let from = 0; from < bytes.length;) {
      const left = bytes.length - from;
      if (this.#settings.contiguous && left > this.window.length - this.index) this.#enlarge(left);
      else if (this.index === this.window.length) this.#addSegment(left);
      const count = Math.min(left, this.window.length - this.index);
      this.window.set(count === bytes.length ? bytes : bytes.subarray(from, from + count), this.index);
      this.index += count;
      from += count;
    }
  }

  /** The content in place, for a caller that keeps none of it and shows it to nobody. */
  views(): Bytes[] {
    this.size();
    const views = this.#segments.slice(0, -1);
    const last = this.#last();
    if (this.index > 0) views.push(this.index === last.length ? last : last.subarray(0, this.index));
    return views;
  }

  /** The content in a new array. */
  copy(): Bytes {
    return concat(this.views());
  }

  /** The content as views that anyone may keep. */
  lend(): Bytes[] {
    const views = this.views();
    if (this.#working || views.length === 0) return views.map(copyOf);
    this.#zeroOldBytes();
    this.#lent = this.#segments.length;
    this.recheck();
    return views;
  }

  /** The content as one array that anyone may keep. Several segments are merged, and stay so. */
  lendWhole(): Bytes {
    const size = this.size();
    if (this.#working || size === 0) return this.copy();
    if (this.#whole?.length === size) return this.#whole;
    if (this.#segments.length > 1) this.#replaceAll(this.copy(), size, false);
    return (this.#whole = this.lend()[0]);
  }

  /** Sends the next write the slow way, where it finds out whether a borrower has detached a segment. */
  recheck(): void {
    this.window = EMPTY;
  }

  /** Moves the content into one segment of `capacity` bytes. */
  resize(capacity: number): void {
    const { maxSize, pool } = this.#settings;
    if (capacity > maxSize) throw limitExceeded('maxSize', maxSize, capacity);
    const views = this.views();
    const used = pool.take(capacity);
    const segment = used ?? new Uint8Array(capacity);
    let size = 0;
    for (const view of views) {
      segment.set(view, size);
      size += view.length;
    }
    this.#replaceAll(segment, size, used !== undefined);
  }

  /** The last segment as working memory. */
  workingSegment(): Bytes {
    this.size();
    const count = this.#segments.length;
    if (count === 0) this.#addSegment(1);
    else if (this.#lent === count) this.#segments[--this.#lent] = copyOf(this.#last());
    if (!this.#settings.privatePool) this.#zeroOldBytes();
    this.#working = true;
    return (this.window = this.#last());
  }

  /** Counts all of the last segment as content, and returns a new one as working memory. */
  nextWorkingSegment(): Bytes {
    const { length } = this.workingSegment();
    this.requireRoom(length - this.index + 1);
    this.index = length;
    this.#addSegment(1);
    return this.workingSegment();
  }

  /** Refuses writes until the next `clear`. */
  close(): void {
    this.#closed = true;
    this.recheck();
  }

  /** Drops the content and returns the owned segments to the pool, but for the first if `keepFirst` is set. */
  clear(keepFirst: boolean): void {
    const segments = this.#segments;
    const { pool, privatePool } = this.#settings;
    const kept = keepFirst && this.#lent === 0 && !this.#working ? 1 : 0;
    const poolable = !this.#working || privatePool;
    while (segments.length > kept) {
      const segment = segments.pop() as Bytes;
      if (poolable && segments.length >= this.#lent) pool.give(segment);
    }
    this.window = this.#last();
    this.index = this.#before = this.#lent = 0;
    this.#working = this.#closed = false;
    this.#holdsOldBytes = true;
    this.#whole = undefined;
  }

  #appendRange(bytes: Uint8Array, offset: number, length: number): number {
    const { window, index } = this;
    if (!Number.isInteger(offset) || !Number.isInteger(length) || offset < 0 || length < 1) return 0;
    if (length > bytes.length - offset || length > window.length - index) return 0;
    if (length > SHORT_RANGE) window.set(bytes.subarray(offset, offset + length), index);
    else for (let i = 0; i < length; i++) window[index + i] = bytes[offset + i];
    this.index = index + length;
    return length;
  }

  #last(): Bytes {
    const segments = this.#segments;
    return segments.length > 0 ? segments[segments.length - 1] : EMPTY;
  }

  #addSegment(wanted: number): void {
    const { initialSize, maxSize, pool } = this.#settings;
    const held = this.#before + this.index;
    const size = Math.min(
      held === 0 && wanted <= initialSize ? initialSize : nextSegmentSize(held, wanted),
      maxSize - held,
    );
    const used = pool.take(size);
    this.#segments.push((this.window = used ?? new Uint8Array(size)));
    this.#holdsOldBytes = used !== undefined;
    this.#before = held;
    this.index = 0;
  }

  #enlarge(wanted: number): void {
    const { initialSize, maxSize } = this.#settings;
    const needed = this.index + wanted;
    this.resize(Math.min(needed <= initialSize ? initialSize : powerOfTwoFrom(needed), maxSize));
  }

  #replaceAll(segment: Bytes, size: number, holdsOldBytes: boolean): void {
    const closed = this.#closed;
    this.clear(false);
    if (segment.length > 0) this.#segments.push((this.window = segment));
    this.index = size;
    this.#holdsOldBytes = holdsOldBytes;
    if (closed) this.close();
  }

  #zeroOldBytes(): void {
    if (this.#holdsOldBytes) this.#last().fill(0, this.index);
    this.#holdsOldBytes = false;
  }
}
