import { checkLimit } from '../core/checks.js';
import { limitExceeded } from '../core/errors.js';
import { mayBecomeBom } from '../core/text/bom.js';
import { createDecoder } from '../core/text/decode.js';
import { CR, LF, LineScanner, type TextOptions } from '../core/text/line-scanner.js';
import type { ReadBuffer } from './read-buffer.js';

/** How a `BufferedInputStream` reads lines. */
export interface LineOptions extends TextOptions {
  /** The most bytes in a line, not counting its end; 16 MiB by default. */
  maxLineLength?: number | undefined;
}

/** Up to this many bytes, decoding ahead gains nothing. */
const SHORTEST_BATCH = 0x100;

/** The most bytes that are decoded ahead. A line that is kept keeps the text around it alive. */
const LONGEST_BATCH = 0x4000;

/** Takes lines out of the buffer of one stream. */
export class LineReader {
  readonly maxLength: number;
  readonly #scanner: LineScanner;
  /** Where the next line is expected. What follows is known of that line alone, and is void if the buffer is elsewhere. */
  #position = 0;
  /** How much of the line has no end, so that one which comes in tiny chunks is searched only once. */
  #searched = 0;
  /** The next lines of UTF-8, last first. They are decoded together, since a call costs more than a short line. */
  #batch: string[] = [];
  /** It grows only while line follows line, so that lines between binary data cost no more than their length. */
  #batchSize = 0;
  /** In Node, a streaming decode is twice as quick for such text, and five times as slow for ASCII. */
  #beyondAscii = false;

  constructor(options?: LineOptions) {
    this.#scanner = new LineScanner(options);
    this.maxLength = checkLimit('maxLineLength', options?.maxLineLength, 16 << 20);
  }

  /** The next line, `null` at the end, or `undefined` if its end has yet to arrive. Only a result consumes bytes. */
  take(buffer: ReadBuffer): string | null | undefined {
    if (buffer.position !== this.#position) this.#batch.length = this.#batchSize = this.#searched = 0;
    const line = this.#batch.pop() ?? this.#decodeAhead(buffer);
    if (line === undefined) return this.#scan(buffer);
    // A line has at least as many bytes as characters, and the end of this one is known to be there.
    let end = buffer.index + line.length;
    const { bytes } = buffer;
    while (bytes[end] !== LF && bytes[end] !== CR) end++;
    this.#pass(buffer, end + 1, bytes[end]);
    return line;
  }

  #scan(buffer: ReadBuffer): string | null | undefined {
    const scanner = this.#scanner;
    const { bytes, index, ended, available } = buffer;
    const to = index + available;
    let position = (this.#position = buffer.position);
    let from = index;
    if (position === 0) {
      const head = buffer.peek(available);
      if (!ended && mayBecomeBom(head)) return;
      from += position = scanner.readBom(head);
    }
    const end = scanner.findEnd(bytes, from + this.#searched, to);
    const length = (this.#searched = end - from);
    if (length > this.maxLength) throw limitExceeded('maxLineLength', this.maxLength, length);
    const terminated = end + scanner.unit <= to;
    if (!terminated && !ended) return;
    const line = from < to ? scanner.decode(bytes, from, terminated ? end : to, position) : null;
    this.#pass(buffer, terminated ? end + scanner.unit : to, terminated ? scanner.unitAt(bytes, end) : LF);
    this.#searched = 0;
    this.#batchSize += length + 1;
    return line;
  }

  /** Consumes a line up to the index `next`. */
  #pass(buffer: ReadBuffer, next: number, ending: number): void {
    buffer.pass(next - buffer.index);
    if (ending === CR) buffer.dropLineFeed(this.#scanner);
    this.#position = buffer.position;
  }

  /** Fills the batch if that is worth it, and takes its first line. */
  #decodeAhead(buffer: ReadBuffer): string | undefined {
    const size = Math.min(this.#batchSize, LONGEST_BATCH, this.maxLength);
    if (size < SHORTEST_BATCH || this.#searched > 0 || this.#scanner.charset !== 'utf-8') return;
    const bytes = buffer.peek(Math.min(size, buffer.available));
    // Whatever may be malformed is left to the scanner, and so is the unfinished line at the end.
    const [text] = createDecoder('utf-8')(bytes, this.#beyondAscii).split('\ufffd', 1);
    this.#beyondAscii = text.length < bytes.length;
    const lines = (this.#batch = text.split(text.includes('\r') ? /\r\n?|\n/ : '\n'));
    lines.pop();
    this.#batchSize = lines.length > 0 ? 2 * size : size >> 1;
    return lines.reverse().pop();
  }
}
