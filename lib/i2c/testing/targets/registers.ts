import type { ByteInput, Bytes } from '../../../core/bytes.js';
import { checkInteger, checkOptions, checkType } from '../../../core/checks.js';
import type { SimulatedTarget } from '../wire/target.js';
import { memoryOf } from './memory.js';

/** The options of {@link SimulatedRegisters}. */
export interface SimulatedRegistersOptions {
  /** Whether the address has ten bits. */
  tenBit?: boolean | undefined;
  /** How many registers there are; 256 by default. With more, a register number takes two bytes, the high one first. */
  size?: number | undefined;
  /** The values of the first registers. The rest are 0. */
  content?: ByteInput | undefined;
}

/**
 * A file of byte-wide registers, as most chips have. A write begins with a register number, and each byte read or
 * written moves on to the next register, and from the last to the first.
 *
 * @example
 * const chip = new SimulatedRegisters(0x68);
 * chip.memory[0x75] = 0x68;
 */
export class SimulatedRegisters implements SimulatedTarget {
  /** The address. */
  readonly address: number;
  /** Whether the address has ten bits. */
  readonly tenBit: boolean;
  /** The registers themselves, which a test may read and change. */
  readonly memory: Bytes;
  #pointer = 0;
  #number: number[] = [];

  constructor(address: number, options?: SimulatedRegistersOptions) {
    const { tenBit = false, size = 256, content } = checkOptions(options);
    this.tenBit = checkType('tenBit', tenBit, 'boolean');
    this.address = checkInteger('address', address, 0, tenBit ? 0x3ff : 0x7f);
    this.memory = memoryOf(checkInteger('size', size, 1, 0x10000), 0, content);
  }

  /** Makes ready for a register number. */
  start(): void {
    this.#number = [];
  }

  /** Takes a byte of the register number, or a register's value. */
  write(byte: number): void {
    const width = this.memory.length > 256 ? 2 : 1;
    if (this.#number.length === width) this.memory[this.#next()] = byte;
    else if (this.#number.push(byte) === width) {
      this.#pointer = this.#number.reduce((high, low) => (high << 8) | low) % this.memory.length;
    }
  }

  /** Gives the next register. */
  read(): number {
    return this.memory[this.#next()];
  }

  #next(): number {
    const register = this.#pointer;
    this.#pointer = (register + 1) % this.memory.length;
    return register;
  }
}
