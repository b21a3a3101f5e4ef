import type { Decoder } from '../../core/text/decode.js';

/** What MS949 adds to EUC-KR: all the Hangul syllables that are not in that, in order. */
let added: string[] | undefined;

function listAdded(decode: Decoder): string[] {
  // EUC-KR has its syllables in 25 rows of 94, from B0 A1 on.
  const pairs = new Uint8Array(25 * 94 * 2).map((_, i) => (i & 1 ? 0xa1 + ((i >> 1) % 94) : 0xb0 + i / (94 * 2)));
  const known = new Set(decode(pairs));
  return Array.from({ length: 11_172 }, (_, i) => String.fromCharCode(0xac00 + i)).filter((one) => !known.has(one));
}

/** The place of a pair of bytes among the added syllables, or -1. A second byte is an ASCII letter, or above 0x80. */
function placeOf(first: number, second: number): number {
  const row = first - 0x81;
  const isLetter = /[a-z]/i.test(String.fromCharCode(second));
  const column = isLetter ? (second & 31) - 1 + (second & 32 ? 26 : 0) : second > 0x80 ? second - 0x81 + 52 : Infinity;
  // From row A1 on, the columns from A1 on are those of EUC-KR.
  return row >= 0 && column < (row < 32 ? 178 : 84) ? row * 84 + Math.min(row, 32) * 94 + column : -1;
}

/** Reads a name that Korean Windows wrote. Node's decoder has EUC-KR alone, and a name cannot be refused as text can. */
export function decodeMs949(decode: Decoder, bytes: Uint8Array): string {
  let name = '';
  let from = 0;
  for (let at = 0; at < bytes.length - 1; at += bytes[at] > 0x80 ? 2 : 1) {
    const place = placeOf(bytes[at], bytes[at + 1]);
    const syllable = place >= 0 && (added ??= listAdded(decode))[place];
    if (!syllable) continue;
    name += decode(bytes.subarray(from, at)) + syllable;
    from = at + 2;
  }
  return name + decode(bytes.subarray(from));
}
