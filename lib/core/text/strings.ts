import { LimitExceededException } from '../errors.js';

/** As many arguments as every engine takes in one call. */
const UNITS_PER_CALL = 0x2000;

/** Engines join strings without copying them, so finding the limit by trial takes no memory. */
function maxStringLength(): number {
  const grown = (piece: string): string => {
    let text = '';
    try {
      text = grown(piece + piece);
    } catch {
      // `piece` is the longest power of two.
    }
    try {
      return text + piece;
    } catch {
      return text;
    }
  };
  return grown(' ').length;
}

/** `head + tail`, with the engine's refusal of a long string turned into a `LimitExceededException`. */
export function joinStrings(head: string, tail: string): string {
  try {
    return head + tail;
  } catch (cause) {
    const limit = maxStringLength();
    const message = `The text is longer than the ${limit} characters that a string can hold; read it in parts`;
    throw new LimitExceededException(message, limit, { cause });
  }
}

/** The string of exactly these UTF-16 code units, lone surrogates included. */
export function stringOfUnits(units: Uint8Array | Uint16Array): string {
  if (units.length <= UNITS_PER_CALL) return String.fromCharCode.apply(null, units as unknown as number[]);
  let text = '';
  for (let at = 0; at < units.length; at += UNITS_PER_CALL) {
    text = joinStrings(text, stringOfUnits(units.subarray(at, at + UNITS_PER_CALL)));
  }
  return text;
}
