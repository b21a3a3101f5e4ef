import { EMPTY, type Bytes } from '../core/bytes.js';
import { IOException } from '../core/errors.js';
import { CHUNK_SIZE } from '../core/streams/readable.js';
import { LF, type LineScanner } from '../core/text/line-scanner.js';

/**
 * The bytes of a live stream that have arrived and are unread, or have been read since the mark. They stand together
 * in one array, so that no read has to care how they were chunked. Nobody outside ever sees that array.
 */
export class ReadBuffer {
  bytes = EMPTY;
  view = new DataView(EMPTY.buffer);
  /** The index of the next unread byte. After `skipAhead` it may lie beyond those that have arrived. */
  index = 0;
  /** Whether the stream is complete. */
  ended = false;
  /** The furthest position that `peek` or a read before `reset` has shown to the caller. */
  seen = 0;

  #end = 0;
  /** The position in the stream of `bytes[0]`. */
  #offset = 0;
  #mark = 0;
  #markLimit = -1;
  /** The scanner whose last line ended in a CR, until the unit after that has arrived. */
  #afterCr: LineScanner | undefined;
  /** Bytes to skip once it is known whether that unit is an LF. */
  #skipAfterCr = 0;

  /** The position in the stream of the next unread byte. */
  get position(): number {
    return this.#offset + this.index;
  }

  /** How many bytes of the stream have been added. */
  get received(): number {
    return this.#offset + this.#end;
  }

  /** The earliest position that can still be read: the mark's, while it holds. */
  get earliest(): number {
    return this.position - this.#mark <= this.#markLimit ? this.#mark : this.position;
  }

  /** How many bytes can be read. Part of a unit that may turn out to be the LF of a CRLF cannot. */
  get available(): number {
    return this.#afterCr ? 0 : Math.max(this.#end - this.index, 0);
  }

  /** Whether bytes that were skipped have yet to arrive. */
  get behind(): boolean {
    return this.index > this.#end || this.#skipAfterCr > 0;
  }

  /** Adds a copy of `chunk`. */
  push(chunk: Uint8Array): void {
    this.#fit(chunk.length);
    this.bytes.set(chunk, this.#end);
    this.#end += chunk.length;
    this.dropLineFeed(this.#afterCr);
  }

  /** Records that the stream is complete. */
  end(): void {
    this.ended = true;
    this.dropLineFeed(this.#afterCr);
    this.skipAhead(0);
  }

  /** The next `count` bytes, in place. */
  peek(count: number): Bytes {
    return this.bytes.subarray(this.index, this.index + count);
  }

  /** A copy of the next `count` bytes, which stay unread. */
  look(count: number): Bytes {
    this.seen = Math.max(this.seen, this.position + count);
    return this.bytes.slice(this.index, this.index + count);
  }

  /** Passes over `count` bytes, and returns the count. */
  pass(count: number): number {
    this.index += count;
    // The array may have grown for this one read.
    if (count > CHUNK_SIZE) this.#fit(0);
    return count;
  }

  /** Passes over `count` bytes, of which those that have not arrived are dropped when they do. */
  skipAhead(count: number): void {
    if (this.#afterCr) this.#skipAfterCr += count;
    else this.index = Math.min(this.index + count, this.ended ? this.#end : Infinity);
  }

  /** The next `count` bytes, in an array of their own. */
  take(count: number): Bytes {
    const bytes = this.bytes.slice(this.index, this.index + count);
    this.pass(count);
    return bytes;
  }

  /** Copies the next `count` bytes to `target`, and returns the count. */
  takeInto(target: Uint8Array, count: number): number {
    target.set(this.peek(count));
    return this.pass(count);
  }

  /** Removes all that is unread, and forgets the rest. The position stays. */
  drain(): Bytes {
    const unread = this.bytes.slice(this.index, this.#end);
    this.#end -= unread.length;
    this.#markLimit = -1;
    this.#fit(0);
    return unread;
  }

  /** Passes over the next code unit of `scanner` if it is an LF: now, or when it arrives. */
  dropLineFeed(scanner: LineScanner | undefined): void {
    if (!scanner) return;
    const arrived = this.#end - this.index >= scanner.unit;
    this.#afterCr = arrived || this.ended ? undefined : scanner;
    if (arrived && scanner.unitAt(this.bytes, this.index) === LF) {
      // A mark between the two belongs after the line, as it would if they had come together.
      if (this.#mark === this.position) this.#mark += scanner.unit;
      this.index += scanner.unit;
    }
    if (this.#afterCr) return;
    this.index += this.#skipAfterCr;
    this.#skipAfterCr = 0;
  }

  mark(limit: number): void {
    this.#mark = this.position;
    this.#markLimit = limit;
  }

  reset(): void {
    const distance = this.position - this.#mark;
    if (distance > this.#markLimit) {
      throw new IOException(`No mark holds at byte ${this.position}; call mark() first, with a larger readLimit`);
    }
    if (distance > 0) this.#afterCr = undefined;
    this.#skipAfterCr = 0;
    this.seen = Math.max(this.seen, this.position);
    this.index -= distance;
  }

  /** Makes room for `count` more bytes, and gives up an array that has become far too large. */
  #fit(count: number): void {
    const marked = this.position - this.#mark <= this.#markLimit;
    const from = Math.min(marked ? this.#mark - this.#offset : this.index, this.#end);
    const kept = this.#end - from;
    // Spare room in proportion keeps the copying linear. Near the mark's limit there is less, to stay close to it.
    const spare = marked ? Math.min(kept, Math.max(this.#markLimit - kept, kept >>> 3)) : kept;
    const size = kept + count + spare;
    const old = this.bytes;
    const oversized = old.length > 4 * (size + CHUNK_SIZE);
    if (!oversized && this.#end + count <= old.length) return;
    if (oversized || size > old.length) this.view = new DataView((this.bytes = new Uint8Array(size)).buffer);
    this.bytes.set(old.subarray(from, this.#end));
    this.#offset += from;
    this.index -= from;
    this.#end = kept;
  }
}
