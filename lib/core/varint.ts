/** The length of a 64-bit varint, up to which other writers pad theirs. */
export const MAX_VARINT_SIZE = 10;

/** How many bytes the varint of a 32-bit `value` takes. */
export function varintSize(value: number): number {
  return Math.ceil((32 - Math.clz32(value | 1)) / 7);
}

/**
 * Puts `value` at `start` as unsigned LEB128, and returns where it ends: seven bits a byte, lowest first, with the top
 * bit set on all bytes but the last.
 */
export function putVarint(value: number, bytes: Uint8Array, start: number): number {
  let at = start;
  for (; value > 0x7fffffff; value = Math.floor(value / 0x80)) bytes[at++] = value | 0x80;
  let rest = value | 0;
  for (; rest > 0x7f; rest >>= 7) bytes[at++] = rest | 0x80;
  bytes[at] = rest;
  return at + 1;
}

/** As {@link putVarint}, in zigzag. Twice a safe integer may be no longer safe, so the first byte is made apart. */
export function putSignedVarint(value: number, bytes: Uint8Array, start: number): number {
  const magnitude = value < 0 ? -1 - value : value;
  const more = magnitude > 0x3f;
  bytes[start] = (more ? 0x80 : 0) | ((magnitude & 0x3f) << 1) | (value < 0 ? 1 : 0);
  return more ? putVarint(Math.floor(magnitude / 0x40), bytes, start + 1) : start + 1;
}
