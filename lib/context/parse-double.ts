import { notANumber } from './big-decimal.js';

// Java trims every character up to the space, and takes the suffixes and the hexadecimal form of its own literals.
const DOUBLE =
  /^[\0- ]*([+-]?)(?:(NaN|Infinity)|(?:((?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)|0[xX](?=\.?[\da-fA-F])([\da-fA-F]*)(?:\.([\da-fA-F]*))?[pP]([+-]?\d+))[fFdD]?)[\0- ]*$/;

/** Beyond this power of two, in either direction, lie only infinity and zero. */
const EXPONENT_RANGE = 1100;

/** A hexadecimal number in exact decimal digits, so that the engine's own parser does the one rounding. */
function hexToDecimal(digits: string, exponent: number): string {
  const power = Math.min(Math.max(exponent, -EXPONENT_RANGE - 4 * digits.length), EXPONENT_RANGE);
  const scaled = BigInt(`0x${digits}`) * (power < 0 ? 5n : 2n) ** BigInt(Math.abs(power));
  return `${scaled}e${Math.min(power, 0)}`;
}

/** Parses as Java's `Double.parseDouble` does. `Number` alone would take an empty string, `0x10` or `0b1`. */
export function parseDouble(text: string): number {
  const match = DOUBLE.exec(text);
  if (!match) throw notANumber(text);
  const [, sign, word, decimal, whole, fraction = '', exponent] = match;
  return Number(sign + (word ?? decimal ?? hexToDecimal(whole + fraction, +exponent - 4 * fraction.length)));
}
