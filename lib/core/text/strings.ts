import { LimitExceededException } from '../errors.js';

/** As many arguments as every engine takes in one call. */
const UNITS_PER_CALL = 0x2000;

/** Up to here, a plain array of the units is quicker to fill and to pass than a view of them. */
export const SHORT_TEXT = 64;

const unitLists: number[][] = [];

/** A reused array of `length` units, up to {@link SHORT_TEXT}, to fill and to pass to `String.fromCharCode`. */
export function unitList(length: number): number[] {
  const list = (unitLists[length] ??= []);
  // Grown so, it has no holes, which Chromium passes four times as fast.
  while (list.length < length) list.push(0);
  return list;
}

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
    const message = `The text is over the longest string, of ${limit}; read it in parts`;
    throw new LimitExceededException(message, limit, { cause });
  }
}

/** The string of exactly these UTF-16 code units, lone surrogates included: by default, all of them. */
export function stringOfUnits(units: Uint8Array | Uint16Array | number[], start = 0, end = units.length): string {
  if (end - start <= SHORT_TEXT) {
    const list = unitList(end - start);
    for (let i = start; i < end; i++) list[i - start] = units[i];
    return String.fromCharCode(...list);
  }
  let text = '';
  for (let at = start; at < end; at += UNITS_PER_CALL) {
    const part = (units as Uint8Array).subarray(at, Math.min(at + UNITS_PER_CALL, end));
    text = joinStrings(text, String.fromCharCode.apply(null, part as unknown as number[]));
  }
  return text;
}
