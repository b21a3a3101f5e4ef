import { findBom, mayBecomeBom } from '../core/text/bom.js';
import { resolveCharset } from '../core/text/charset.js';
import { JsonEncoding } from './settings.js';

/** The encoding of a document, and the length of its BOM. */
type Detection = [encoding: JsonEncoding, bomLength: number];

/**
 * Tells the encoding from the first bytes, or gives nothing while `more` of them could change the answer. A BOM comes
 * before the `named` encoding, and that before the zeros around the first character, which in JSON is ASCII.
 */
export function detectEncoding(head: Uint8Array, named: JsonEncoding | null, more: boolean): Detection | undefined {
  const settled = head.length >= 4 || (!mayBecomeBom(head) && (named || (head[0] && head[1])));
  if (more && !settled) return undefined;
  const bom = findBom(head);
  if (bom)
    return [Object.values(JsonEncoding).find((name) => resolveCharset(name) === bom.charset) ?? 'UTF8', bom.length];
  if (named) return [named, 0];
  const [first, second, third, fourth] = head;
  if (first === 0 && head.length > 1) return [second === 0 && head.length > 3 ? 'UTF32_BE' : 'UTF16_BE', 0];
  if (second === 0) return [third === 0 && fourth === 0 ? 'UTF32_LE' : 'UTF16_LE', 0];
  return ['UTF8', 0];
}
