import { checkInteger, checkRange, checkType, tagOf, wrongType } from '../core/checks.js';
import { CHUNK_SIZE, createReadable } from '../core/streams/readable.js';
import { StreamSlot } from '../core/streams/slot.js';
import { createWritable } from '../core/streams/writable.js';
import { dispose } from '../core/symbols.js';
import { joinStrings, stringOfUnits } from '../core/text/strings.js';
import { BufferRecycler, checkRecycler, type Chars } from '../pool/buffer-recycler.js';
import { BigDecimal } from './big-decimal.js';
import { parseDouble } from './parse-double.js';
import { enforce, type StreamReadConstraints } from './settings.js';
import { safeEnd } from './surrogates.js';

const SEGMENT_SIZE = 1000;
const LARGEST_SEGMENT = 0x2000;
const NO_CHARS: Chars = new Uint16Array(0);

/** Checks a range of a `char[]`, and returns its length. */
function checkChars(chars: unknown, start: unknown, length: unknown): number {
  if (!(chars instanceof Uint16Array) && tagOf(chars) !== 'Uint16Array') {
    throw wrongType('chars', 'a Uint16Array', chars);
  }
  return checkRange((chars as Uint16Array).length, start, length);
}

function copyUnits(text: string, start: number, count: number, target: Uint16Array, at: number): void {
  for (let i = 0; i < count; i++) target[at + i] = text.charCodeAt(start + i);
}

/**
 * Collects the text of one token after another, for a parser. A token that lies whole in the parser's own array is
 * only pointed at; any other is appended, or written into the current segment by hand.
 *
 * @example
 * const text = new TextBuffer();
 * text.resetWithShared(chars, start, length);
 * text.append('.50');
 * const price = text.contentsAsDecimal();
 */
export class TextBuffer {
  readonly #recycler: BufferRecycler | undefined;
  readonly #constraints: StreamReadConstraints | undefined;

  // The content is either a range of `#shared`, or `#head` followed by the start of `#segment`.
  // Finished segments become part of a string, which engines join without copying and store in half the memory.
  #shared: Uint16Array | undefined;
  #sharedStart = 0;
  #head = '';
  #segment = NO_CHARS;
  /** The length of the shared range, or of the content in the segment. */
  #length = 0;
  /** Up to where the segment can be filled with no further thought. It is 0 until `#makeRoom` has looked. */
  #room = 0;
  #afterString = false;
  #isString = false;
  #holdsOldChars = false;

  readonly #readable = new StreamSlot<ReadableStream<string>>();
  readonly #writable = new StreamSlot<WritableStream<string>>();
  /** Makes the current `.readable` take its text now, if it has not yet. */
  #pinReadable: (() => string) | undefined;

  /** Takes its first segment from `recycler`, if there is one, and that segment may then hold old characters. */
  constructor(recycler?: BufferRecycler | null);
  /** @internal */
  constructor(recycler: BufferRecycler | undefined, constraints: StreamReadConstraints);
  constructor(recycler?: BufferRecycler | null, constraints?: StreamReadConstraints) {
    this.#recycler = checkRecycler(recycler);
    this.#constraints = constraints;
  }

  /** Empties the buffer. */
  resetWithEmpty(): void {
    this.#pinReadable?.();
    this.#pinReadable = this.#readable.current = this.#shared = undefined;
    this.#head = '';
    this.#length = this.#room = this.#sharedStart = 0;
    this.#isString = false;
    this.#holdsOldChars = true;
  }

  /** Makes a range of `chars` the content, in place. It is copied when something is appended. */
  resetWithShared(chars: Uint16Array, start = 0, length?: number): void {
    const count = this.#resetFor(checkChars(chars, start, length));
    this.#shared = chars;
    this.#sharedStart = start;
    this.#length = count;
  }

  /** Makes a copy of a range of `chars` the content. */
  resetWithCopy(chars: Uint16Array, start?: number, length?: number): void {
    this.resetWithShared(chars, start, length);
    this.ensureNotShared();
  }

  /** Makes `text` the content. */
  resetWithString(text: string): void {
    this.#resetFor(checkType('text', text, 'string').length);
    this.#head = text;
    this.#isString = true;
  }

