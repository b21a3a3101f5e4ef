import { SHORT_TEXT, stringOfUnits, unitList } from './strings.js';
import { decodeTinyAscii, TINY_TEXT } from './tiny-ascii.js';

interface NodeGlobals {
  Buffer?: { prototype: { utf8Slice?: (this: Uint8Array, start: number, end: number) => string } };
}

/** Where there is one, it decodes in half the time of a call to `TextDecoder`. */
const nodeSlice = (globalThis as NodeGlobals).Buffer?.prototype.utf8Slice;

/** Beyond this, the runtime's decoder is quicker than ours. */
export const BY_HAND_TO = nodeSlice ? 32 : SHORT_TEXT;

/** Beyond this, the cost of a call no longer matters. */
const NODE_TO = 0x1000;

/** Takes only well-formed characters of up to three bytes. */
function decodeByHand(bytes: Uint8Array, start: number, end: number): string | undefined {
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
  return count === units.length ? String.fromCharCode(...units) : stringOfUnits(units, 0, count);
}

function decodeInNode(bytes: Uint8Array, start: number, end: number): string | undefined {
  // Runtimes that imitate Node's decoder differ on a leading BOM.
  const text = end - start <= NODE_TO && bytes[start] !== 0xef ? nodeSlice?.call(bytes, start, end) : undefined;
  return text?.includes('\ufffd') ? undefined : text;
}

/**
 * Decodes a short text, where a call to `TextDecoder` would cost more than the work. It gives nothing for a longer one,
 * and for one that may be malformed.
 */
export function decodeShortUtf8(bytes: Uint8Array, start: number, end: number): string | undefined {
  const size = end - start;
  const tiny = size <= TINY_TEXT ? decodeTinyAscii(bytes, start, size) : undefined;
  return tiny ?? (size <= BY_HAND_TO ? decodeByHand : decodeInNode)(bytes, start, end);
}
