import { bytesOf, type ByteInput, type Bytes } from '../core/bytes.js';
import { checkInteger, checkOptions, checkType } from '../core/checks.js';
import { hex } from './failures.js';
import { checkBus } from './bus-helpers.js';
import type { I2CBus } from './i2c-bus.js';
import { I2CException } from './i2c-exception.js';
import { checkAddress } from './transaction.js';

/** The options of {@link SMBus}. */
export interface SMBusOptions {
  /** Adds a packet error code to each write, and checks the one that ends each read. */
  pec?: boolean | undefined;
}

/** The options of a call that reads a block. */
export interface SMBusBlockOptions {
  /** The longest block to expect, up to 255; 32 by default. An adapter cannot stop at the count, so it reads them all. */
  maxLength?: number | undefined;
}

const MAX_BLOCK = 255;

/** The packet error code: a CRC-8 with the polynomial x^8 + x^2 + x + 1. */
function pecOf(bytes: readonly number[]): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x80 ? 0x07 : 0)) & 0xff;
  }
  return crc;
}

function checkByte(name: string, value: number): number {
  return checkInteger(name, value, -0x80, 0xff) & 0xff;
}

function wordBytes(value: number): number[] {
  checkInteger('value', value, -0x8000, 0xffff);
  return [value & 0xff, (value >> 8) & 0xff];
}

function blockBytes(block: ByteInput): number[] {
  const bytes = bytesOf('block', block);
  return [checkInteger('The length of block', bytes.length, 0, MAX_BLOCK), ...bytes];
}

/**
 * One target that speaks the System Management Bus protocols. Words are little-endian.
 *
 * @example
 * const battery = new SMBus(bus, 0x0b, { pec: true });
 * const millivolts = await battery.readWord(0x09);
 */
export class SMBus {
  /** The target's 7-bit address. */
  readonly address: number;
  readonly #bus: I2CBus;
  readonly #pec: boolean;

  /** Nothing happens on the bus until the first call. */
  constructor(bus: I2CBus, address: number, options?: SMBusOptions) {
    const { pec = false } = checkOptions(options);
    this.#bus = checkBus(bus);
    this.address = checkAddress(address);
    this.#pec = checkType('pec', pec, 'boolean');
  }

  /** Writes one byte, with no command. */
  async sendByte(value: number): Promise<void> {
    return this.#write([checkByte('value', value)]);
  }

  /** Reads one byte, with no command. */
  async receiveByte(): Promise<number> {
    return (await this.#read([], 1))[0];
  }

  /** Reads the byte of `command`. */
  async readByte(command: number): Promise<number> {
    return (await this.#read([checkByte('command', command)], 1))[0];
  }

  /** Writes a byte to `command`. */
  async writeByte(command: number, value: number): Promise<void> {
    return this.#write([checkByte('command', command), checkByte('value', value)]);
  }

  /** Reads the word of `command`: 0 to 65535. */
  async readWord(command: number): Promise<number> {
    return this.#readWord([checkByte('command', command)]);
  }

  /** Writes a word, signed or not, to `command`. */
  async writeWord(command: number, value: number): Promise<void> {
    return this.#write([checkByte('command', command), ...wordBytes(value)]);
  }

  /** Writes a word to `command`, and after a repeated START reads the word that answers it. */
  async processCall(command: number, value: number): Promise<number> {
    return this.#readWord([checkByte('command', command), ...wordBytes(value)]);
  }

  /** Reads the block of `command`, without its count. */
  async readBlock(command: number, options?: SMBusBlockOptions): Promise<Bytes> {
    return this.#readBlock([checkByte('command', command)], options);
  }

  /** Writes a count and up to 255 bytes to `command`. */
  async writeBlock(command: number, block: ByteInput): Promise<void> {
    return this.#write([checkByte('command', command), ...blockBytes(block)]);
  }

  /** Writes a block to `command`, and after a repeated START reads the block that answers it. */
  async blockProcessCall(command: number, block: ByteInput, options?: SMBusBlockOptions): Promise<Bytes> {
    return this.#readBlock([checkByte('command', command), ...blockBytes(block)], options);
  }

  async #readWord(write: number[]): Promise<number> {
    const [low, high] = await this.#read(write, 2);
    return low | (high << 8);
  }

  async #readBlock(write: number[], options: SMBusBlockOptions | undefined): Promise<Bytes> {
    const { address } = this;
    const maxLength = checkInteger('maxLength', checkOptions(options).maxLength ?? 32, 0, MAX_BLOCK);
    const room = this.#bus.capabilities?.maxRead - 1 - Number(this.#pec);
    if (maxLength > room) {
      throw new I2CException(
        'unsupported',
        `This adapter reads blocks of up to ${room} bytes; pass that as maxLength`,
        { address },
      );
    }
    const reply = await this.#read(write, 1 + maxLength, ([count]) => {
      if (count <= maxLength) return 1 + count;
      const problem = `A block of ${count} bytes is over ${maxLength}; check the command, or raise maxLength`;
      throw new I2CException('unsupported', `I2C ${hex(address)}: ${problem}`, { address });
    });
    return reply.slice(1);
  }

  async #write(bytes: number[]): Promise<void> {
    const { address } = this;
    await this.#bus.transfer({ address, write: this.#pec ? [...bytes, pecOf([address << 1, ...bytes])] : bytes });
  }

  /** Reads `length` bytes and any PEC. `measure` says how many of them are the message. */
  async #read(write: number[], length: number, measure?: (reply: Bytes) => number): Promise<Bytes> {
    const { address } = this;
    const reply = await this.#bus.transfer({ address, write, read: length + Number(this.#pec) });
    const message = reply.subarray(0, measure?.(reply) ?? length);
    if (!this.#pec) return message;
    const expected = pecOf([...(write.length > 0 ? [address << 1, ...write] : []), (address << 1) | 1, ...message]);
    const found = reply[message.length];
    if (found === expected) return message;
    const problem = `The PEC is ${hex(found)}, not ${hex(expected)}; read again, and check that the target sends one`;
    throw new I2CException('pec-mismatch', `I2C ${hex(address)}: ${problem}`, { address });
  }
}
