import { concat, isByteInput, targetOf, type ByteInput, type ByteTarget } from '../core/bytes.js';
import { checkInteger, wrongType } from '../core/checks.js';
import { endOfInput } from '../core/errors.js';
import { InputStream } from '../core/input-stream.js';
import { cursor, handOver } from '../core/symbols.js';
import { decodeModifiedUtf8 } from '../core/text/modified-utf8.js';
import { stringOfUnits } from '../core/text/strings.js';
import { addVarintByte } from '../core/varint.js';
import { Cursor } from '../pool/cursor.js';
import { ByteArrayInputStream } from './byte-array-input-stream.js';

const LF = 0x0a;
const CR = 0x0d;

/** The cursor of a source that has none: it is always at its end, so every read goes the slow way. */
const NO_CURSOR = new Cursor([]);

/** Holds a number that does not stand in one piece, for the moment until it is decoded. */
const gathered = new Cursor([new Uint8Array(8)]);
gathered.openView();

function gather(input: DataInputStream, size: number): Cursor {
  const at = input._cursor;
  if (at.run() >= size) {
    at.openView();
    return at;
  }
  // A user's source may be reading numbers itself, and may keep its target, so it gets an array of its own.
  const bytes = new Uint8Array(size);
  input.readFully(bytes);
  gathered.part.set(bytes);
  gathered.index = 0;
  return gathered;
}

/**
 * Reads Java's binary forms of numbers and strings from a synchronous source. Numbers are big-endian, and each has a
 * little-endian twin. A read that meets the end takes what is left and throws `EOFException`, as in Java.
 *
 * @example
 * const input = new DataInputStream(bytes);
 * const id = input.readInt();
 * const name = input.readUTF();
 */
export class DataInputStream extends InputStream {
  readonly #source: InputStream;
  /**
   * The source's own cursor, or `NO_CURSOR`. See "Hot fields" in docs/architecture.md for why it is declared so.
   * @internal
   */
  declare readonly _cursor: Cursor;
  /** The byte that `readLine` found after a CR and could not put back, or -1. */
  #lookahead = -1;
  #lookaheadAtMark = -1;

