import { copyOf } from '../../core/bytes.js';
import { checkType } from '../../core/checks.js';
import { resolveCharset } from '../../core/text/charset.js';
import { createDecoder } from '../../core/text/decode.js';
import { stringOfUnits } from '../../core/text/strings.js';
import { findCodePage, inCodePage } from '../code-pages.js';
import { decodeMs949 } from './ms949.js';

/** Decodes the name of an entry, given whether its header flags it as UTF-8. */
export type NameDecoder = (bytes: Uint8Array, flagged: boolean) => string;

/** Makes the decoder for one archive, given the way to list those of its names that are not flagged and not ASCII. */
export type NameCharset = (doubtfulNames: () => Uint8Array[]) => NameDecoder;

function legacyDecoder(nameCharset: string): (bytes: Uint8Array) => string {
  const page = findCodePage(nameCharset);
  if (page) return (bytes) => inCodePage(page, stringOfUnits(bytes));
  const charset = resolveCharset(nameCharset);
  const decode = createDecoder(charset);
  // Browsers refuse to decode shared and resizable memory.
  return (bytes) => (charset === 'euc-kr' ? decodeMs949(decode, copyOf(bytes)) : decode(copyOf(bytes)));
}

/**
 * A name with no flag is UTF-8 if it is valid as such, and otherwise in code page 437. Short names in other charsets are
 * often valid UTF-8 by chance, so where `nameCharset` is given, one name that is not valid decides for them all.
 */
export function checkNameCharset(nameCharset: unknown): NameCharset {
  const legacy = legacyDecoder(nameCharset === undefined ? 'IBM437' : checkType('nameCharset', nameCharset, 'string'));
  const decodeUtf8 = createDecoder('utf-8');
  const utf8 = (bytes: Uint8Array): string => decodeUtf8(copyOf(bytes));
  const isUtf8 = (bytes: Uint8Array): boolean => {
    const name = utf8(bytes);
    // Malformed bytes and the character U+FFFD both decode to U+FFFD, but only the latter encodes back to itself.
    return !name.includes('\ufffd') || new TextEncoder().encode(name).join() === bytes.join();
  };
  return (doubtfulNames) => {
    let allUtf8: boolean | undefined;
    return (bytes, flagged) => {
      const valid =
        flagged || (nameCharset === undefined ? isUtf8(bytes) : (allUtf8 ??= doubtfulNames().every(isUtf8)));
      return valid ? utf8(bytes) : legacy(bytes);
    };
  };
}
