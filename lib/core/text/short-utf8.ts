import { SHORT_TEXT, stringOfUnits, unitList } from './strings.js';

/**
 * Decodes a short text of well-formed characters of up to three bytes, where a call to `TextDecoder` would cost more
 * than the work. For any other it gives nothing. UTF-8 and modified UTF-8 agree on these.
 */
export function decodeShortUtf8(bytes: Uint8Array, start: number, end: number): string | undefined {
  if (end - start > SHORT_TEXT) return;
  const units = unitList(end - start);
  let count = 0;
  for (let at = start; at < end;) {
    let unit = bytes[at++];
    if (unit > 0x7f) {
      const ofThree = unit > 0xdf;
      if (unit < 0xc2 || unit > 0xef || at + (ofThree ? 2 : 1) > end || bytes[at] >> 6 !== 2) return;
      unit = ((unit & 0x1f) << 6) | (bytes[at++] & 0x3f);
      if (ofThree) {
        // An overlong form, or a surrogate.
        if (unit < 0x20 || unit >> 5 === 0x1b || bytes[at] >> 6 !== 2) return;
        unit = (unit << 6) | (bytes[at++] & 0x3f);
      }
    }
    units[count++] = unit;
  }
  return count === end - start ? String.fromCharCode.apply(null, units) : stringOfUnits(units, 0, count);
}
