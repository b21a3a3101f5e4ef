import { checkOptions, checkType } from '../checks.js';
import { CharacterCodingException } from '../errors.js';
import { findBom } from './bom.js';
import { isLittleEndian, resolveCharset, unitSize, type Charset } from './charset.js';
import { createDecoder, decodeAll, type Decoder } from './decode.js';

export const LF = 0x0a;
export const CR = 0x0d;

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

  /** The text of the bytes from `from` to `end`, which start at `position` in the whole text. */
  decode(bytes: Uint8Array, from: number, end: number, position: number): string {
    const line = bytes.subarray(from, end);
    if (position < 2 && this.#fatal && this.unit === 1 && line.subarray(0, 2 - position).includes(0)) {
      throw new CharacterCodingException(
        'The bytes look like UTF-16 with no BOM; name it with the charset option, or pass fatal: false',
      );
    }
    return decodeAll((this.#decoder ??= createDecoder(this.charset, this.#fatal)), line);
  }
}
