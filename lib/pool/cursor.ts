import { EMPTY } from '../core/bytes.js';
import { IllegalStateException } from '../core/errors.js';

/** The error for content whose memory has gone from under it. */
export function detached(): IllegalStateException {
  return new IllegalStateException(
    'The content is lost: its buffer was detached; give a copy to whatever transfers it',
  );
}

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

  readonly #parts: readonly Uint8Array[];
  /** Where each part starts, and last where all end. A part that is shorter than this says has been detached. */
  readonly #starts: readonly number[];
  #current = 0;

  constructor(parts: readonly Uint8Array[], starts = startsOf(parts)) {
    this.#parts = parts;
    this.#starts = starts;
    this.part = parts[0] ?? EMPTY;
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
    const copy = new Cursor(this.#parts, this.#starts);
    copy.#enter(this.#current);
    copy.index = this.index;
    return copy;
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

function startsOf(parts: readonly Uint8Array[]): readonly number[] {
  const starts = [0];
  let end = 0;
  for (const part of parts) starts.push((end += part.length));
  return starts;
}
