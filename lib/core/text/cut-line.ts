import { concat, EMPTY } from '../bytes.js';
import { createDecoder } from './decode.js';
import { CR, LF, type LineScanner } from './line-scanner.js';

/** No charset has a longer character. */
const LONGEST_CHARACTER = 4;

const ESC = 0x1b;
const ESCAPE_LENGTH = 3;

/** A line, or `null` at the end of the text, and the position after it. */
export interface CutLine {
  line: string | null;
  next: number;
}

/** ISO-2022-JP shifts between character sets within a line, so the rest of a line needs the escape that is in force. */
function escapeInForce({ charset }: LineScanner, text: Uint8Array, from: number): Uint8Array {
  if (charset !== 'iso-2022-jp' || text[from] === ESC) return EMPTY;
  const at = text.subarray(0, from).findLastIndex((byte) => byte === ESC || byte === LF || byte === CR);
  return text[at] === ESC ? text.subarray(at, at + ESCAPE_LENGTH) : EMPTY;
}

/** The last place up to `limit` that lies between characters, or the first after it if one character is too long. */
function findCut(
  { charset, unit }: LineScanner,
  escape: Uint8Array,
  text: Uint8Array,
  from: number,
  limit: number,
): number {
  // Only a decoder can tell: in Shift_JIS and its like, the same byte may start a character or end one.
  const isBetweenCharacters = (at: number): boolean => {
    const decode = createDecoder(charset);
    decode(escape, true);
    decode(text.subarray(from, at), true);
    return decode(EMPTY) === '';
  };
  const last = limit - ((limit - from) % unit);
  for (let at = last; at > Math.max(from, last - LONGEST_CHARACTER); at -= unit) {
    if (isBetweenCharacters(at)) return at;
  }
  for (let at = last + unit; at <= from + LONGEST_CHARACTER; at += unit) {
    if (at >= text.length || isBetweenCharacters(at)) return Math.min(at, text.length);
  }
  // The bytes are malformed, and will be so wherever they are cut.
  return Math.max(last, from + unit);
}

/**
 * Reads the line at `position` of a text that is all in memory. One of over `bufferSize` bytes is cut between
 * characters, and its rest is the next line. The BOM chooses the charset wherever the position is, and the LF of a
 * CRLF is passed at once. `scanner` must serve this one text alone.
 */
export function cutLine(scanner: LineScanner, text: Uint8Array, position: number, bufferSize: number): CutLine {
  const from = Math.max(position, scanner.readBom(text));
  if (from >= text.length) return { line: null, next: from };
  const { unit } = scanner;
  const unitAt = (at: number): number => (at + unit <= text.length ? scanner.unitAt(text, at) : -1);
  const endsLine = (at: number): boolean => unitAt(at) === LF || unitAt(at) === CR;

  const escape = escapeInForce(scanner, text, from);
  const limit = from + bufferSize;
  let end = scanner.findEnd(text, from, Math.min(text.length, limit));
  if (!endsLine(end)) end = text.length <= limit ? text.length : findCut(scanner, escape, text, from, limit);
  const bytes = escape.length > 0 ? concat([escape, text.subarray(from, end)]) : text.subarray(from, end);
  const line = scanner.decode(bytes, 0, bytes.length, from);
  if (!endsLine(end)) return { line, next: end };
  return { line, next: end + (unitAt(end) === CR && unitAt(end + unit) === LF ? 2 * unit : unit) };
}
