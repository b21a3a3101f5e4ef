import { checkInteger } from './checks.js';
import { IOException } from './errors.js';

/** The length of a 64-bit varint, up to which other writers pad theirs. */
const MAX_VARINT_SIZE = 10;

/** `value` as unsigned LEB128: seven bits a byte, lowest first, with the top bit set on all bytes but the last. */
export function encodeVarint(value: number): Uint8Array {
  const bytes: number[] = [];
  let rest = checkInteger('value', value, 0, Number.MAX_SAFE_INTEGER);
  for (; rest > 0x7f; rest = Math.floor(rest / 0x80)) bytes.push(0x80 | (rest & 0x7f));
  bytes.push(rest);
  return new Uint8Array(bytes);
}

/** Adds the `index`th byte of a varint to the `value` of those before it. More follow if `byte` is over 0x7f. */
export function addVarintByte(value: number, byte: number, index: number): number {
  const sum = value + (byte & 0x7f) * 2 ** (7 * index);
  if (sum > Number.MAX_SAFE_INTEGER || (byte > 0x7f && index + 1 >= MAX_VARINT_SIZE)) {
    throw new IOException('The varint is over 2^53 - 1 or longer than 10 bytes; read its bytes one by one');
  }
  return sum;
}
