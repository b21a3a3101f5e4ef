import { ignore } from '../core/abort.js';
import type { Bytes, ByteTarget } from '../core/bytes.js';
import { checkInteger } from '../core/checks.js';
import { decodeModifiedUtf8 } from '../core/text/modified-utf8.js';
import { IOException } from '../core/errors.js';
import { live, type ReadOptions } from './live-buffer.js';
import { LiveInputStream, popOptions, targetIn } from './live-input-stream.js';

type Getter = Extract<keyof DataView, `get${string}`>;

/**
 * The reads of `DataInputStream`, over a live stream. Numbers are big-endian, and each has a little-endian twin. A read
 * that meets the end rejects with `EOFException`, and like any that fails, it consumes nothing.
 */
export abstract class LiveDataInput extends LiveInputStream {
  /** Reads exactly `length` bytes into a new array. Memory is taken as they arrive, so the length may be untrusted. */
  readFully(length: number, options?: ReadOptions): Promise<Bytes>;
  /** Fills `target`. */
  readFully(target: ByteTarget, options?: ReadOptions): Promise<void>;
  /** Fills `length` bytes of `target` from `offset`. */
  readFully(target: ByteTarget, offset?: number, length?: number, options?: ReadOptions): Promise<void>;
  async readFully(...args: unknown[]): Promise<Bytes | void> {
    const buffer = this[live];
    const options = popOptions(args);
    if (typeof args[0] === 'number') {
      const length = checkInteger('length', args[0]);
      return buffer.read(() => (buffer.has(length) ? buffer.take(length) : undefined), options);
    }
    const target = targetIn(args);
    const { length } = target;
    const filled = buffer.read(() => (buffer.has(length) ? buffer.takeInto(target, length) : undefined), options);
    // An `await` anywhere in this method would slow down the calls that need none.
    if (filled instanceof Promise) return filled.then(ignore);
  }

  /** The same as {@link skip}. */
  skipBytes(count: number, options?: ReadOptions): Promise<number> {
    return this.skip(count, options);
  }

  /** Reads one byte, and tells whether it is not zero. */
  readBoolean(options?: ReadOptions): Promise<boolean> {
    return this.readByte(options).then(Boolean);
  }

  /** Reads one UTF-16 code unit. */
  readChar(options?: ReadOptions): Promise<string> {
    return this.readShort(options).then(String.fromCharCode);
  }

  /** Reads one UTF-16 code unit, low byte first. */
  readCharLE(options?: ReadOptions): Promise<string> {
    return this.readShortLE(options).then(String.fromCharCode);
  }

  /** Reads a signed 8-bit integer. */
  readByte(options?: ReadOptions): Promise<number> {
    return this.#number(options, 1, 'getInt8');
  }

  /** Reads an unsigned 8-bit integer. */
  readUnsignedByte(options?: ReadOptions): Promise<number> {
    return this.#number(options, 1, 'getUint8');
  }

  /** Reads a signed 16-bit integer. */
  readShort(options?: ReadOptions): Promise<number> {
    return this.#number(options, 2, 'getInt16');
  }

  /** Reads a signed 16-bit integer, low byte first. */
  readShortLE(options?: ReadOptions): Promise<number> {
    return this.#number(options, 2, 'getInt16', true);
  }

  /** Reads an unsigned 16-bit integer. */
  readUnsignedShort(options?: ReadOptions): Promise<number> {
    return this.#number(options, 2, 'getUint16');
  }

  /** Reads an unsigned 16-bit integer, low byte first. */
  readUnsignedShortLE(options?: ReadOptions): Promise<number> {
    return this.#number(options, 2, 'getUint16', true);
  }

  /** Reads a signed 32-bit integer. */
  readInt(options?: ReadOptions): Promise<number> {
    return this.#number(options, 4, 'getInt32');
  }

  /** Reads a signed 32-bit integer, low byte first. */
  readIntLE(options?: ReadOptions): Promise<number> {
    return this.#number(options, 4, 'getInt32', true);
  }

  /** Reads an unsigned 32-bit integer. */
  readUnsignedInt(options?: ReadOptions): Promise<number> {
    return this.#number(options, 4, 'getUint32');
  }

  /** Reads an unsigned 32-bit integer, low byte first. */
  readUnsignedIntLE(options?: ReadOptions): Promise<number> {
    return this.#number(options, 4, 'getUint32', true);
  }

  /** Reads a signed 64-bit integer. */
  readLong(options?: ReadOptions): Promise<bigint> {
    return this.#number(options, 8, 'getBigInt64');
  }

  /** Reads a signed 64-bit integer, low byte first. */
  readLongLE(options?: ReadOptions): Promise<bigint> {
    return this.#number(options, 8, 'getBigInt64', true);
  }

  /** Reads a 32-bit IEEE 754 number. */
  readFloat(options?: ReadOptions): Promise<number> {
    return this.#number(options, 4, 'getFloat32');
  }

  /** Reads a 32-bit IEEE 754 number, low byte first. */
  readFloatLE(options?: ReadOptions): Promise<number> {
    return this.#number(options, 4, 'getFloat32', true);
  }

  /** Reads a 64-bit IEEE 754 number. */
  readDouble(options?: ReadOptions): Promise<number> {
    return this.#number(options, 8, 'getFloat64');
  }

  /** Reads a 64-bit IEEE 754 number, low byte first. */
  readDoubleLE(options?: ReadOptions): Promise<number> {
    return this.#number(options, 8, 'getFloat64', true);
  }

  /** Reads an unsigned LEB128 integer. One over 2^53 − 1 is an `IOException`. */
  async readVarint(options?: ReadOptions): Promise<number> {
    const buffer = this[live];
    return buffer.read(() => {
      for (let value = 0, count = 0; buffer.has(count + 1);) {
        const byte = buffer.bytes[buffer.index + count];
        value += (byte & 0x7f) * 2 ** (7 * count++);
        if (value > Number.MAX_SAFE_INTEGER || (byte > 0x7f && count === 10)) throw new IOException('Bad varint');
        if (byte > 0x7f) continue;
        buffer.pass(count);
        return value;
      }
    }, options);
  }

  /** Reads a string as `writeUTF` writes it: a 16-bit length, then modified UTF-8. */
  async readUTF(options?: ReadOptions): Promise<string> {
    const buffer = this[live];
    return buffer.read(() => {
      const size = 2 + (buffer.has(2) ? buffer.view.getUint16(buffer.index) : 0);
      if (!buffer.has(size)) return;
      const text = decodeModifiedUtf8(buffer.peek(size), 2, size);
      buffer.pass(size);
      return text;
    }, options);
  }

  async #number<T>(options: ReadOptions | undefined, size: number, getter: Getter, littleEndian?: true): Promise<T> {
    const buffer = this[live];
    return buffer.read(() => {
      if (buffer.has(size)) return buffer.view[getter]((buffer.index += size) - size, littleEndian) as T;
    }, options);
  }
}
