import { copyRange, EMPTY } from './bytes.js';
import { detached } from './errors.js';

/** Longer arrays are cut up, so that an index is always a small integer, which hot paths rely on. */
const LONGEST_PART = 1 << 29;

function cutUp(whole: Uint8Array): Uint8Array[] {
  if (whole.length <= LONGEST_PART) return whole.length > 0 ? [whole] : [];
  return [whole.subarray(0, LONGEST_PART), ...cutUp(whole.subarray(LONGEST_PART))];
}

const NO_VIEW: DataView = new DataView(EMPTY.buffer);

/** A read position in a list of arrays that stand end to end. Copies of a cursor share the list. */
export class Cursor {
  /** The array under the position. Hot paths read it directly, for as long as `index < bytes.length`. */
  bytes: Uint8Array = EMPTY;
  /** The position within `bytes`. */
  index = 0;
  /** `bytes` again, for numbers, up to `viewEnd`. It is made on demand, so that until then `viewEnd` is 0. */
  view = NO_VIEW;
  viewEnd = 0;

  readonly #parts: readonly Uint8Array[];
  /** Where each part starts, and last where all end. A part that is shorter than this says has been detached. */
  readonly #starts: readonly number[];
  #current = 0;

  /** Starts at the first of `parts`, or at the position of another cursor, which takes constant time. */
  constructor(from: readonly Uint8Array[] | Cursor) {
    if (from instanceof Cursor) {
      this.#parts = from.#parts;
      this.#starts = from.#starts;
      this.#current = from.#current;
      this.index = from.index;
    } else if (from.length === 1 && from[0].length <= LONGEST_PART) {
      // A reader for each small frame comes here, and lists that grow would take most of its time.
      this.#parts = from;
      this.#starts = [0, from[0].length];
    } else {
      let end = 0;
      this.#parts = from.flatMap(cutUp);
      this.#starts = [0, ...this.#parts.map((part) => (end += part.length))];
    }
    this.bytes = this.#parts[this.#current] ?? EMPTY;
  }

  get position(): number {
    return this.#starts[this.#current] + this.index;
  }

  set position(position: number) {
    const starts = this.#starts;
    let current = this.#current;
    while (position < starts[current]) current--;
    while (position >= starts[current + 1] && current + 1 < this.#parts.length) current++;
    if (current !== this.#current) this.#enter(current);
    this.index = position - starts[current];
  }

  get remaining(): number {
    return this.#starts[this.#parts.length] - this.position;
  }

  /** An independent cursor at the same position, in constant time. */
  clone(): Cursor {
    return new Cursor(this);
  }

  /** Moves on from a part that is used up, and returns how many bytes stand together at the position: 0 at the end. */
  run(): number {
    if (this.remaining === 0) return 0;
    const starts = this.#starts;
    if (this.position === starts[this.#current + 1]) {
      this.#enter(this.#current + 1);
      this.index = 0;
    }
    if (this.bytes.length !== starts[this.#current + 1] - starts[this.#current]) throw detached();
    return this.bytes.length - this.index;
  }

  /** Passes over up to `max` bytes that stand together, and returns them in place; `null` at the end. */
  next(max: number): Uint8Array | null {
    const count = Math.min(this.run(), max);
    return count > 0 ? this.bytes.subarray(this.index, (this.index += count)) : null;
  }

  /** Passes over up to `max` bytes, and returns them in place. */
  take(max: number): Uint8Array[] {
    const views: Uint8Array[] = [];
    for (let view; (view = this.next(max)); max -= view.length) views.push(view);
    return views;
  }

  /** Copies up to `max` bytes to `target` at `offset`, passes over them, and returns their count. */
  copyTo(target: Uint8Array, offset: number, max: number): number {
    let copied = 0;
    for (let count; copied < max && (count = Math.min(this.run(), max - copied)) > 0; copied += count) {
      copyRange(this.bytes, this.index, count, target, offset + copied);
      this.index += count;
    }
    return copied;
  }

  /** Passes over `size` bytes that are known to be in `bytes`, and returns where they start. */
  pass(size: number): number {
    const { index } = this;
    this.index = (index + size) | 0;
    return index;
  }

  /** Makes `view` show the current part. */
  openView(): void {
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    this.viewEnd = this.bytes.length;
  }

  #enter(current: number): void {
    this.#current = current;
    this.bytes = this.#parts[current];
    this.viewEnd = 0;
  }
}

/** Stands in for a cursor that must not be read directly. It is always at its end, so reads go the slow way. */
export const NO_CURSOR = new Cursor([]);