  /** Reads from `source` and shares its position. Bytes are read in place. */
  constructor(source: InputStream | ByteInput) {
    super();
    if (source instanceof InputStream) this.#source = source;
    else if (isByteInput(source)) this.#source = new ByteArrayInputStream(source);
    else throw wrongType('source', 'an InputStream or bytes (for a live stream, use BufferedInputStream)', source);
    this._cursor = (this.#source[cursor]() as Cursor | undefined) ?? NO_CURSOR;
    // Opened now, so that a loop over one array never takes the slow way, and compiles without it.
    this._cursor.openView();
  }

  protected readInto(target: Uint8Array): number {
    if (this.#lookahead < 0) return this.#source.read(target);
    target[0] = this.#lookahead;
    this.#lookahead = -1;
    return 1;
  }

  /** Reads one byte: 0 to 255, or -1 at the end. */
  override read(): number;
  /** Reads into `target`, or into `length` bytes of it from `offset`. Returns the count, or -1 at the end. */
  override read(target: ByteTarget, offset?: number, length?: number): number;
  override read(target?: ByteTarget, offset?: number, length?: number): number {
    return this.#lookahead < 0
      ? this.#source.read(target as ByteTarget, offset, length)
      : super.read(target as ByteTarget, offset, length);
  }

  /** Fills `target`, or `length` bytes of it from `offset`, or throws `EOFException`. */
  readFully(target: ByteTarget, offset?: number, length?: number): void {
    const view = targetOf('target', target, offset, length);
    const count = this.readNBytes(view);
    if (count < view.length) throw endOfInput(view.length, count);
  }

  /** Passes over up to `count` bytes, fewer only at the end, and returns how many. */
  skipBytes(count: number): number {
    checkInteger('count', count, -Infinity);
    let skipped = 0;
    for (let step = 1; skipped < count && step > 0; skipped += step) step = this.skip(count - skipped);
    return skipped;
  }

  /** Reads one byte, and tells whether it is not zero. */
  readBoolean(): boolean {
    return this.readUnsignedByte() !== 0;
  }

  /** Reads a signed 8-bit integer. */
  readByte(): number {
    return (this.readUnsignedByte() << 24) >> 24;
  }

  /** Reads an unsigned 8-bit integer. */
  readUnsignedByte(): number {
    const at = this._cursorFor(1);
    return at.view.getUint8(at.pass(1));
  }

  /** Reads a signed 16-bit integer. */
  readShort(): number {
    const at = this._cursorFor(2);
    return at.view.getInt16(at.pass(2));
  }

  /** Reads a signed 16-bit integer, low byte first. */
  readShortLE(): number {
    const at = this._cursorFor(2);
    return at.view.getInt16(at.pass(2), true);
  }

  /** Reads an unsigned 16-bit integer. */
  readUnsignedShort(): number {
    return this.readShort() & 0xffff;
  }

  /** Reads an unsigned 16-bit integer, low byte first. */
  readUnsignedShortLE(): number {
    return this.readShortLE() & 0xffff;
  }

  /** Reads one UTF-16 code unit. */
  readChar(): string {
    return String.fromCharCode(this.readShort());
  }

  /** Reads one UTF-16 code unit, low byte first. */
  readCharLE(): string {
    return String.fromCharCode(this.readShortLE());
  }

  /** Reads a signed 32-bit integer. */
  readInt(): number {
    const at = this._cursorFor(4);
    return at.view.getInt32(at.pass(4));
  }

  /** Reads a signed 32-bit integer, low byte first. */
  readIntLE(): number {
    const at = this._cursorFor(4);
    return at.view.getInt32(at.pass(4), true);
  }

  /** Reads an unsigned 32-bit integer. */
  readUnsignedInt(): number {
    return this.readInt() >>> 0;
  }

  /** Reads an unsigned 32-bit integer, low byte first. */
  readUnsignedIntLE(): number {
    return this.readIntLE() >>> 0;
  }

  /** Reads a signed 64-bit integer. */
  readLong(): bigint {
    const at = this._cursorFor(8);
    return at.view.getBigInt64(at.pass(8));
  }

  /** Reads a signed 64-bit integer, low byte first. */
  readLongLE(): bigint {
    const at = this._cursorFor(8);
    return at.view.getBigInt64(at.pass(8), true);
  }

  /** Reads a 32-bit IEEE 754 number. */
  readFloat(): number {
    const at = this._cursorFor(4);
    return at.view.getFloat32(at.pass(4));
  }

  /** Reads a 32-bit IEEE 754 number, low byte first. */
  readFloatLE(): number {
    const at = this._cursorFor(4);
    return at.view.getFloat32(at.pass(4), true);
  }

  /** Reads a 64-bit IEEE 754 number. */
  readDouble(): number {
    const at = this._cursorFor(8);
    return at.view.getFloat64(at.pass(8));
  }

  /** Reads a 64-bit IEEE 754 number, low byte first. */
  readDoubleLE(): number {
    const at = this._cursorFor(8);
    return at.view.getFloat64(at.pass(8), true);
  }

  /** Reads an unsigned LEB128 integer. One over 2^53 − 1 is an `IOException`. */
  readVarint(): number {
    let value = 0;
    for (let index = 0, byte = 0x80; byte > 0x7f; index++) {
      byte = this.readUnsignedByte();
      value = addVarintByte(value, byte, index);
    }
    return value;
  }

  /** Reads a string as `writeUTF` writes it: a 16-bit length, then modified UTF-8. */
  readUTF(): string {
    const bytes = new Uint8Array(this.readUnsignedShort());
    this.readFully(bytes);
    return decodeModifiedUtf8(bytes);
  }

  /** Reads a string from `input`: Java's static form of `readUTF`. */
  static readUTF(input: DataInputStream): string {
    return input.readUTF();
  }

  /**
   * Reads up to LF, CRLF or CR, or gives `null` at the end. Each byte becomes one character, as in Java, so this is for
   * ASCII headers in binary data. For text, use `BufferedInputStream`.
   */
  readLine(): string | null {
    let line = new Uint8Array(64);
    let length = 0;
    let byte: number;
    while ((byte = this.read()) >= 0 && byte !== LF && byte !== CR) {
      if (length === line.length) line = concat([line, line]);
      line[length++] = byte;
    }
    if (byte === CR) this.#dropLineFeed();
    return byte < 0 && length === 0 ? null : stringOfUnits(line, 0, length);
  }

  override skip(count: number): number {
    return this.#lookahead < 0 ? this.#source.skip(count) : super.skip(count);
  }

  override available(): number {
    return this.#source.available() + (this.#lookahead < 0 ? 0 : 1);
  }

  override markSupported(): boolean {
    return this.#source.markSupported();
  }

  override mark(readLimit?: number): void {
    this.#source.mark(readLimit);
    this.#lookaheadAtMark = this.#lookahead;
  }

  /** Returns to the source's mark. Over a `ByteArrayInputStream`, a `.readable` that is under way forks, as its own does. */
  override reset(): void {
    const source = this.#source;
    if (source instanceof ByteArrayInputStream) this[handOver](() => source.tee());
    source.reset();
    this.#lookahead = this.#lookaheadAtMark;
  }

  /** Closes the source. */
  override close(): void {
    this.#source.close();
  }

  /** @internal */
  override [cursor](): unknown {
    return this.read === DataInputStream.prototype.read ? this.#source[cursor]() : undefined;
  }

  /**
   * A cursor whose view has the next `size` bytes at its index.
   * @internal
   */
  _cursorFor(size: number): Cursor {
    const at = this._cursor;
    return ((at.index + size) | 0) <= at.viewEnd ? at : gather(this, size);
  }

  #dropLineFeed(): void {
    const next = this.read();
    if (next === LF || next < 0) return;
    if (this._cursor === NO_CURSOR) this.#lookahead = next;
    else this._cursor.position--;
  }
}
