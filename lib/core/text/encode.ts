import type { Bytes } from '../bytes.js';
import { CharacterCodingException, UnsupportedEncodingException } from '../errors.js';
import { isLittleEndian, unitSize, type Charset } from './charset.js';

/** Up to here, copying ASCII by hand is quicker than a call to `TextEncoder`. */
const SHORT_TEXT = 64;
const NOT_ASCII = /[\x80-\u{10ffff}]/u;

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

/** The low byte of each code unit. */
export function lowBytes(text: string): Bytes {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Each code unit as two bytes, lone surrogates included. */
export function utf16Bytes(text: string, littleEndian = false): Bytes {
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let i = 0; i < text.length; i++) view.setUint16(i * 2, text.charCodeAt(i), littleEndian);
  return new Uint8Array(view.buffer);
}

function utf32Bytes(text: string, littleEndian: boolean): Bytes {
  const view = new DataView(new ArrayBuffer(text.length * 4));
  let at = 0;
  for (const character of text) {
    view.setUint32(at, character.codePointAt(0) ?? 0, littleEndian);
    at += 4;
  }
  return new Uint8Array(view.buffer, 0, at);
}

/**
 * Encodes `text`, or throws if a character has no encoding. At the start of an output, UTF-16 of no stated order gets
 * a BOM, as in Java; further on, one would read as a character.
 */
export function encodeText(text: string, charset: Charset, atStart = false): Bytes {
  checkEncodable(text, charset);
  const size = unitSize(charset);
  if (size === 4) return utf32Bytes(text, isLittleEndian(charset));
  if (size === 2) {
    const marked = atStart && text !== '' && !/[bl]e$/.test(charset);
    return utf16Bytes(marked ? `\ufeff${text}` : text, isLittleEndian(charset));
  }
  const oneByteEach = charset !== 'utf-8' || (text.length <= SHORT_TEXT && !NOT_ASCII.test(text));
  return oneByteEach ? lowBytes(text) : new TextEncoder().encode(text);
}