  /** Empties the buffer and gives its segment back to the recycler. The buffer stays usable. */
  releaseBuffers(): void {
    this.resetWithEmpty();
    this.#recycler?.releaseCharBuffer(BufferRecycler.CHAR_TEXT_BUFFER, this.#segment);
    this.#segment = NO_CHARS;
  }

  /** Copies shared content, so that the caller's array may change. */
  ensureNotShared(): void {
    const shared = this.#shared;
    if (!shared) return;
    const [start, count] = [this.#sharedStart, this.#length];
    checkChars(shared, start, count);
    this.#shared = undefined;
    this.#length = this.#sharedStart = 0;
    this.append(shared, start, count);
  }

  /** Appends a character, a string or an array of code units, or `length` units of it from `start`. */
  append(text: string | Uint16Array, start?: number, length?: number): void {
    if (typeof text !== 'string') return this.#appendRange(text, start ?? 0, checkChars(text, start, length));
    const whole = start === undefined && length === undefined;
    if (whole && text.length === 1 && this.#length < this.#room) this.#segment[this.#length++] = text.charCodeAt(0);
    else this.#appendRange(text, start ?? 0, whole ? text.length : checkRange(text.length, start, length));
  }

  /** How many UTF-16 units the content has. */
  size(): number {
    return this.#head.length + this.#length;
  }

  /** False while the content is the very string that {@link resetWithString} was given. */
  hasTextAsCharacters(): boolean {
    return !this.#isString;
  }

  /** An array that has the content from {@link getTextOffset} on: the shared one, or else a copy. */
  getTextBuffer(): Uint16Array {
    return this.#shared ?? this.contentsAsArray();
  }

  /** Where the content starts in {@link getTextBuffer}. */
  getTextOffset(): number {
    return this.#sharedStart;
  }

  /** The content. */
  contentsAsString(): string {
    if (this.#length === 0) return this.#head;
    const start = this.#sharedStart;
    return joinStrings(this.#head, stringOfUnits(this.#tail(), start, start + this.#length));
  }

  /** A copy of the content. */
  contentsAsArray(): Chars {
    const chars = new Uint16Array(this.size());
    copyUnits(this.#head, 0, this.#head.length, chars, 0);
    chars.set(this.#tail().subarray(this.#sharedStart, this.#sharedStart + this.#length), this.#head.length);
    return chars;
  }

  /** The content as an exact number, or a `NumberFormatException`. */
  contentsAsDecimal(): BigDecimal {
    return new BigDecimal(this.#numberText());
  }

  /** The content as the nearest double, by Java's grammar, or a `NumberFormatException`. */
  contentsAsDouble(): number {
    return parseDouble(this.#numberText());
  }

  /** The content. */
  toString(): string {
    return this.contentsAsString();
  }

  /** The segment to fill by hand, from {@link getCurrentSegmentSize} on. There is room for at least one unit. */
  getCurrentSegment(): Chars {
    this.#openSegment();
    if (this.#length === this.#segment.length) return this.finishCurrentSegment();
    if (this.#holdsOldChars && !this.#recycler) this.#segment.fill(0, this.#length);
    this.#holdsOldChars = false;
    return this.#segment;
  }

  /** Empties the buffer, and returns the segment to fill by hand. */
  emptyAndGetCurrentSegment(): Chars {
    this.resetWithEmpty();
    if (this.#segment.length > LARGEST_SEGMENT && !this.#recycler) this.#segment = NO_CHARS;
    return this.getCurrentSegment();
  }

  /** How much of the current segment is content. */
  getCurrentSegmentSize(): number {
    this.#openSegment();
    return this.#length;
  }

  /** Says how much of the current segment is content. */
  setCurrentLength(length: number): void {
    this.#openSegment();
    this.#checkSize(this.#head.length + checkInteger('length', length, 0, this.#segment.length));
    this.#length = length;
  }

  /** Counts all of the current segment as content, and returns the next one to fill. */
  finishCurrentSegment(): Chars {
    this.#openSegment();
    const { length } = this.#segment;
    this.setCurrentLength(length);
    this.#flush('');
    this.#holdsOldChars = false;
    return (this.#segment = new Uint16Array(Math.min(length * 2, LARGEST_SEGMENT)));
  }

  /** Replaces the current segment with a longer one that starts with the same units, and returns it. */
  expandCurrentSegment(): Chars {
    this.#openSegment();
    this.#holdsOldChars = false;
    const old = this.#segment;
    this.#checkSize(this.#head.length + old.length);
    (this.#segment = new Uint16Array(old.length + (old.length >> 1))).set(old);
    return this.#segment;
  }

  /**
   * The content as of the first read, or of a reset if that comes sooner, in chunks that never split a surrogate pair.
   * Reading leaves the buffer as it is.
   */
  get readable(): ReadableStream<string> {
    return this.#readable.get((end) => {
      let rest: string | undefined;
      const pin = (this.#pinReadable = () => (rest ??= this.contentsAsString()));
      const next = (): string | null => {
        const text = pin();
        const cut = text.length > CHUNK_SIZE ? safeEnd(text, CHUNK_SIZE) : text.length;
        rest = text.slice(cut);
        return text.slice(0, cut) || null;
      };
      return createReadable({ next, end });
    });
  }

  /** A stream of strings to append. Once it has been closed or aborted, the property gives a new one. */
  get writable(): WritableStream<string> {
    return this.#writable.get((end) =>
      createWritable({ write: (chunk) => this.append(checkType('A chunk', chunk, 'string')), end }),
    );
  }

  /** Calls {@link releaseBuffers}, for `using`. */
  [dispose](): void {
    this.releaseBuffers();
  }

  #appendRange(text: string | Uint16Array, start: number, count: number): void {
    const end = start + count;
    // Joining strings copies nothing, but a run of single characters is far quicker in the segment.
    const joins = typeof text === 'string' && this.#length === 0 && !this.#shared && (count > 1 || this.#afterString);
    this.#afterString = count > 1;
    if (joins) this.#checkSize(this.#head.length + count);
    else if (this.#length + count > this.#room) this.#makeRoom(count);
    if (joins || this.#length + count > this.#room) {
      return this.#flush(typeof text === 'string' ? text.slice(start, end) : stringOfUnits(text, start, end));
    }
    if (typeof text === 'string') copyUnits(text, start, count, this.#segment, this.#length);
    else this.#segment.set(text.subarray(start, end), this.#length);
    this.#length += count;
  }

  /** Checks that `count` more units are allowed, and readies a segment of this buffer's own. */
  #makeRoom(count: number): void {
    this.#checkSize(this.size() + count);
    this.ensureNotShared();
    if (this.#segment.length === 0) {
      this.#segment =
        this.#recycler?.allocCharBuffer(BufferRecycler.CHAR_TEXT_BUFFER, SEGMENT_SIZE) ?? new Uint16Array(SEGMENT_SIZE);
    }
    this.#room = Math.min(this.#segment.length, (this.#constraints?.maxStringLength ?? Infinity) - this.#head.length);
    this.#isString = false;
  }

  /** Readies the segment to be filled by hand. As in Jackson, it then has all of a content that fits it. */
  #openSegment(): void {
    this.#makeRoom(0);
    const head = this.#head;
    if (head === '' || this.size() >= SEGMENT_SIZE) return;
    this.#segment.copyWithin(head.length, 0, this.#length);
    copyUnits(head, 0, head.length, this.#segment, 0);
    this.#length += head.length;
    this.#head = '';
  }

  /** Moves the segment's content, and then `more`, to the head. */
  #flush(more: string): void {
    this.#head = joinStrings(this.contentsAsString(), more);
    this.#length = this.#room = 0;
    this.#isString = false;
    this.#holdsOldChars = true;
  }

  /** The array that has the content behind the head. The check catches one that was detached. */
  #tail(): Uint16Array {
    const chars = this.#shared ?? this.#segment;
    checkRange(chars.length, this.#sharedStart, this.#length);
    return chars;
  }

  #resetFor(size: number): number {
    this.#checkSize(size);
    this.resetWithEmpty();
    return size;
  }

  #checkSize(size: number): void {
    if (this.#constraints) enforce(this.#constraints, 'maxStringLength', size);
  }

  #numberText(): string {
    if (this.#constraints) enforce(this.#constraints, 'maxNumberLength', this.size());
    return this.contentsAsString();
  }
}
