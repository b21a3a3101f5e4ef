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

const MAX_BLOCK = 32;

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
    const [low, high] = await this.#read([checkByte('command', command)], 2);
    return low | (high << 8);
  }

  /** Writes a word, signed or not, to `command`. */
  async writeWord(command: number, value: number): Promise<void> {
    checkInteger('value', value, -0x8000, 0xffff);
    return this.#write([checkByte('command', command), value & 0xff, (value >> 8) & 0xff]);
  }

  /** Reads the block of `command`. An adapter cannot stop at the count, so it reads 32 bytes, and this trims them. */
  async readBlock(command: number): Promise<Bytes> {
    const reply = await this.#read([checkByte('command', command)], 1 + MAX_BLOCK, ([count]) => {
      if (count <= MAX_BLOCK) return 1 + count;
      const message = `I2C ${hex(this.address)}: A block of ${count} bytes is over ${MAX_BLOCK}; check the command`;
      throw new I2CException('unsupported', message, { address: this.address });
    });
    return reply.slice(1);
  }

  /** Writes a count and up to 32 bytes to `command`. */
  async writeBlock(command: number, block: ByteInput): Promise<void> {
    const bytes = bytesOf('block', block);
    const count = checkInteger('The length of block', bytes.length, 0, MAX_BLOCK);
    return this.#write([checkByte('command', command), count, ...bytes]);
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
