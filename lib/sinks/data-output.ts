import type { ByteInput } from '../core/bytes.js';
import { checkInteger, checkType, outOfRange } from '../core/checks.js';
import { atStart, requireRoom } from '../core/symbols.js';
import { putLowBytes, putUtf16, putUtf8 } from '../core/text/encode.js';
import { putModifiedUtf8, roomForModifiedUtf8 } from '../core/text/modified-utf8.js';
import { MAX_VARINT_SIZE, putSignedVarint, putVarint, varintSize } from '../core/varint.js';
import type { WriteWindow } from '../pool/write-window.js';
import { commit, int32Of, roomFor, roomForString, stringOf, writeText } from './direct-write.js';

const { MIN_SAFE_INTEGER, MAX_SAFE_INTEGER } = Number;

function unitOf(character: string | number): number {
  if (typeof character !== 'string') return character;
  if (character.length !== 1) throw outOfRange('character', 'one UTF-16 code unit', character);
  return character.charCodeAt(0);
}

function safeIntegerOf(value: number, min: number): number {
  return Number.isSafeInteger(value) && value >= min ? value : checkInteger('value', value, min, MAX_SAFE_INTEGER);
}

function wrote(output: DataOutput, at: WriteWindow, count: number): void {
  if (commit(output, at, count) > 0) output._size += count;
}

function put8(output: DataOutput, value: number): void {
  const at = roomFor(output, 1);
  at.window[at.index] = value;
  wrote(output, at, 1);
}

function put16(output: DataOutput, value: number, littleEndian: boolean): void {
  const at = roomFor(output, 2);
  at.view.setInt16(at.index, int32Of(value), littleEndian);
  wrote(output, at, 2);
}

function put32(output: DataOutput, value: number, littleEndian: boolean): void {
  const at = roomFor(output, 4);
  at.view.setInt32(at.index, int32Of(value), littleEndian);
  wrote(output, at, 4);
}

function put64(output: DataOutput, value: bigint | number, littleEndian: boolean): void {
  const at = roomFor(output, 8);
  const { view, index } = at;
  if (typeof value === 'bigint') {
    const fits = BigInt.asIntN(64, value) === value || BigInt.asUintN(64, value) === value;
    if (!fits) throw outOfRange('value', 'a 64-bit integer', value);
    view.setBigInt64(index, value, littleEndian);
  } else {
    view.setInt32(littleEndian ? index : index + 4, safeIntegerOf(value, MIN_SAFE_INTEGER), littleEndian);
    view.setInt32(littleEndian ? index + 4 : index, Math.floor(value / 2 ** 32), littleEndian);
  }
  wrote(output, at, 8);
}

/** Engines keep a NaN's sign and payload, where Java writes one NaN for all. */
function putNaN(output: DataOutput, value: unknown, size: number, littleEndian: boolean): void {
  checkType('value', value, 'number');
  if (size === 4) put32(output, 0x7fc00000, littleEndian);
  else put64(output, 0x7ff8n << 48n, littleEndian);
}

function putFloat(output: DataOutput, value: number, littleEndian: boolean): void {
  if (typeof value !== 'number' || value !== value) return putNaN(output, value, 4, littleEndian);
  const at = roomFor(output, 4);
  at.view.setFloat32(at.index, value, littleEndian);
  wrote(output, at, 4);
}

function putDouble(output: DataOutput, value: number, littleEndian: boolean): void {
  if (typeof value !== 'number' || value !== value) return putNaN(output, value, 8, littleEndian);
  const at = roomFor(output, 8);
  at.view.setFloat64(at.index, value, littleEndian);
  wrote(output, at, 8);
}

/** Makes room for a count of `size` bytes before a text that was put behind one of `guess` bytes. */
function shiftText(window: Uint8Array, index: number, guess: number, count: number): number {
  const size = varintSize(count);
  if (size > guess) window.copyWithin(index + size, index + guess, index + guess + count);
  putVarint(count, window, index);
  return size + count;
}

/**
 * The typed writes, which `DataOutputStream` and `BufferedOutputStream` share. Numbers are big-endian, and each has a
 * little-endian twin. An integer may be given as signed or as unsigned.
 */
export abstract class DataOutput {
  /** @internal */
  abstract _direct: WriteWindow;
  /**
   * How many bytes have been written.
   * @internal
   */
  abstract _size: number;
  /** @internal */
  abstract [requireRoom](count: number): void;
  /** @internal */
  abstract [atStart](): boolean;

