import { checkInteger } from './checks.js';
import { IOException } from './errors.js';
import { startsWithBom } from './text/bom.js';
import { resolveCharset } from './text/charset.js';
import { decodeAsJava, decodeRange } from './text/decode.js';
import { decodeModifiedUtf8 } from './text/modified-utf8.js';
import { MAX_VARINT_SIZE } from './varint.js';

/**
 * Memory in which the bytes that were asked for stand next.
 * @internal
 */
export interface Ahead {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** Passes over them, and returns where they start. */
  pass(size: number): number;
}

function badVarint(): IOException {
  return new IOException('The varint is beyond 2^53 - 1 or longer than 10 bytes; read its bytes one by one');
}

function takeByte(input: DataInput): number {
  const at = input._bytesAhead(1);
  return at.bytes[at.pass(1)];
}

/** Adds the bytes of a varint from the `count`th on, the first of which is worth `weight`, to the `value` so far. */
function takeVarintRest(input: DataInput, value: number, weight: number, count: number): number {
  for (let byte = 0x80; byte > 0x7f; weight *= 0x80) {
    if (count++ === MAX_VARINT_SIZE) throw badVarint();
    byte = takeByte(input);
    if ((value += (byte & 0x7f) * weight) > Number.MAX_SAFE_INTEGER) throw badVarint();
  }
  return value;
}

function takeVarint(input: DataInput): number {
  let value = 0;
  // Four bytes fit a small integer, which is far quicker than what the rest needs.
  for (let shift = 0; shift < 28; shift += 7) {
    const byte = takeByte(input);
    value |= (byte & 0x7f) << shift;
    if (byte < 0x80) return value;
  }
  return takeVarintRest(input, value, 1 << 28, 4);
}

/** The typed reads. Numbers are big-endian, and each has a little-endian twin. */
export abstract class DataInput {
  /**
   * How many bytes have been consumed.
   * @internal
   */
  abstract _position(): number;

  /**
   * Has the next `size` bytes stand together in `bytes`, or throws if there are fewer. The caller must `pass` them.
   * @internal
   */
  abstract _bytesAhead(size: number): Ahead;

  /**
   * The same for a number, which then stands in `view`.
   * @internal
   */
  abstract _numberAhead(size: number): Ahead;

  /** Reads one byte, and tells whether it is not zero. */
  readBoolean(): boolean {
    return takeByte(this) !== 0;
  }

  /** Reads a signed 8-bit integer. */
  readByte(): number {
    return (takeByte(this) << 24) >> 24;
  }

  /** Reads an unsigned 8-bit integer. */
  readUnsignedByte(): number {
    return takeByte(this);
  }

  /** Reads a signed 16-bit integer. */
  readShort(): number {
    const at = this._numberAhead(2);
    return at.view.getInt16(at.pass(2));
  }

  /** Reads a signed 16-bit integer, low byte first. */
  readShortLE(): number {
    const at = this._numberAhead(2);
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
    const at = this._numberAhead(4);
    return at.view.getInt32(at.pass(4));
  }

  /** Reads a signed 32-bit integer, low byte first. */
  readIntLE(): number {
    const at = this._numberAhead(4);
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
    const at = this._numberAhead(8);
    return at.view.getBigInt64(at.pass(8));
  }

  /** Reads a signed 64-bit integer, low byte first. */
  readLongLE(): bigint {
    const at = this._numberAhead(8);
    return at.view.getBigInt64(at.pass(8), true);
  }

  /** Reads an unsigned 64-bit integer. */
  readUnsignedLong(): bigint {
    const at = this._numberAhead(8);
    return at.view.getBigUint64(at.pass(8));
  }

  /** Reads an unsigned 64-bit integer, low byte first. */
  readUnsignedLongLE(): bigint {
    const at = this._numberAhead(8);
    return at.view.getBigUint64(at.pass(8), true);
  }

  /** Reads a 32-bit IEEE 754 number. */
  readFloat(): number {
    const at = this._numberAhead(4);
    return at.view.getFloat32(at.pass(4));
  }

  /** Reads a 32-bit IEEE 754 number, low byte first. */
  readFloatLE(): number {
    const at = this._numberAhead(4);
    return at.view.getFloat32(at.pass(4), true);
  }

  /** Reads a 64-bit IEEE 754 number. */
  readDouble(): number {
    const at = this._numberAhead(8);
    return at.view.getFloat64(at.pass(8));
  }

  /** Reads a 64-bit IEEE 754 number, low byte first. */
  readDoubleLE(): number {
    const at = this._numberAhead(8);
    return at.view.getFloat64(at.pass(8), true);
  }

  /** Reads an unsigned LEB128 integer. One over 2^53 − 1 is an `IOException`. */
  readVarint(): number {
    return takeVarint(this);
  }

  /** Reads a zigzag varint, as in Protocol Buffers and Avro. One that is no safe integer is an `IOException`. */
  readSignedVarint(): number {
    const first = takeByte(this);
    const low = (first & 0x7f) >> 1;
    const magnitude = first < 0x80 ? low : takeVarintRest(this, low, 0x40, 1);
    if ((first & 1) === 0) return magnitude;
    if (magnitude === Number.MAX_SAFE_INTEGER) throw badVarint();
    return -1 - magnitude;
  }

  /** Reads a string as `writeUTF` writes it: a 16-bit length, then modified UTF-8. */
  readUTF(): string {
    const size = this.readUnsignedShort();
    const at = this._bytesAhead(size);
    const start = at.pass(size);
    return decodeModifiedUtf8(at.bytes, start, start + size);
  }

  /** Reads a string as `writeVarString` writes it: a varint count of bytes, then UTF-8. */
  readVarString(): string {
    const size = takeVarint(this);
    const at = this._bytesAhead(size);
    const start = at.pass(size);
    return decodeRange(at.bytes, start, start + size, 'utf-8', 'for another charset, use readVarint and readString');
  }

  /**
   * Reads exactly `byteLength` bytes of text, in UTF-8 by default. Malformed text is a `CharacterCodingException`. A BOM
   * is a character, except where `writeString` puts one: at the start of the input, in UTF-16 of no stated order.
   */
  readString(byteLength: number, charset?: string): string {
    const size = checkInteger('byteLength', byteLength);
    const resolved = resolveCharset(charset);
    const marked = startsWithBom(resolved) && this._position() === 0;
    const at = this._bytesAhead(size);
    const start = at.pass(size);
    const advice = 'name their charset in the second argument of readString';
    if (marked) return decodeAsJava(at.bytes.subarray(start, start + size), resolved, advice);
    return decodeRange(at.bytes, start, start + size, resolved, advice);
  }
}
