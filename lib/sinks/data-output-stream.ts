import { copyOf, type ByteInput } from '../core/bytes.js';
import { checkInt32, checkInteger, checkType, outOfRange } from '../core/checks.js';
import type { OutputStream } from '../core/output-stream.js';
import { storage } from '../core/symbols.js';
import { lowBytes, utf16Bytes } from '../core/text/encode.js';
import { encodeModifiedUtf8 } from '../core/text/modified-utf8.js';
import { encodeVarint } from '../core/varint.js';
import type { SegmentChain } from '../pool/segment-chain.js';
import { bigEndian } from './big-endian.js';
import { FilterOutputStream } from './filter-output-stream.js';
import { NO_CHAIN } from './memory-sink.js';

const scratch = new DataView(new ArrayBuffer(8));
const scratchBytes = new Uint8Array(scratch.buffer);

function reverseBytes(value: number): number {
  scratch.setInt32(0, checkInt32(value));
  return scratch.getInt32(0, true);
}

function unitOf(character: string | number): number {
  if (typeof character !== 'string') return character;
  if (character.length !== 1) throw outOfRange('character', 'one UTF-16 code unit', character);
  return character.charCodeAt(0);
}

function longOf(value: bigint | number): bigint {
  if (typeof value !== 'bigint') {
    return BigInt(checkInteger('value', value, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER));
  }
  if (value < -(2n ** 63n) || value >= 2n ** 64n) throw outOfRange('value', 'a 64-bit integer', value);
  return value;
}

/** Engines keep a NaN's sign and payload, where Java writes one NaN for all. */
function floatBits(value: number): number {
  scratch.setFloat32(0, checkType('value', value, 'number'));
  return Number.isNaN(value) ? 0x7fc00000 : scratch.getInt32(0);
}

/**
 * Writes Java's binary forms of numbers and strings to a synchronous sink. Numbers are big-endian, and each has a
 * little-endian twin. An integer may be given as signed or as unsigned.
 *
 * @example
 * const sink = new FastByteArrayOutputStream();
 * const output = new DataOutputStream(sink);
 * output.writeInt(7);
 * output.writeUTF('seven');
 */
export class DataOutputStream extends FilterOutputStream {
  // Hot fields: see docs/architecture.md.
  /** @internal */
  declare readonly _direct: SegmentChain;
  /** @internal */
  _size = 0;

  /** Writes to `out`, and holds nothing back. */
  constructor(out: OutputStream) {
    super(out);
    const own = DataOutputStream.prototype;
    // A subclass that overrides either method must see every write.
    const plain = this.write === own.write && this.writeFrom === own.writeFrom;
    this._direct = (plain && (out[storage]() as SegmentChain | undefined)) || NO_CHAIN;
  }

  /** Counts `bytes` and passes them on. */
  protected override writeFrom(bytes: Uint8Array): void {
    const { length } = bytes;
    if (this._direct === NO_CHAIN) super.writeFrom(bytes);
    else this._direct.append(bytes);
    this._size += length;
  }

  /** Writes the low eight bits of `byte`. */
  override write(byte: number): void;
  /** Writes `bytes`, or `length` of them from `offset`. */
  override write(bytes: ByteInput, offset?: number, length?: number): void;
  override write(data: number | ByteInput, offset?: number, length?: number): void {
    const count = this._direct.put(data, offset, length);
    if (count > 0) this._size += count;
    else super.write(data as ByteInput, offset, length);
  }

  /** How many bytes have been written through this stream. */
  size(): number {
    return this._size;
  }

  /** Writes 1 for true and 0 for false. */
  writeBoolean(value: boolean): void {
    this._writeInteger(+checkType('value', value, 'boolean'), 1);
  }

  /** Writes the low eight bits of `value`. */
  writeByte(value: number): void {
    this._writeInteger(value, 1);
  }

  /** Writes the low 16 bits of `value`. */
  writeShort(value: number): void {
    this._writeInteger(value, 2);
  }

  /** Writes the low 16 bits of `value`, low byte first. */
  writeShortLE(value: number): void {
    this._writeInteger(reverseBytes(value) >> 16, 2);
  }

  /** Writes one UTF-16 code unit, given as a string or as a number. */
  writeChar(character: string | number): void {
    this.writeShort(unitOf(character));
  }

  /** Writes one UTF-16 code unit, low byte first. */
  writeCharLE(character: string | number): void {
    this.writeShortLE(unitOf(character));
  }

  /** Writes a 32-bit integer. */
  writeInt(value: number): void {
    this._writeInteger(value, 4);
  }

  /** Writes a 32-bit integer, low byte first. */
  writeIntLE(value: number): void {
    this._writeInteger(reverseBytes(value), 4);
  }

  /** Writes a 64-bit integer. A number must be a safe integer. */
  writeLong(value: bigint | number): void {
    scratch.setBigInt64(0, longOf(value));
    this.#writeScratch();
  }

  /** Writes a 64-bit integer, low byte first. */
  writeLongLE(value: bigint | number): void {
    scratch.setBigInt64(0, longOf(value), true);
    this.#writeScratch();
  }

  /** Writes a 32-bit IEEE 754 number, rounding to the nearest. */
  writeFloat(value: number): void {
    this.writeInt(floatBits(value));
  }

  /** Writes a 32-bit IEEE 754 number, low byte first. */
  writeFloatLE(value: number): void {
    this.writeIntLE(floatBits(value));
  }

  /** Writes a 64-bit IEEE 754 number. */
  writeDouble(value: number): void {
    this.#writeDouble(value, false);
  }

  /** Writes a 64-bit IEEE 754 number, low byte first. */
  writeDoubleLE(value: number): void {
    this.#writeDouble(value, true);
  }

  /** Writes an unsigned LEB128 integer, from 0 to 2^53 − 1. */
  writeVarint(value: number): void {
    this.write(encodeVarint(value));
  }

  /** Writes the low byte of each code unit, as Java does. For text that must read back the same, use `writeString`. */
  writeBytes(text: string): void {
    this.write(lowBytes(checkType('text', text, 'string')));
  }

  /** Writes each code unit as two bytes. */
  writeChars(text: string): void {
    this.write(utf16Bytes(checkType('text', text, 'string')));
  }

  /** Writes a 16-bit length, then modified UTF-8. More than 65,535 bytes of it are a `UTFDataFormatException`. */
  writeUTF(text: string): void {
    this.write(encodeModifiedUtf8(checkType('text', text, 'string')));
  }

  /** @internal */
  _writeInteger(value: number, size: number): void {
    if (this._direct.putInteger(value, size) > 0) this._size += size;
    else this.write(bigEndian(value, size));
  }

  #writeDouble(value: number, littleEndian: boolean): void {
    if (Number.isNaN(value)) scratch.setBigInt64(0, 0x7ff8n << 48n, littleEndian);
    else scratch.setFloat64(0, checkType('value', value, 'number'), littleEndian);
    this.#writeScratch();
  }

  #writeScratch(): void {
    // Only a sink of this package can be trusted not to keep the array.
    this.write(this._direct === NO_CHAIN ? copyOf(scratchBytes) : scratchBytes);
  }
}
