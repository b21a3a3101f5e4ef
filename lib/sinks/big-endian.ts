import { checkInt32 } from '../core/checks.js';

/** The low `size` bytes of a 32-bit integer, high byte first. */
export function bigEndian(value: number, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  for (let rest = checkInt32(value), i = size - 1; i >= 0; i--, rest >>= 8) bytes[i] = rest;
  return bytes;
}
