import { copyOf, EMPTY, type Bytes } from '../core/bytes.js';
import { IOException, limitExceeded } from '../core/errors.js';
import type { Storage } from '../core/output-stream.js';
import { detached } from './cursor.js';
import type { SegmentPool } from './segment-pool.js';
import { ALWAYS_ALLOWED, nextSegmentSize, powerOfTwoFrom } from './segment-size.js';
import { WriteWindow } from './write-window.js';

/** Up to here, making a view costs more than the zeroing that `copyOf` saves. */
const SHORT_SLICE = 4096;
const LARGEST_FIRST = 16 << 10;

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
 * The storage of every sink: a list of segments, all full but the last, which is the window and has content up
 * to `index`. Each segment is in one of three states.
 *
 * - Owned: nobody else can see it. It goes back to the pool, and is not zeroed on the way.
 * - Lent: someone may hold a view of it. Its content never changes, though more may be appended behind it, and it is
 *   never pooled. Lending covers all content, so the lent segments are the first `#lent` of the list.
 * - Working: the caller fills it by hand, and may do so at any time. While there are such, only copies are lent.
 *
 * Old bytes can only lie behind the content of the last segment. They are zeroed before anyone sees that segment.
 */
export class SegmentChain extends WriteWindow implements Storage {
  readonly #settings: ChainSettings;
  readonly #segments: Bytes[] = [];
  /** The bytes in the segments before the last. */
  #before = 0;
  #firstSize: number;
  #lent = 0;
  #working = false;
  #holdsOldBytes = false;
  #closed = false;
  /** What `lendWhole` returned last, to return again while nothing is written. */
  #whole: Bytes | undefined;

  constructor(settings: ChainSettings) {
    super();
    this.#settings = settings;
    this.#firstSize = settings.initialSize;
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

  /** Copies `bytes` to the end: all of them, or none. */
  append(bytes: Uint8Array): void {
    if (this.putBytes(bytes)) return;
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
    const size = this.size();
    if (this.#segments.length === 1)
      return size > SHORT_SLICE ? copyOf(this.#segments[0].subarray(0, size)) : this.#segments[0].slice(0, size);
    return this.#copyInto(new Uint8Array(size));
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
    const size = this.size();
    const used = pool.take(capacity);
    this.#replaceAll(this.#copyInto(used ?? new Uint8Array(capacity)), size, used !== undefined);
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
    const { pool, privatePool, contiguous } = this.#settings;
    const { length } = this.#last();
    // A small message that outgrew the first segment is likely to be followed by its like, which then takes just one.
    if (segments.length > 1 && length <= LARGEST_FIRST && length >= this.#before + this.index && this.#lent === 0) {
      this.#firstSize = length;
      segments.reverse();
    }
    const modest = contiguous || segments[0]?.length <= Math.max(this.#firstSize, ALWAYS_ALLOWED);
    const kept = keepFirst && modest && this.#lent === 0 && !this.#working ? 1 : 0;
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

  #copyInto(target: Bytes): Bytes {
    let at = 0;
    for (const segment of this.#segments) {
      target.set(at < this.#before || this.index === segment.length ? segment : segment.subarray(0, this.index), at);
      at += segment.length;
    }
    return target;
  }

  #last(): Bytes {
    const segments = this.#segments;
    return segments.length > 0 ? segments[segments.length - 1] : EMPTY;
  }

  #addSegment(wanted: number): void {
    const { maxSize, pool } = this.#settings;
    const held = this.#before + this.index;
    const usual = held === 0 && wanted <= this.#firstSize ? this.#firstSize : nextSegmentSize(held, wanted);
    const size = Math.min(usual, maxSize - held);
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
