import { copyOf, type Bytes } from '../bytes.js';
import { CharacterCodingException, UnsupportedEncodingException } from '../errors.js';
import { startsWithBom } from './bom.js';
import { isLittleEndian, unitSize, type Charset } from './charset.js';

// Each `put` function encodes a text at `start`, where there is room for the worst case, and returns where it ends.

/** Up to here, encoding by hand is quicker than a call to `TextEncoder`. */
export const SHORT_ENCODE = 64;
const NOT_ASCII = /[\x80-\u{10ffff}]/u;

let encoder: TextEncoder | undefined;

function unmappablePattern(charset: Charset): RegExp {
  if (charset.startsWith('utf-')) return /\p{Cs}/u;
  if (charset === 'iso-8859-1') return /[\u0100-\u{10ffff}]/u;
  if (charset === 'us-ascii') return NOT_ASCII;
  throw new UnsupportedEncodingException(`${charset} can only be read; write UTF-8, -16, -32, ISO-8859-1 or US-ASCII`);
}

/** Throws if `charset` cannot be written, or has no encoding for a character of `text`. */
export function checkEncodable(text: string, charset: Charset): void {
  const unmappable = unmappablePattern(charset).exec(text);
  if (unmappable) {
    const point = text.codePointAt(unmappable.index)?.toString(16).toUpperCase().padStart(4, '0');
    throw new CharacterCodingException(
      `U+${point} at index ${unmappable.index} has no encoding in ${charset}; replace it or use another charset`,
    );
  }
}

/** Puts the low byte of each code unit. */
export function putLowBytes(text: string, bytes: Uint8Array, start: number): number {
  const { length } = text;
  for (let i = 0; i < length; i++) bytes[start + i] = text.charCodeAt(i);
  return start + length;
}

/** Puts each code unit as two bytes, lone surrogates included. */
export function putUtf16(text: string, bytes: Uint8Array, start: number, littleEndian = false): number {
  const { length } = text;
  const [high, low] = littleEndian ? [start + 1, start] : [start, start + 1];
  for (let i = 0; i < length; i++) {
    const unit = text.charCodeAt(i);
    bytes[high + 2 * i] = unit >> 8;
    bytes[low + 2 * i] = unit;
  }
  return start + 2 * length;
}

function putUtf32(text: string, bytes: Uint8Array, start: number, littleEndian: boolean): number {
  let at = start;
  for (const character of text) {
    const point = character.codePointAt(0) ?? 0;
    for (let i = 0; i < 4; i++) bytes[at++] = point >> (8 * (littleEndian ? i : 3 - i));
  }
  return at;
}

function putUtf8Natively(text: string, bytes: Uint8Array, start: number): number {
  // It answers at once for most strings, where the pattern would look at every unit.
  if (!(text as { isWellFormed?(): boolean }).isWellFormed?.()) checkEncodable(text, 'utf-8');
  return start + (encoder ??= new TextEncoder()).encodeInto(text, bytes.subarray(start)).written;
}

/** Puts the units from `from` on, where those before it were ASCII and have been put. */
function putBeyondAscii(text: string, bytes: Uint8Array, start: number, from: number): number {
  let at = start + from;
  for (let i = from; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x80) bytes[at++] = unit;
    else if (unit >> 11 === 0x1b) return putUtf8Natively(text, bytes.fill(0, start, at), start);
    else {
      if (unit > 0x7ff) bytes[at++] = 0xe0 | (unit >> 12);
      bytes[at++] = (unit > 0x7ff ? 0x80 : 0xc0) | ((unit >> 6) & 0x3f);
      bytes[at++] = 0x80 | (unit & 0x3f);
    }
  }
  return at;
}

/** Puts `text` in UTF-8. A lone surrogate throws, and leaves zeros where the units before it were put. */
export function putUtf8(text: string, bytes: Uint8Array, start: number): number {
  const { length } = text;
  if (length > SHORT_ENCODE) return putUtf8Natively(text, bytes, start);
  let i = 0;
  for (let unit; i < length && (unit = text.charCodeAt(i)) < 0x80; i++) bytes[start + i] = unit;
  return i < length ? putBeyondAscii(text, bytes, start, i) : start + length;
}

/** The most bytes that `text` can take in `charset`. */
export function roomForText(text: string, charset: Charset): number {
  return text.length * (charset === 'utf-8' ? 3 : unitSize(charset));
}

/** Puts `text` in `charset`, or throws if a character has no encoding. */
export function putText(text: string, bytes: Uint8Array, start: number, charset: Charset): number {
  if (charset === 'utf-8') return putUtf8(text, bytes, start);
  checkEncodable(text, charset);
  const size = unitSize(charset);
  if (size === 1) return putLowBytes(text, bytes, start);
  return (size === 2 ? putUtf16 : putUtf32)(text, bytes, start, isLittleEndian(charset));
}

/** `text` with the BOM that Java puts before UTF-16 of no stated order. Past the start, one would read as a character. */
export function withBom(text: string, charset: Charset, atStart: boolean): string {
  return atStart && text !== '' && startsWithBom(charset) ? `\ufeff${text}` : text;
}

/** The low byte of each code unit. */
export function lowBytes(text: string): Bytes {
  const bytes = new Uint8Array(text.length);
  putLowBytes(text, bytes, 0);
  return bytes;
}

/** Encodes `text` into a new array, or throws if a character has no encoding. */
export function encodeText(text: string, charset: Charset): Bytes {
  const bytes = new Uint8Array(roomForText(text, charset));
  const end = putText(text, bytes, 0, charset);
  return end === bytes.length ? bytes : copyOf(bytes.subarray(0, end));
}
