import { concat, copyOf, EMPTY, inPlainMemory } from '../bytes.js';
import { CharacterCodingException } from '../errors.js';
import { findBom, startsWithBom } from './bom.js';
import { isLittleEndian, unitSize, type Charset } from './charset.js';
import { mendDecoder } from './mend-decoder.js';
import { decodeShortUtf8 } from './short-utf8.js';
import { joinStrings, stringOfUnits } from './strings.js';

/** Decodes the next bytes. With `more`, an unfinished character waits for the next call; without, the text ends. */
export type Decoder = (bytes: Uint8Array, more?: boolean) => string;

/** Far below any engine's longest string, since Chromium decodes a longer text to an empty one. */
const BYTES_PER_CALL = 1 << 24;

/** Gives the error for malformed bytes. */
type Malformed = (cause?: unknown) => CharacterCodingException;

function platformDecoder(charset: Charset, fatal: boolean, malformed: Malformed): Decoder {
  const unicode = charset.startsWith('utf-');
  // Chromium carries the state of ISO-2022-JP and EUC-JP from the end of one text into the next.
  const reusable = !charset.includes('jp');
  // Browsers have one decoder for both. Node's for GBK gives private characters for the euro and a hundred more.
  const label = charset.replace('gbk', 'gb18030');
  let kept: TextDecoder | undefined;
  return (given, more = false) => {
    // Browsers refuse shared and resizable memory.
    const bytes = inPlainMemory(given);
    // With ignoreBOM, Node 20 and 22 drop a leading 0xFF from windows-1252.
    const decoder = kept ?? new TextDecoder(label, { fatal, ignoreBOM: unicode });
    kept = more || reusable ? decoder : undefined;
    try {
      if (unicode || more) return decoder.decode(bytes, { stream: more });
      // Unless it is streaming, Node 20 reads windows-1252 as ISO-8859-1.
      return decoder.decode(bytes, { stream: true }) + decoder.decode();
    } catch (cause) {
      // It may have been left in the middle of a character.
      kept = undefined;
      throw malformed(cause);
    }
  };
}

function utf32Decoder(charset: Charset, fatal: boolean, malformed: Malformed): Decoder {
  const littleEndian = isLittleEndian(charset);
  let rest = EMPTY;
  return (chunk, more) => {
    const bytes = concat([rest, chunk]);
    const view = new DataView(bytes.buffer);
    const units = new Uint16Array((bytes.length >> 1) + 1);
    let count = 0;
    let at = 0;
    for (; at < (more ? bytes.length - 3 : bytes.length); at += 4) {
      const point = at + 4 > bytes.length ? Infinity : view.getUint32(at, littleEndian);
      if (fatal && (point > 0x10ffff || point >> 11 === 0x1b)) throw malformed();
      if (point > 0x10ffff) units[count++] = 0xfffd;
      else if (point > 0xffff) {
        units[count++] = 0xd7c0 + (point >> 10);
        units[count++] = 0xdc00 + (point & 0x3ff);
      } else units[count++] = point;
    }
    rest = copyOf(bytes.subarray(at));
    return stringOfUnits(units, 0, count);
  };
}

/**
 * A decoder that gives a BOM no meaning. Malformed input throws if `fatal`, and otherwise becomes U+FFFD. `advice` tells
 * the user of the class at hand what to do about it.
 */
export function createDecoder(
  charset: Charset,
  fatal = false,
  advice = 'name their charset with the charset option, or pass fatal: false',
): Decoder {
  const malformed: Malformed = (cause) =>
    new CharacterCodingException(`The bytes are not valid ${charset}; ${advice}`, { cause });
  const reject = (): string => {
    if (fatal) throw malformed();
    return '\ufffd';
  };
  if (charset === 'iso-8859-1') return (bytes) => stringOfUnits(bytes);
  if (charset === 'us-ascii') return (bytes) => stringOfUnits(bytes).replace(/[\x80-\xff]/g, reject);
  const size = unitSize(charset);
  if (size === 4) return utf32Decoder(charset, fatal, malformed);
  if (size === 2) return platformDecoder(isLittleEndian(charset) ? 'utf-16le' : 'utf-16be', fatal, malformed);
  return mendDecoder(platformDecoder(charset, fatal, malformed), charset, reject);
}

/** Runs a whole text through `decode`, however long it is. */
export function decodeAll(decode: Decoder, bytes: Uint8Array): string {
  if (bytes.length <= BYTES_PER_CALL) return decode(bytes);
  let text = '';
  for (let at = 0; at < bytes.length; at += BYTES_PER_CALL) {
    const end = at + BYTES_PER_CALL;
    text = joinStrings(text, decode(bytes.subarray(at, end), end < bytes.length));
  }
  return text;
}

/** The decoder of the last whole text, since making one costs more than decoding most texts. */
let last: { charset: Charset; advice: string | undefined; decode: Decoder } | undefined;

function decodeWhole(bytes: Uint8Array, charset: Charset, advice: string | undefined): string {
  const used = last?.charset === charset && last.advice === advice ? last : undefined;
  // One that throws is not kept, since it may hold a part of this text.
  last = undefined;
  const current = used ?? { charset, advice, decode: createDecoder(charset, advice !== undefined, advice) };
  const text = decodeAll(current.decode, bytes);
  last = current;
  return text;
}

/** Decodes a range that is a whole text. With `advice`, malformed input throws; without, it becomes U+FFFD. */
export function decodeRange(bytes: Uint8Array, start: number, end: number, charset: Charset, advice?: string): string {
  const short = charset === 'utf-8' ? decodeShortUtf8(bytes, start, end) : undefined;
  return short ?? decodeWhole(bytes.subarray(start, end), charset, advice);
}

/** Decodes as Java's `new String(bytes, charset)` does: a BOM counts only in UTF-32 and in UTF-16 of no stated order. */
export function decodeAsJava(bytes: Uint8Array, charset: Charset, advice?: string): string {
  const marked = startsWithBom(charset) || charset.startsWith('utf-32');
  const bom = marked ? findBom(bytes, charset.replace('le-bom', '')) : undefined;
  return decodeRange(bytes, bom?.length ?? 0, bytes.length, bom?.charset ?? charset, advice);
}