  /** Writes the low eight bits of `byte`. */
  abstract write(byte: number): void;
  /** Writes `bytes`, or `length` of them from `offset`. */
  abstract write(bytes: ByteInput, offset?: number, length?: number): void;

  /** Writes 1 for true and 0 for false. */
  writeBoolean(value: boolean): void {
    put8(this, +(typeof value === 'boolean' ? value : checkType('value', value, 'boolean')));
  }

  /** Writes the low eight bits of `value`. */
  writeByte(value: number): void {
    put8(this, int32Of(value));
  }

  /** Writes the low 16 bits of `value`. */
  writeShort(value: number): void {
    put16(this, value, false);
  }

  /** Writes the low 16 bits of `value`, low byte first. */
  writeShortLE(value: number): void {
    put16(this, value, true);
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
    put32(this, value, false);
  }

  /** Writes a 32-bit integer, low byte first. */
  writeIntLE(value: number): void {
    put32(this, value, true);
  }

  /** Writes a 64-bit integer. A number must be a safe integer. */
  writeLong(value: bigint | number): void {
    put64(this, value, false);
  }

  /** Writes a 64-bit integer, low byte first. */
  writeLongLE(value: bigint | number): void {
    put64(this, value, true);
  }

  /** Writes a 32-bit IEEE 754 number, rounding to the nearest. */
  writeFloat(value: number): void {
    putFloat(this, value, false);
  }

  /** Writes a 32-bit IEEE 754 number, low byte first. */
  writeFloatLE(value: number): void {
    putFloat(this, value, true);
  }

  /** Writes a 64-bit IEEE 754 number. */
  writeDouble(value: number): void {
    putDouble(this, value, false);
  }

  /** Writes a 64-bit IEEE 754 number, low byte first. */
  writeDoubleLE(value: number): void {
    putDouble(this, value, true);
  }

  /** Writes an unsigned LEB128 integer, from 0 to 2^53 − 1. */
  writeVarint(value: number): void {
    const at = roomFor(this, MAX_VARINT_SIZE);
    wrote(this, at, putVarint(safeIntegerOf(value, 0), at.window, at.index) - at.index);
  }

  /** Writes any safe integer as a zigzag varint, as in Protocol Buffers and Avro. */
  writeSignedVarint(value: number): void {
    const at = roomFor(this, MAX_VARINT_SIZE);
    wrote(this, at, putSignedVarint(safeIntegerOf(value, MIN_SAFE_INTEGER), at.window, at.index) - at.index);
  }

  /** Writes the low byte of each code unit, as Java does. For text that must read back the same, use `writeString`. */
  writeBytes(text: string): void {
    const at = roomFor(this, stringOf(text).length);
    wrote(this, at, putLowBytes(text, at.window, at.index) - at.index);
  }

  /** Writes each code unit as two bytes. */
  writeChars(text: string): void {
    const at = roomFor(this, 2 * stringOf(text).length);
    wrote(this, at, putUtf16(text, at.window, at.index) - at.index);
  }

  /** Writes a 16-bit length, then modified UTF-8. More than 65,535 bytes of it are a `UTFDataFormatException`. */
  writeUTF(text: string): void {
    const at = roomFor(this, 2 + roomForModifiedUtf8(stringOf(text)));
    const count = putModifiedUtf8(text, at.window, at.index + 2) - at.index;
    at.view.setUint16(at.index, count - 2);
    wrote(this, at, count);
  }

  /** Writes a varint count of bytes, then UTF-8, as in Protocol Buffers and lib0. */
  writeVarString(text: string): void {
    const { length } = stringOf(text);
    const at = roomForString(this, text, 3 * length + 5, 'utf-8');
    const { window, index } = at;
    // The count is known only afterwards. It is at least the length, and mostly takes as many bytes.
    const guess = varintSize(length);
    const count = putUtf8(text, window, index + guess) - index - guess;
    if (count < 0x80) window[index] = count;
    wrote(this, at, count < 0x80 ? 1 + count : shiftText(window, index, guess, count));
  }

  /**
   * Writes `text` in UTF-8, or in UTF-16, UTF-32, ISO-8859-1 or US-ASCII if `charset` names one. A character that has no
   * encoding, a lone surrogate included, is a `CharacterCodingException`, and nothing is written.
   */
  writeString(text: string, charset?: string): void {
    const count = writeText(this, text, charset);
    this._size += count;
  }
}
