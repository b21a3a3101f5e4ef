import { bytesOf, concat, copyOfRange, copyRange, EMPTY, isByteInput, targetOf } from '../core/bytes.js';
import type { ByteInput, Bytes, ByteTarget } from '../core/bytes.js';
import { checkInteger, wrongType } from '../core/checks.js';
import { Cursor, NO_CURSOR } from '../core/cursor.js';
import { DataInput, type Ahead } from '../core/data-input.js';
import { DelimiterSearch, type Delimiter, type ReadUntilOptions } from '../core/delimiter-search.js';
import { endOfInput } from '../core/errors.js';
import { InputStream } from '../core/input-stream.js';
import { definePosition, mixIn } from '../core/mix-in.js';
import { overridesNothing } from '../core/overrides.js';
import { cursor, fork, handOver, isPlain, nextChunk, savepoint } from '../core/symbols.js';
import { joinStrings, stringOfUnits } from '../core/text/strings.js';
import { ByteArrayInputStream, forkOf } from './byte-array-input-stream.js';

const LF = 0x0a;
const CR = 0x0d;

/** In an array of up to this length, copying each number out costs less than making a view of it. */
const SMALL_FRAME = 128;

/** Holds a number that has no view, for the moment until it is decoded. */
const gathered = new Cursor([new Uint8Array(8)]);
gathered.openView();

/** Stores `byte` at `index`, in a longer copy of `bytes` if that is full. */
function withByte(bytes: Bytes, index: number, byte: number): Bytes {
  const roomy = index < bytes.length ? bytes : concat([bytes, new Uint8Array(index + 64)]);
  roomy[index] = byte;
  return roomy;
}

/** The typed reads and the position of a {@link DataInputStream}. */
export interface DataInputStream extends DataInput {
  /** How many bytes have been consumed through this reader, from 0. `reset()` moves it back. */
  readonly position: number;
}

/**
 * Reads Java's binary forms of numbers and strings from a synchronous source. Numbers are big-endian, and each has a
 * little-endian twin. A read that meets the end takes what is left and throws `EOFException`, as in Java.
 *
 * @example
 * const input = new DataInputStream(bytes);
 * const id = input.readInt();
 * const name = input.readVarString();
 */
export class DataInputStream extends InputStream {
  // Hot fields: see docs/architecture.md.
  /** @internal */
  declare _direct: Cursor;
  /**
   * False while nothing else can move the cursor, which then tells the position. Counting takes a tenth of the time of
   * reading a number.
   * @internal
   */
  declare _counts: boolean;
  /** @internal */
  declare _consumed: number;

  /** Over bytes it is made on demand, since a reader of one small frame never needs it. */
  #given: InputStream | undefined;
  /** The byte that `readLine` found after a CR and could not put back, or -1. It has passed `readInto` already. */
  #lookahead = -1;
  #atMark: { consumed: number; lookahead: number; cursor: number | undefined } | undefined;

  static {
    mixIn(this, DataInput);
    definePosition(this.prototype, function () {
      return this._position();
    });
  }

  /** Reads from `source` and shares its position. Bytes are read in place. */
  constructor(source: InputStream | ByteInput) {
    super();
    // A subclass's fields are not there yet. For the rest the cursor is opened now, so that a loop over one array never
    // takes the slow way, and compiles without it.
    const plain = new.target === DataInputStream;
    let at = NO_CURSOR;
    if (source instanceof InputStream) {
      this.#given = source;
      if (plain && this[isPlain]()) at = this[cursor]() ?? at;
    } else if (!isByteInput(source)) {
      throw wrongType('source', 'an InputStream or bytes (for a live stream, use BufferedInputStream)', source);
    } else if (plain) at = new Cursor([bytesOf('source', source)]);
    else this.#given = new ByteArrayInputStream(source);
    this._direct = at;
    this._counts = this.#given !== undefined;
    this._consumed = 0;
    if (at.bytes.length > SMALL_FRAME) at.openView();
  }

  get #source(): InputStream {
    if (this.#given) return this.#given;
    // A source takes the place where it starts for its mark.
    const { position } = this._direct;
    this._direct.position = 0;
    this.#given = new ByteArrayInputStream(this._direct);
    this._direct.position = position;
    return this.#given;
  }

