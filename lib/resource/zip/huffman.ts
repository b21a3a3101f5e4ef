/** Codes of up to this many bits, which nearly all are, are found by one look-up. */
const QUICK_BITS = 10;
export const QUICK_MASK = (1 << QUICK_BITS) - 1;

const LONGEST_CODE = 15;

/** A canonical Huffman code (RFC 1951, 3.2.2). A symbol is given as `symbol << 4 | length of its code`. */
export interface Code {
  /** The symbol for the next bits of input, or 0 if its code is longer. */
  quick: Uint16Array;
  /** How many codes there are of each length. */
  counts: number[];
  /** The symbols in the order of their codes. */
  symbols: number[];
}

/** A fault in a deflate stream. */
export class InvalidStream extends Error {}

/** The code whose symbols have these lengths. A symbol of length 0 is not used. */
export function makeCode(lengths: Uint8Array): Code {
  const byLength = Array.from({ length: LONGEST_CODE + 1 }, (): number[] => []);
  lengths.forEach((length, symbol) => length && byLength[length].push((symbol << 4) | length));
  const symbols = ([] as number[]).concat(...byLength);
  const quick = new Uint16Array(QUICK_MASK + 1);
  // Codes are packed from their top bit down, so this counts upwards with its bits reversed.
  let reversed = 0;
  let room = 1 << LONGEST_CODE;
  for (const symbol of symbols) {
    const length = symbol & 15;
    if ((room -= 1 << (LONGEST_CODE - length)) < 0) throw new InvalidStream('a table has too many codes');
    if (length > QUICK_BITS) continue;
    for (let bits = reversed; bits <= QUICK_MASK; bits += 1 << length) quick[bits] = symbol;
    let carry = 1 << (length - 1);
    for (; reversed & carry; carry >>= 1) reversed ^= carry;
    reversed |= carry;
  }
  return { quick, counts: byLength.map(({ length }) => length), symbols };
}

/** The symbol that `bits` start with, found bit by bit. */
export function findSymbol({ counts, symbols }: Code, bits: number): number {
  // `rank` is the place of the bits so far among the codes of their length, and `first` that of the first such code.
  for (let length = 1, rank = 0, first = 0; length <= LONGEST_CODE; length++, bits >>= 1) {
    rank = (rank << 1) | (bits & 1);
    if (rank < counts[length]) return symbols[first + rank];
    rank -= counts[length];
    first += counts[length];
  }
  throw new InvalidStream('a code is not in its table');
}
