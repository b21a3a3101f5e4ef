import { copyRange, type Bytes } from '../core/bytes.js';
import { NO_SEGMENT } from './segment.js';

/** Up to this length a loop beats a call to `set`. */
const SHORT_COPY = 8;

/**
 * The hot paths of writing: each is a test and a store, small enough to be compiled into its caller. They take
 * unchecked arguments, and give the count that they wrote. For anything that is not plainly valid or does not fit they
 * do nothing and give 0, and the caller goes the slow way, where the checks and the errors are.
 */
export class WriteWindow {
  /** Where to store. It is empty whenever a write needs more thought, and by itself once it has been detached. */
  window: Bytes = NO_SEGMENT.bytes;
  /** `window` again, for numbers. */
  view = NO_SEGMENT.view;
  /** Where the next byte goes. */
  index = 0;
  /** Whether the caller fills the window by hand, so that what lies behind `index` matters. */
  working = false;

  /** Takes the arguments of `write`. */
  put(data: unknown, offset: number | undefined, length: number | undefined): number {
    if (offset !== undefined || length !== undefined) return this.putRange(data, offset as number, length as number);
    return typeof data === 'number' ? this.putByte(data) : this.putBytes(data as Uint8Array | undefined);
  }

  putByte(byte: number): number {
    const { window, index } = this;
    if (index >= (window.length | 0) || (byte | 0) !== byte) return 0;
    this.index = index + 1;
    window[index] = byte;
    return 1;
  }

  putBytes(bytes: Uint8Array | undefined): number {
    // Reading the length first tells the compiler the class, which makes `instanceof` free.
    const count = bytes?.length;
    const { window, index } = this;
    if (!count || !(bytes instanceof Uint8Array) || count > window.length - index) return 0;
    this.index = index + count;
    // V8 would look `window.set` up anew at each call, which is a quarter of the cost of a short copy.
    if (count > SHORT_COPY) Uint8Array.prototype.set.call(window, bytes, index);
    else for (let i = 0; i < count; i++) window[index + i] = bytes[i];
    return count;
  }

  putRange(bytes: unknown, offset: number, count: number): number {
    const { window, index } = this;
    if (!(bytes instanceof Uint8Array) || !Number.isInteger(offset) || !Number.isInteger(count)) return 0;
    if (offset < 0 || count < 1 || count > bytes.length - offset || count > window.length - index) return 0;
    if (count === bytes.length) return this.putBytes(bytes);
    this.index = index + count;
    copyRange(bytes, offset, count, window, index);
    return count;
  }
}

/** Stands in for a window that must not be written to directly. It stays empty, so writes go the slow way. */
export const NO_WINDOW = new WriteWindow();
