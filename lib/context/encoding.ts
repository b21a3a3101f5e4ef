import { findBom, mayBecomeBom } from '../core/text/bom.js';
import { resolveCharset, type Charset } from '../core/text/charset.js';
import { JsonEncoding } from './settings.js';

/** The charset of a document, and the length of its BOM. */
type Detection = [charset: Charset, bomLength: number];

/** The `JsonEncoding` that is `charset`, if there is one. */
export function jsonEncodingOf(charset: Charset | undefined): JsonEncoding | null {
  return Object.values(JsonEncoding).find((name) => resolveCharset(name) === charset) ?? null;
}

/**
 * Tells the encoding from the first bytes, or gives nothing while `more` of them could change the answer. A BOM comes
 * before the `named` encoding, and that before the zeros around the first character, which in JSON is ASCII.
 */
export function detectCharset(head: Uint8Array, named: Charset | undefined, more: boolean): Detection | undefined {
  const settled = head.length >= 4 || (!mayBecomeBom(head) && (named || (head[0] && head[1])));
  if (more && !settled) return undefined;
  const bom = findBom(head);
  if (bom) return [bom.charset, bom.length];
  if (named) return [withByteOrder(named), 0];
  const [first, second, third, fourth] = head;
  if (first === 0 && head.length > 1) return [second === 0 && head.length > 3 ? 'utf-32be' : 'utf-16be', 0];
  if (second === 0) return [third === 0 && fourth === 0 ? 'utf-32le' : 'utf-16le', 0];
  return ['utf-8', 0];
}

/** Without a BOM, UTF-16 and UTF-32 of no stated order are big-endian. */
function withByteOrder(charset: Charset): Charset {
  return /^utf-\d\d$/.test(charset) ? `${charset}be` : charset.replace('-bom', '');
}
