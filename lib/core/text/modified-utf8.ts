import type { Bytes } from '../bytes.js';
import { UTFDataFormatException } from '../errors.js';
import { stringOfUnits } from './strings.js';

// Java's own form of UTF-8 encodes each UTF-16 unit by itself, and U+0000 as two bytes, so that no byte is zero.

const MAX_LENGTH = 0xffff;

function encodedSize(unit: number): number {
  if (unit > 0x7ff) return 3;
  return unit > 0x7f || unit === 0 ? 2 : 1;
}

/** `text` in modified UTF-8, behind its length in two bytes. */
export function encodeModifiedUtf8(text: string): Bytes {
  let length = 0;
  for (let i = 0; i < text.length && length <= MAX_LENGTH; i++) length += encodedSize(text.charCodeAt(i));
  if (length > MAX_LENGTH) {
    throw new UTFDataFormatException(`${text.length} characters take over ${MAX_LENGTH} bytes; use writeString`);
  }
  const bytes = new Uint8Array(2 + length);
  bytes[0] = length >> 8;
  bytes[1] = length;
  for (let i = 0, at = 2; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    const size = encodedSize(unit);
    if (size === 3) bytes[at++] = 0xe0 | (unit >> 12);
    if (size > 1) bytes[at++] = (size === 3 ? 0x80 : 0xc0) | ((unit >> 6) & 0x3f);
    bytes[at++] = size > 1 ? 0x80 | (unit & 0x3f) : unit;
  }
  return bytes;
}

function malformed(at: number): UTFDataFormatException {
  return new UTFDataFormatException(`Malformed modified UTF-8 at byte ${at}; readUTF reads only what writeUTF wrote`);
}

/** The text of `bytes`, which come without their length. */
export function decodeModifiedUtf8(bytes: Uint8Array): string {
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
