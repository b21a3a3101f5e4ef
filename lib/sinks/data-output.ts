import type { ByteInput } from '../core/bytes.js';
import { checkType, outOfRange } from '../core/checks.js';
import { atStart, requireRoom } from '../core/symbols.js';
import type { WriteWindow } from '../pool/write-window.js';
import { stringOf, writeLowBytes, writeText } from './direct-write.js';
import {
  write16,
  write32,
  write64,
  writeDouble,
  writeFloat,
  writeModifiedUtf8,
  writeSignedVarint,
  writeUnits,
  writeVarint,
  writeVarString,
} from './typed-writes.js';

function unitOf(character: string | number): number {
  if (typeof character !== 'string') return character;
  if (character.length !== 1) throw outOfRange('character', 'one UTF-16 code unit', character);
  return character.charCodeAt(0);
}

/** Counts the bytes that went straight to the window. The others were counted by `write`. */
function count(output: DataOutput, bytes: number): void {
  output._size += bytes;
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
    count(this, writeLowBytes(this, +checkType('value', value, 'boolean'), 1));
  }

  /** Writes the low eight bits of `value`. */
  writeByte(value: number): void {
    count(this, writeLowBytes(this, value, 1));
  }

  /** Writes the low 16 bits of `value`. */
  writeShort(value: number): void {
    count(this, write16(this, value, false));
  }

  /** Writes the low 16 bits of `value`, low byte first. */
  writeShortLE(value: number): void {
    count(this, write16(this, value, true));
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
    count(this, write32(this, value, false));
  }

  /** Writes a 32-bit integer, low byte first. */
  writeIntLE(value: number): void {
    count(this, write32(this, value, true));
  }

  /** Writes a 64-bit integer. A number must be a safe integer. */
  writeLong(value: bigint | number): void {
    count(this, write64(this, value, false));
  }

  /** Writes a 64-bit integer, low byte first. */
  writeLongLE(value: bigint | number): void {
    count(this, write64(this, value, true));
  }

  /** Writes a 32-bit IEEE 754 number, rounding to the nearest. */
  writeFloat(value: number): void {
    count(this, writeFloat(this, value, false));
  }

  /** Writes a 32-bit IEEE 754 number, low byte first. */
  writeFloatLE(value: number): void {
    count(this, writeFloat(this, value, true));
  }

  /** Writes a 64-bit IEEE 754 number. */
  writeDouble(value: number): void {
    count(this, writeDouble(this, value, false));
  }

  /** Writes a 64-bit IEEE 754 number, low byte first. */
  writeDoubleLE(value: number): void {
    count(this, writeDouble(this, value, true));
  }

  /** Writes an unsigned LEB128 integer, from 0 to 2^53 − 1. */
  writeVarint(value: number): void {
    count(this, writeVarint(this, value));
  }

  /** Writes any safe integer as a zigzag varint, as in Protocol Buffers and Avro. */
  writeSignedVarint(value: number): void {
    count(this, writeSignedVarint(this, value));
  }

  /** Writes the low byte of each code unit, as Java does. For text that must read back the same, use `writeString`. */
  writeBytes(text: string): void {
    count(this, writeUnits(this, stringOf(text), 1));
  }

  /** Writes each code unit as two bytes. */
  writeChars(text: string): void {
    count(this, writeUnits(this, stringOf(text), 2));
  }

  /** Writes a 16-bit length, then modified UTF-8. More than 65,535 bytes of it are a `UTFDataFormatException`. */
  writeUTF(text: string): void {
    count(this, writeModifiedUtf8(this, stringOf(text)));
  }

  /** Writes a varint count of bytes, then UTF-8, as in Protocol Buffers and lib0. */
  writeVarString(text: string): void {
    count(this, writeVarString(this, stringOf(text)));
  }

  /**
   * Writes `text` in UTF-8, or in UTF-16, UTF-32, ISO-8859-1 or US-ASCII if `charset` names one. A character that has no
   * encoding, a lone surrogate included, is a `CharacterCodingException`, and nothing is written.
   */
  writeString(text: string, charset?: string): void {
    count(this, writeText(this, text, charset));
  }
}
