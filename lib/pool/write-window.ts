import { EMPTY, type Bytes } from '../core/bytes.js';

/** Up to these lengths a loop beats a call to `set`, and to `subarray` and `set`. */
const SHORT_COPY = 8;
const SHORT_RANGE = 48;

/**
 * The hot paths of writing: each is a test and a store, small enough to be compiled into its caller. They take
 * unchecked arguments, and give the count that they wrote. For anything that is not plainly valid or does not fit they
 * do nothing and give 0, and the caller goes the slow way, where the checks and the errors are.
 */
export class WriteWindow {
  /** Where to store. It is empty whenever a write needs more thought, and by itself once it has been detached. */
  window: Bytes = EMPTY;
  /** Where the next byte goes. */
  index = 0;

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
    if (count > SHORT_RANGE) window.set(bytes.subarray(offset, offset + count), index);
    else for (let i = 0; i < count; i++) window[index + i] = bytes[offset + i];
    return count;
  }

  /** Puts the low `size` bytes of a 32-bit integer, high byte first. */
  putInteger(value: number, size: number): number {
    const { window, index } = this;
    const end = index + size;
    if (end > window.length || typeof value !== 'number' || ((value | 0) !== value && value >>> 0 !== value)) return 0;
    this.index = end;
    // A DataView would store faster, but making one for each segment costs more than that saves.
    if (size > 3) window[index] = value >> 24;
    if (size > 2) window[end - 3] = value >> 16;
    if (size > 1) window[end - 2] = value >> 8;
    window[end - 1] = value;
    return size;
  }
}
