import { EMPTY } from '../core/bytes.js';
import { IllegalStateException } from '../core/errors.js';

/** The error for content whose memory has gone from under it. */
export function detached(): IllegalStateException {
  return new IllegalStateException('The content was detached; give a copy to whatever transfers it');
}

/** Longer arrays are cut up, so that an index is always a small integer, which hot paths rely on. */
const LONGEST_PART = 1 << 29;

const NO_VIEW: DataView = new DataView(EMPTY.buffer);

/** A read position in a list of arrays that stand end to end. Copies of a cursor share the list. */
export class Cursor {
  /** The array under the position. Hot paths read it directly, for as long as `index < part.length`. */
  part: Uint8Array = EMPTY;
  /** The position within `part`. */
  index = 0;
  /** `part` again, for numbers, up to `viewEnd`. It is made on demand, so that until then `viewEnd` is 0. */
  view = NO_VIEW;
  viewEnd = 0;

  readonly #parts: Uint8Array[] = [];
  /** Where each part starts, and last where all end. A part that is shorter than this says has been detached. */
  readonly #starts = [0];
  #current = 0;

  /** Starts at the first of `parts`, or at the position of another cursor, which takes constant time. */
  constructor(from: readonly Uint8Array[] | Cursor) {
    if (from instanceof Cursor) {
      this.#parts = from.#parts;
      this.#starts = from.#starts;
      this.#enter(from.#current);
      this.index = from.index;
      return;
    }
    let end = 0;
    for (const whole of from) {
      for (let at = 0; at < whole.length; at += LONGEST_PART) {
        const part = whole.length > LONGEST_PART ? whole.subarray(at, at + LONGEST_PART) : whole;
        this.#parts.push(part);
        this.#starts.push((end += part.length));
      }
    }
    this.#enter(0);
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
    if (this.index >= this.part.length) this.position += 0;
    if (this.part.length !== this.#starts[this.#current + 1] - this.#starts[this.#current]) throw detached();
    return this.part.length - this.index;
  }

  /** Passes over up to `max` bytes that stand together, and returns them in place; `null` at the end. */
  next(max: number): Uint8Array | null {
    const count = Math.min(this.run(), max);
    return count > 0 ? this.part.subarray(this.index, (this.index += count)) : null;
  }

  /** Passes over up to `max` bytes, and returns them in place. */
  take(max: number): Uint8Array[] {
    const views: Uint8Array[] = [];
    for (let view; (view = this.next(max)); max -= view.length) views.push(view);
    return views;
  }

  /** Passes over `size` bytes that are known to be in this part, and returns where they start. */
  pass(size: number): number {
    const { index } = this;
    this.index = (index + size) | 0;
    return index;
  }

  /** Makes `view` show the current part. */
  openView(): void {
    this.view = new DataView(this.part.buffer, this.part.byteOffset, this.part.length);
    this.viewEnd = this.part.length;
  }

  #enter(current: number): void {
    this.#current = current;
    this.part = this.#parts[current] ?? EMPTY;
    this.viewEnd = 0;
  }
}
