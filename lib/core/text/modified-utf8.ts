import { UTFDataFormatException } from '../errors.js';
import { decodeRange } from './decode.js';
import { putUtf8, SHORT_ENCODE } from './encode.js';
import { BY_HAND_TO, decodeShortUtf8 } from './short-utf8.js';
import { stringOfUnits } from './strings.js';

// Java's own form of UTF-8 encodes each UTF-16 unit by itself, and U+0000 as two bytes, so that no byte is zero.

const MAX_LENGTH = 0xffff;

function encodedSize(unit: number): number {
  if (unit > 0x7ff) return 3;
  return unit > 0x7f || unit === 0 ? 2 : 1;
}

/** The most bytes that `text` can take in modified UTF-8. Throws if it takes more than a length of 16 bits can say. */
export function roomForModifiedUtf8(text: string): number {
  if (3 * text.length <= MAX_LENGTH) return 3 * text.length;
  let length = 0;
  for (let i = 0; i < text.length && length <= MAX_LENGTH; i++) length += encodedSize(text.charCodeAt(i));
  if (length <= MAX_LENGTH) return length;
  throw new UTFDataFormatException(`${text.length} characters take over ${MAX_LENGTH} bytes; use writeString`);
}

/** Puts `text` at `start`, and returns where it ends. */
export function putModifiedUtf8(text: string, bytes: Uint8Array, start: number): number {
  const { length } = text;
  if (length > SHORT_ENCODE && !text.includes('\0') && !/[\ud800-\udfff]/.test(text))
    return putUtf8(text, bytes, start);
  let at = start;
  for (let i = 0; i < length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 0 && unit < 0x80) bytes[at++] = unit;
    else {
      if (unit > 0x7ff) bytes[at++] = 0xe0 | (unit >> 12);
      bytes[at++] = (unit > 0x7ff ? 0x80 : 0xc0) | ((unit >> 6) & 0x3f);
      bytes[at++] = 0x80 | (unit & 0x3f);
    }
  }
  return at;
}

function malformed(at: number): UTFDataFormatException {
  return new UTFDataFormatException(`Malformed modified UTF-8 at byte ${at}; readUTF reads only what writeUTF wrote`);
}

function decodeUnitByUnit(bytes: Uint8Array): string {
  const units = new Uint16Array(bytes.length);
  let count = 0;
  for (let at = 0; at < bytes.length;) {
    let unit = bytes[at++];
    if (unit > 0x7f) {
      if (unit < 0xc0 || unit > 0xef) throw malformed(at - 1);
      let more = unit < 0xe0 ? 1 : 2;
      // Past the end there is `undefined`, which is no continuation byte either.
      for (unit &= 0x1f; more > 0; more--) {
        if (bytes[at] >> 6 !== 2) throw malformed(at);
        unit = (unit << 6) | (bytes[at++] & 0x3f);
      }
    }
    units[count++] = unit;
  }
  return stringOfUnits(units, 0, count);
}

/** The text of a range of `bytes`, which comes without its length. */
export function decodeModifiedUtf8(bytes: Uint8Array, start: number, end: number): string {
  const short = decodeShortUtf8(bytes, start, end);
  // What is decoded by hand is the same in both forms, and so is ASCII.
  if (short !== undefined && (end - start <= BY_HAND_TO || short.length === end - start)) return short;
  const text = short ?? decodeRange(bytes, start, end, 'utf-8');
  // Where the two forms differ, UTF-8 gives one of these.
  return /[\ud800-\udfff\ufffd]/.test(text) ? decodeUnitByUnit(bytes.subarray(start, end)) : text;
}