  protected readInto(target: Uint8Array): number {
    return this.#source.read(target);
  }

  /** Reads one byte: 0 to 255, or -1 at the end. */
  override read(): number;
  /** Reads into `target`, or into `length` bytes of it from `offset`. Returns the count, or -1 at the end. */
  override read(target: ByteTarget, offset?: number, length?: number): number;
  override read(target?: ByteTarget, offset?: number, length?: number): number {
    const single = target === undefined && offset === undefined;
    const ahead = this.#lookahead;
    let result = ahead;
    if (ahead < 0) result = this.#readBehindLookahead(target, offset, length);
    else {
      if (!single) {
        const view = targetOf('target', target, offset, length);
        if (view.length === 0) return 0;
        view[0] = ahead;
        result = 1;
      }
      this.#lookahead = -1;
    }
    if (result >= 0) this._consumed += single ? 1 : result;
    return result;
  }

  /** Fills `target`, or `length` bytes of it from `offset`, or throws `EOFException`. */
  readFully(target: ByteTarget, offset?: number, length?: number): void {
    const count = this.readNBytes(target, offset, length);
    const wanted = length ?? targetOf('target', target, offset).length;
    if (count < wanted) throw endOfInput(wanted, count);
  }

  /** Passes over up to `count` bytes, fewer only at the end, and returns how many. */
  skipBytes(count: number): number {
    checkInteger('count', count, -Infinity);
    let skipped = 0;
    for (let step = 1; skipped < count && step > 0; skipped += step) step = this.skip(count - skipped);
    return skipped;
  }

  /** Reads a string from `input`: Java's static form of `readUTF`. */
  static readUTF(input: DataInputStream): string {
    return input.readUTF();
  }

  /**
   * Reads up to and including the first delimiter. The end of the input is an `EOFException`, and more than `maxLength`
   * bytes are a `LimitExceededException`.
   */
  readUntil(delimiter: Delimiter, options?: ReadUntilOptions): Bytes {
    const search = new DelimiterSearch(delimiter, options);
    const direct = this.#openDirect();
    if (direct === NO_CURSOR) {
      // Such a source cannot take a byte back, so it is asked for one at a time.
      for (let bytes = EMPTY, byte; (byte = this.read()) >= 0;) {
        const { length } = search;
        bytes = withByte(bytes, length, byte);
        if (search.find(bytes, length, length + 1)) return copyOfRange(bytes, 0, length + 1);
      }
    } else {
      for (let at = direct, count; (count = at.run()) > 0; at.index += count) {
        if (search.find(at.bytes, at.index, at.index + count)) return this[nextChunk](search.length) as Bytes;
        if (at === direct) at = direct.clone();
      }
      this.skip(search.length);
    }
    throw search.notFound();
  }

