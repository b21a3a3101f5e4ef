import type { Bytes, ByteTarget } from '../core/bytes.js';
import type { ReadOptions } from './live-buffer.js';
import type { LiveInputStream } from './live-input-stream.js';

/**
 * The reads of `DataInputStream`, over a live stream. Numbers are big-endian, and each has a little-endian twin. A read
 * that meets the end rejects with `EOFException`, and like any that fails, it consumes nothing.
 */
export interface LiveDataInput extends LiveInputStream {
  /** Reads exactly `length` bytes into a new array. */
  readFully(length: number, options?: ReadOptions): Promise<Bytes>;
  /** Fills `target`. */
  readFully(target: ByteTarget, options?: ReadOptions): Promise<void>;
  /** Fills `length` bytes of `target` from `offset`. */
  readFully(target: ByteTarget, offset?: number, length?: number, options?: ReadOptions): Promise<void>;
  /** The same as `skip`. */
  skipBytes(count: number, options?: ReadOptions): Promise<number>;
  /** Reads one byte, and tells whether it is not zero. */
  readBoolean(options?: ReadOptions): Promise<boolean>;
  /** Reads a signed 8-bit integer. */
  readByte(options?: ReadOptions): Promise<number>;
  /** Reads an unsigned 8-bit integer. */
  readUnsignedByte(options?: ReadOptions): Promise<number>;
  /** Reads a signed 16-bit integer. */
  readShort(options?: ReadOptions): Promise<number>;
  /** Reads a signed 16-bit integer, low byte first. */
  readShortLE(options?: ReadOptions): Promise<number>;
  /** Reads an unsigned 16-bit integer. */
  readUnsignedShort(options?: ReadOptions): Promise<number>;
  /** Reads an unsigned 16-bit integer, low byte first. */
  readUnsignedShortLE(options?: ReadOptions): Promise<number>;
  /** Reads one UTF-16 code unit. */
  readChar(options?: ReadOptions): Promise<string>;
  /** Reads one UTF-16 code unit, low byte first. */
  readCharLE(options?: ReadOptions): Promise<string>;
  /** Reads a signed 32-bit integer. */
  readInt(options?: ReadOptions): Promise<number>;
  /** Reads a signed 32-bit integer, low byte first. */
  readIntLE(options?: ReadOptions): Promise<number>;
  /** Reads an unsigned 32-bit integer. */
  readUnsignedInt(options?: ReadOptions): Promise<number>;
  /** Reads an unsigned 32-bit integer, low byte first. */
  readUnsignedIntLE(options?: ReadOptions): Promise<number>;
  /** Reads a signed 64-bit integer. */
  readLong(options?: ReadOptions): Promise<bigint>;
  /** Reads a signed 64-bit integer, low byte first. */
  readLongLE(options?: ReadOptions): Promise<bigint>;
  /** Reads an unsigned 64-bit integer. */
  readUnsignedLong(options?: ReadOptions): Promise<bigint>;
  /** Reads an unsigned 64-bit integer, low byte first. */
  readUnsignedLongLE(options?: ReadOptions): Promise<bigint>;
  /** Reads a 32-bit IEEE 754 number. */
  readFloat(options?: ReadOptions): Promise<number>;
  /** Reads a 32-bit IEEE 754 number, low byte first. */
  readFloatLE(options?: ReadOptions): Promise<number>;
  /** Reads a 64-bit IEEE 754 number. */
  readDouble(options?: ReadOptions): Promise<number>;
  /** Reads a 64-bit IEEE 754 number, low byte first. */
  readDoubleLE(options?: ReadOptions): Promise<number>;
  /** Reads an unsigned LEB128 integer. One over 2^53 − 1 is an `IOException`. */
  readVarint(options?: ReadOptions): Promise<number>;
  /** Reads a zigzag varint, as in Protocol Buffers and Avro. One that is no safe integer is an `IOException`. */
  readSignedVarint(options?: ReadOptions): Promise<number>;
  /** Reads a string as `writeUTF` writes it: a 16-bit length, then modified UTF-8. */
  readUTF(options?: ReadOptions): Promise<string>;
  /** Reads a string as `writeVarString` writes it: a varint count of bytes, then UTF-8. */
  readVarString(options?: ReadOptions): Promise<string>;
  /** Reads exactly `byteLength` bytes of UTF-8. Malformed text is a `CharacterCodingException`. */
  readString(byteLength: number, options?: ReadOptions): Promise<string>;
  /** Reads exactly `byteLength` bytes of text in `charset`. */
  readString(byteLength: number, charset?: string, options?: ReadOptions): Promise<string>;
}
