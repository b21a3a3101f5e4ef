import { checkOptions, checkType } from '../checks.js';
import { CharacterCodingException } from '../errors.js';
import { findBom } from './bom.js';
import { isLittleEndian, resolveCharset, unitSize, type Charset } from './charset.js';
import { createDecoder, decodeAll, type Decoder } from './decode.js';

export const LF = 0x0a;
export const CR = 0x0d;

/** The most bytes that are decoded ahead. A line that is kept keeps the text around it alive. */
const LONGEST_BATCH = 0x4000;

/** How a line reader turns bytes into text. */
export interface TextOptions {
  /** A Java name or a WHATWG label; UTF-8 by default. A leading BOM overrides it. */
  charset?: string | undefined;
  /** Whether malformed input is a `CharacterCodingException`, as it is by default, or becomes U+FFFD. */
  fatal?: boolean | undefined;
}

/**
 * The rules of the line readers, for one text: its charset, where a line ends, and what a line says. It holds no bytes
 * and no position, so its owner may wait for more, go back or seek.
 */
export class LineScanner {
  /** The charset in force. */
  charset: Charset;
  /** The bytes in a code unit, and so in a CR or an LF. */
  unit: number;

  readonly #fatal: boolean;
  #decoder: Decoder | undefined;
  #batchDecoder: Decoder | undefined;
  /** UTF-8 that was decoded ahead, since a call to the decoder costs more than a short line does. */
  #batch = '';
  /** Where the last line that came from the batch ended: in the batch, and in the bytes of the whole text. */
  #batchIndex = 0;
  #batchPosition = 0;

  constructor(options?: TextOptions) {
    const { charset, fatal = true } = checkOptions(options);
    this.unit = unitSize((this.charset = resolveCharset(charset)));
    this.#fatal = checkType('fatal', fatal, 'boolean');
  }

  /** Lets a BOM at the start of the text choose the charset, and returns its length: 0 if there is none. */
  readBom(head: Uint8Array): number {
    const bom = findBom(head);
    if (!bom) return 0;
    this.unit = unitSize((this.charset = bom.charset));
    this.#decoder = undefined;
    return bom.length;
  }

  /** The code unit at `at`, all of whose bytes must be there. */
  unitAt(bytes: Uint8Array, at: number): number {
    const { unit } = this;
    if (unit === 1) return bytes[at];
    const littleEndian = isLittleEndian(this.charset);
    let value = 0;
    for (let i = 0; i < unit; i++) value = (value << 8) | bytes[at + (littleEndian ? unit - 1 - i : i)];
    return value;
  }

  /**
   * The index of the first CR or LF from `from` on. If less than a unit lies between the result and `to`, there is
   * none yet, and the search can go on from the result.
   */
  findEnd(bytes: Uint8Array, from: number, to: number): number {
    const { unit } = this;
    let at = from;
    for (; at + unit <= to; at += unit) {
      const code = unit === 1 ? bytes[at] : this.unitAt(bytes, at);
      if (code <= CR && (code === LF || code === CR)) break;
    }
    return at;
  }

  /**
   * The text of the line from `from` to `end`, which starts at `position` in the whole text. Where `to` is over `end`,
   * the line's CR or LF is at `end`, and the bytes up to `to` may be decoded ahead.
   */
  decode(bytes: Uint8Array, from: number, end: number, position: number, to = end): string {
    if (position < 2) {
      const head = bytes.subarray(from, Math.min(end, from + 2 - position));
      if (this.#fatal && this.unit === 1 && head.includes(0)) {
        throw new CharacterCodingException('The bytes look like UTF-16 with no BOM; name it with the charset option');
      }
    } else if (end < to && end - from < LONGEST_BATCH && this.charset === 'utf-8') {
      const line = this.#fromBatch(bytes, from, end, position, to);
      if (!line.includes('\ufffd')) return line;
    }
    const decoder = this.#decoder ?? createDecoder(this.charset, this.#fatal);
    // A decoder that throws may be left in the middle of a character, so it is kept only if it does not.
    this.#decoder = undefined;
    const line = decodeAll(decoder, bytes.subarray(from, end));
    this.#decoder = decoder;
    return line;
  }

  #fromBatch(bytes: Uint8Array, from: number, end: number, position: number, to: number): string {
    const ending = bytes[end] === LF ? '\n' : '\r';
    const gap = position - this.#batchPosition;
    let batch = this.#batch;
    let start = this.#batchIndex + gap;
    const follows = gap === 1 || (gap === 2 && !(batch.charCodeAt(start - 1) > CR));
    let stop = follows ? batch.indexOf(ending, start) : -1;
    if (stop < 0) {
      // Batches grow only while line follows line, so that lines between binary data cost no more than their length.
      const ahead = follows ? Math.min(2 * batch.length, LONGEST_BATCH) : 0;
      this.#batchDecoder ??= createDecoder('utf-8');
      batch = this.#batch = this.#batchDecoder(bytes.subarray(from, Math.min(to, end + 1 + ahead)));
      stop = batch.indexOf(ending, (start = 0));
    }
    this.#batchIndex = stop;
    this.#batchPosition = position + end - from;
    return batch.slice(start, stop);
  }
}
