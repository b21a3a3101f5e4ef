import { copyOf, copyOfRange, type Bytes } from '../core/bytes.js';
import { detached, IOException, limitExceeded } from '../core/errors.js';
import type { SegmentPool } from './segment-pool.js';
import { ALWAYS_ALLOWED, nextSegmentSize, powerOfTwoFrom } from './segment-size.js';
import { NO_SEGMENT, segmentOf, type Segment } from './segment.js';
import { WriteWindow } from './write-window.js';

const LARGEST_FIRST = 16 << 10;

/** How a chain takes its memory. */
export interface ChainSettings {
  initialSize: number;
  maxSize: number;
  /** The option that sets `maxSize`, for the error. */
  limitName: string;
  pool: SegmentPool;
  /** Keep one segment, and grow by moving to a larger one. */
  contiguous: boolean;
  /** The pool belongs to the caller, who may therefore see its old bytes in working memory. */
  privatePool: boolean;
}

/**
 * The storage of every sink: a list of segments, all full but the last, which has content up to `tail.index`.
 * Each segment is in one of three states.
 *
 * - Owned: nobody else can see it. It goes back to the pool, and is not zeroed on the way.
 * - Lent: someone may hold a view of it. Its content never changes, though more may be appended behind it, and it is
 *   never pooled. Lending covers all content, so the lent segments are the first `#lent` of the list.
 * - Working: the caller fills it by hand, and may do so at any time. While there are such, only copies are lent.
 *
 * Old bytes can only lie behind the content of the last segment. They are zeroed before anyone sees that segment.
 */
export class SegmentChain {
  /** The last segment, for hot paths. They see windows of one class only, which a chain that was one would spoil. */
  readonly tail = new WriteWindow();
  /** Bytes that have left the chain and still count against its limit. Raise it only before a `reset`. */
  outstanding = 0;

  readonly #settings: ChainSettings;
  readonly #segments: Segment[] = [];
  /** The bytes in the segments before the last. */
  #before = 0;
  #firstSize: number;
  #lent = 0;
  #holdsOldBytes = false;
  #closed = false;
  /** What `lendWhole` returned last, to return again while nothing is written. */
  #whole: Bytes | undefined;

  constructor(settings: ChainSettings) {
    this.#settings = settings;
    this.#firstSize = settings.initialSize;
  }

