import type { Bytes } from '../core/bytes.js';
import { findBom } from '../core/text/bom.js';
import { resolveCharset, unitSize } from '../core/text/charset.js';
import { createDecoder, decodeAll, decodeAsJava } from '../core/text/decode.js';
import { lowBytes } from '../core/text/encode.js';
import { stringOfUnits } from '../core/text/strings.js';

/** The media type of the forms that {@link parseUrlEncoded} reads. */
export const URL_ENCODED = 'application/x-www-form-urlencoded';

/** One field of a form or a query. */
export type Field = [name: string, value: string];

const PERCENT = 0x25;
const ESCAPES = /(?:%[\da-f][\da-f])+/gi;

function hexDigit(byte: number): number {
  if (byte >= 0x30 && byte <= 0x39) return byte - 0x30;
  const letter = byte | 0x20;
  return letter >= 0x61 && letter <= 0x66 ? letter - 0x57 : NaN;
}

/** The bytes that `text` stands for, at one character a byte. A `%` that starts no escape stands for itself. */
export function unescaped(text: string): Bytes {
  const bytes = lowBytes(text);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const escape = bytes[at] === PERCENT ? hexDigit(bytes[at + 1]) * 16 + hexDigit(bytes[at + 2]) : NaN;
    bytes[length++] = escape >= 0 ? escape : bytes[at];
    if (escape >= 0) at += 2;
  }
  return bytes.subarray(0, length);
}

/** One at a time, since a form within the size limit can still have millions. */
function* fieldsOf(form: string, decodeField: (field: string) => string): Iterable<Field> {
  for (let from = 0, end; from < form.length; from = end + 1) {
    end = form.indexOf('&', from);
    if (end < 0) end = form.length;
    const pair = form.slice(from, end).replaceAll('+', ' ');
    const equals = pair.indexOf('=');
    if (equals >= 0) yield [decodeField(pair.slice(0, equals)), decodeField(pair.slice(equals + 1))];
    else if (pair) yield [decodeField(pair), ''];
  }
}

/** The fields of a URL-encoded form, in order. `URLSearchParams` would read every charset as UTF-8. */
export function parseUrlEncoded(body: Uint8Array, declared: string | undefined, fatal: boolean): Iterable<Field> {
  const bom = findBom(body);
  const charset = bom?.charset ?? resolveCharset(declared);
  const bytes = body.subarray(bom?.length);
  const decoder = createDecoder(charset, fatal);
  if (unitSize(charset) === 1) {
    // In Shift_JIS one character may be an escape and then a letter, so a field is decoded whole.
    const decodeField = (field: string): string =>
      /[^ -$&-~]/.test(field) ? decodeAll(decoder, unescaped(field)) : field;
    return fieldsOf(stringOfUnits(bytes), decodeField);
  }
  // Either the form itself was saved as UTF-16, or it is ASCII with escapes in UTF-16, as Java's URLEncoder writes it.
  if (bom || bytes.includes(0)) {
    return parseUrlEncoded(new TextEncoder().encode(decodeAll(decoder, bytes)), undefined, fatal);
  }
  const decodeRun = (run: string): string => decodeAsJava(unescaped(run), charset);
  return fieldsOf(stringOfUnits(bytes), (field) => field.replace(ESCAPES, decodeRun));
}