  /**
   * Reads up to LF, CRLF or CR, or gives `null` at the end. Each byte becomes one character, as in Java, so this is for
   * ASCII headers in binary data. For text, use `BufferedInputStream`.
   */
  readLine(): string | null {
    const { bytes, index } = this.#openDirect();
    let end = index;
    while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR) end++;
    this._bytesAhead(end - index).pass(end - index);
    const head = stringOfUnits(bytes, index, end);
    // Whatever does not stand in that array comes a byte at a time.
    let rest = EMPTY;
    let length = 0;
    let byte: number;
    while ((byte = this.read()) >= 0 && byte !== LF && byte !== CR) rest = withByte(rest, length++, byte);
    if (byte === CR) this.#dropLineFeed();
    if (length > 0) return joinStrings(head, stringOfUnits(rest, 0, length));
    return byte < 0 && head === '' ? null : head;
  }

  override skip(count: number): number {
    if (this.#lookahead >= 0 || !overridesNothing(this, DataInputStream.prototype)) return super.skip(count);
    const skipped = this.#source.skip(count);
    this._consumed += skipped;
    return skipped;
  }

  override available(): number {
    return this.#source.available() + (this.#lookahead < 0 ? 0 : 1);
  }

  override markSupported(): boolean {
    return this.#source.markSupported();
  }

  override mark(readLimit?: number): void {
    this.#source.mark(readLimit);
    this.#atMark = { consumed: this._consumed, lookahead: this.#lookahead, cursor: this[cursor]()?.position };
  }

  /** Returns to the source's mark. Over a `ByteArrayInputStream`, a `.readable` that is under way forks, as its own does. */
  override reset(): void {
    const at = this[cursor]();
    const before = at?.position ?? 0;
    this[handOver]();
    this.#source.reset();
    // The source's mark may be one that was not set through this reader.
    const mark = this.#atMark?.cursor === at?.position ? this.#atMark : undefined;
    const distance = at ? before - at.position - (this.#lookahead < 0 ? 0 : 1) : Infinity;
    this._consumed = mark?.consumed ?? Math.max(this._consumed - distance, 0);
    this.#lookahead = mark?.lookahead ?? -1;
  }

  /** Closes the source. */
  override close(): void {
    this.#source.close();
  }

  /** @internal */
  _position(): number {
    return this._counts ? this._consumed : this._direct.position;
  }

  /** @internal */
  _bytesAhead(size: number): Ahead {
    const at = this._direct;
    if (at.index + size > at.bytes.length) return this._gatherBytes(size);
    if (this._counts) this._consumed += size;
    return at;
  }

  /** @internal */
  _numberAhead(size: number): Ahead {
    const at = this._direct;
    if (((at.index + size) | 0) > at.viewEnd) return this._gatherNumber(size);
    if (this._counts) this._consumed += size;
    return at;
  }

  /** @internal */
  _gatherBytes(size: number): Ahead {
    if (this.#openDirect().run() >= size) return this._bytesAhead(size);
    const bytes = this.readNBytes(size);
    if (bytes.length < size) throw endOfInput(size, bytes.length);
    return new Cursor([bytes]);
  }

  /** @internal */
  _gatherNumber(size: number): Ahead {
    const at = this._bytesAhead(size);
    if (at === this._direct && at.bytes.length > SMALL_FRAME) {
      this._direct.openView();
      return at;
    }
    copyRange(at.bytes, at.pass(size), size, gathered.bytes, (gathered.index = 0));
    return gathered;
  }

  /** @internal */
  override [nextChunk](max: number): Bytes | null {
    const at = this._direct;
    if (at.index + max <= at.bytes.length && overridesNothing(this, DataInputStream.prototype)) {
      return copyOfRange(at.bytes, this._bytesAhead(max).pass(max), max);
    }
    const before = this._consumed;
    const chunk = super[nextChunk](max);
    this._consumed = before + (chunk?.length ?? 0);
    return chunk;
  }

  /** @internal */
  override [isPlain](): boolean {
    const source = this.#given;
    // Another DataInputStream has to count what is read.
    const direct = !source || (source instanceof ByteArrayInputStream && source[isPlain]());
    return direct && overridesNothing(this, DataInputStream.prototype);
  }

  /** @internal */
  override [cursor](): Cursor | undefined {
    return this.#given ? this.#given[cursor]() : this._direct;
  }

  /** @internal */
  override [savepoint](): () => void {
    const restore = this.#source[savepoint]();
    if (!this[cursor]()) return restore;
    const state = [this._consumed, this.#lookahead];
    return () => {
      restore();
      [this._consumed, this.#lookahead] = state;
    };
  }

  /** @internal */
  override [fork](): InputStream | undefined {
    const at = this[cursor]();
    return at && forkOf(this, at);
  }

  #openDirect(): Cursor {
    if (this._direct === NO_CURSOR && this[isPlain]()) this._direct = this[cursor]() ?? NO_CURSOR;
    return this._direct;
  }

  #readBehindLookahead(target?: ByteTarget, offset?: number, length?: number): number {
    return overridesNothing(this, DataInputStream.prototype)
      ? this.#source.read(target as ByteTarget, offset, length)
      : super.read(target as ByteTarget, offset, length);
  }

  #dropLineFeed(): void {
    const direct = this._direct;
    if (direct === NO_CURSOR) this.#lookahead = this.#readBehindLookahead();
    if ((direct.run() > 0 ? direct.bytes[direct.index] : this.#lookahead) === LF) this.read();
  }
}