  /** The number of bytes held. Throws if a borrower has detached any of them. */
  size(): number {
    const seen = this.tail.working ? this.#segments.length : this.#lent;
    for (let i = 0; i < seen; i++) if (this.#segments[i].bytes.length === 0) throw detached();
    return this.#before + this.tail.index;
  }

  /** Throws whatever a write of `count` bytes would throw. */
  requireRoom(count: number): void {
    if (this.#closed) throw new IOException('The sink is closed; call reset() to write again');
    const { maxSize, limitName } = this.#settings;
    const size = this.outstanding + this.size() + count;
    if (size > maxSize) throw limitExceeded(limitName, maxSize, size);
  }

  /** Copies `bytes` to the end: all of them, or none. */
  append(bytes: Uint8Array): void {
    if (this.tail.putBytes(bytes)) return;
    this.requireRoom(bytes.length);
    for (let from = 0; from < bytes.length;) {
      const left = bytes.length - from;
      const room = this.#last().bytes.length - this.tail.index;
      if (this.#settings.contiguous && left > room) this.#enlarge(left);
      else if (room === 0) this.#addSegment(left);
      const last = this.#last().bytes;
      const count = Math.min(left, last.length - this.tail.index);
      last.set(count === bytes.length ? bytes : bytes.subarray(from, from + count), this.tail.index);
      this.tail.index += count;
      from += count;
    }
    this.#openWindow();
  }

  /** The content in place, for a caller that keeps none of it and shows it to nobody. */
  views(): Bytes[] {
    this.size();
    const views = this.#segments.map(({ bytes }) => bytes);
    const last = views.pop();
    if (last && this.tail.index > 0)
      views.push(this.tail.index === last.length ? last : last.subarray(0, this.tail.index));
    return views;
  }

  /** The content in a new array. */
  copy(): Bytes {
    const size = this.size();
    if (this.#segments.length === 1) return copyOfRange(this.#segments[0].bytes, 0, size);
    return this.#copyInto(new Uint8Array(size));
  }

  /** The content as views that anyone may keep. */
  lend(): Bytes[] {
    const views = this.views();
    if (this.tail.working || views.length === 0) return views.map(copyOf);
    this.#zeroOldBytes();
    this.#lent = this.#segments.length;
    this.shutWindow();
    return views;
  }

  /** The content as one array that anyone may keep. Several segments are merged, and stay so. */
  lendWhole(): Bytes {
    const size = this.size();
    if (this.tail.working || size === 0) return this.copy();
    if (this.#whole?.length === size) return this.#whole;
    if (this.#segments.length > 1) this.#moveTo(segmentOf(new Uint8Array(size)), false);
    return (this.#whole = this.lend()[0]);
  }

  /** Sends the next write the slow way, where it finds out whether the chain is closed or a segment detached. */
  shutWindow(): void {
    this.tail.window = NO_SEGMENT.bytes;
  }

  /** Moves the content into one segment of `capacity` bytes. */
  resize(capacity: number): void {
    const { maxSize, pool } = this.#settings;
    if (capacity > maxSize) throw limitExceeded('maxSize', maxSize, capacity);
    this.size();
    const used = pool.take(capacity);
    this.#moveTo(used ?? segmentOf(new Uint8Array(capacity)), used !== undefined);
  }

  /** The last segment as working memory. */
  workingSegment(): Bytes {
    this.size();
    const count = this.#segments.length;
    if (count === 0) this.#addSegment(1);
    else if (this.#lent === count) this.#segments[--this.#lent] = segmentOf(copyOf(this.#last().bytes));
    if (!this.#settings.privatePool) this.#zeroOldBytes();
    this.tail.working = true;
    this.#openWindow();
    return this.#last().bytes;
  }

  /** Counts all of the last segment as content, and returns a new one as working memory. */
  nextWorkingSegment(): Bytes {
    const { length } = this.workingSegment();
    this.requireRoom(length - this.tail.index + 1);
    this.tail.index = length;
    this.#addSegment(1);
    return this.workingSegment();
  }

  /** Refuses writes until the next `reset` or `release`. */
  close(): void {
    this.#closed = true;
    this.shutWindow();
  }

  /** Drops the content, and keeps a first segment for the next unless that is large or someone else can see it. */
  reset(): void {
    this.#learnFirstSize();
    const first = this.#segments[0]?.bytes.length;
    const modest = this.#settings.contiguous || first <= Math.max(this.#firstSize, ALWAYS_ALLOWED);
    this.#closed = false;
    this.#dropAllBut(modest && this.#lent === 0 && !this.tail.working ? 1 : 0);
  }

  /** Drops the content, and keeps no memory. */
  release(): void {
    this.#learnFirstSize();
    this.#closed = false;
    this.#dropAllBut(0);
  }

  /** A small message that outgrew the first segment is likely to be followed by its like, so the last becomes first. */
  #learnFirstSize(): void {
    if (this.#segments.length < 2 || this.#lent > 0) return;
    const { length } = this.#last().bytes;
    if (length > LARGEST_FIRST || length < this.#before + this.tail.index) return;
    this.#firstSize = length;
    this.#segments.reverse();
  }

  /** Drops the content and all but `kept` segments. The owned ones go back to the pool. */
  #dropAllBut(kept: number): void {
    const segments = this.#segments;
    const { pool, privatePool } = this.#settings;
    const poolable = !this.tail.working || privatePool;
    while (segments.length > kept) {
      const segment = segments.pop() as Segment;
      if (poolable && segments.length >= this.#lent) pool.give(segment);
    }
    this.tail.index = this.#before = this.#lent = 0;
    this.tail.working = false;
    this.#holdsOldBytes = true;
    this.#whole = undefined;
    this.#openWindow();
  }

  /** Lets hot paths fill the last segment, as far as the limit allows. */
  #openWindow(): void {
    const { bytes, view } = this.#last();
    const allowed = this.#closed ? 0 : this.#settings.maxSize - this.outstanding - this.#before;
    this.tail.window = allowed < bytes.length ? bytes.subarray(0, allowed) : bytes;
    this.tail.view = view;
  }

  #copyInto(target: Bytes): Bytes {
    let at = 0;
    for (const { bytes } of this.#segments) {
      target.set(
        at < this.#before || this.tail.index === bytes.length ? bytes : bytes.subarray(0, this.tail.index),
        at,
      );
      at += bytes.length;
    }
    return target;
  }

  #last(): Segment {
    const segments = this.#segments;
    return segments.length > 0 ? segments[segments.length - 1] : NO_SEGMENT;
  }

  #addSegment(wanted: number): void {
    const { maxSize, pool } = this.#settings;
    const held = this.#before + this.tail.index;
    const usual = held === 0 && wanted <= this.#firstSize ? this.#firstSize : nextSegmentSize(held, wanted);
    const size = Math.min(usual, maxSize - held);
    const used = pool.take(size);
    this.#segments.push(used ?? segmentOf(new Uint8Array(size)));
    this.#holdsOldBytes = used !== undefined;
    this.#before = held;
    this.tail.index = 0;
  }

  #enlarge(wanted: number): void {
    const { initialSize, maxSize } = this.#settings;
    const needed = this.tail.index + wanted;
    this.resize(Math.min(needed <= initialSize ? initialSize : powerOfTwoFrom(needed), maxSize));
  }

  /** Makes `segment` the only one, with the same content. */
  #moveTo(segment: Segment, holdsOldBytes: boolean): void {
    const size = this.#before + this.tail.index;
    this.#copyInto(segment.bytes);
    this.#dropAllBut(0);
    if (segment.bytes.length > 0) this.#segments.push(segment);
    this.tail.index = size;
    this.#holdsOldBytes = holdsOldBytes;
    this.#openWindow();
  }

  #zeroOldBytes(): void {
    if (this.#holdsOldBytes) this.#last().bytes.fill(0, this.tail.index);
    this.#holdsOldBytes = false;
  }
}
