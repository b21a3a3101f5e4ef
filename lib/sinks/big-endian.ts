import { checkInt32 } from '../core/checks.js';

/** The low `size` bytes of a 32-bit integer, high byte first. */
export function bigEndian(value: number, size: number): Uint8Array {
  checkInt32(value);
  return new Uint8Array(size).map((_, i) => value >> (8 * (size - 1 - i)));
}
