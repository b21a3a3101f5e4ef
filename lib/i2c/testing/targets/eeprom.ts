import type { ByteInput, Bytes } from '../../../core/bytes.js';
import { checkInteger, checkOptions, checkType, outOfRange } from '../../../core/checks.js';
import type { EEPROMChip, EEPROMGeometry } from '../../eeprom-models.js';
import { checkChoice } from '../support.js';
import type { SimulatedTarget, TargetSelection } from '../wire/target.js';
import { memoryOf } from './memory.js';

/** The EEPROMs of up to 64 KiB that can be simulated. The number is the size in kilobits. */
export type SimulatedEEPROMModel = `24C${'01' | '02' | '04' | '08' | '16' | '32' | '64' | '128' | '256' | '512'}`;

const PAGE_SIZES: Record<Extract<EEPROMChip, string>, number> = {
  '24C01': 8,
  '24C02': 8,
  '24C04': 16,
  '24C08': 16,
  '24C16': 16,
  '24C32': 32,
  '24C64': 32,
  '24C128': 64,
  '24C256': 64,
  '24C512': 128,
  '24C1024': 256,
  '24CM02': 256,
};

function geometryOf(model: EEPROMChip): EEPROMGeometry {
  if (typeof model === 'object' && model) {
    const size = checkInteger('size', model.size, 1, 8 * 65_536);
    const pageSize = checkInteger('pageSize', model.pageSize, 1, size);
    if (size & (size - 1)) throw outOfRange('size', 'a power of two', size);
    if (size % pageSize) throw outOfRange('pageSize', 'a power of two', pageSize);
    return { size, pageSize };
  }
  checkChoice('model', checkType('model', model, 'string'), Object.keys(PAGE_SIZES));
  const kilobits = model === '24CM02' ? 2048 : Number(model.slice(3));
  return { size: kilobits * 128, pageSize: PAGE_SIZES[model] };
}

/** The options of a {@link SimulatedEEPROM}. */
export interface SimulatedEEPROMOptions {
  /** The first bytes of the memory. The rest is erased, to 0xff. */
  content?: ByteInput | undefined;
  /**
   * How long the chip ignores its address after a write: in milliseconds, 5 by default, or as a number of refused
   * polls, which does not depend on the speed of the machine.
   */
  writeCycle?:
    | number
    | {
        /** How many polls are refused. */
        polls: number;
      }
    | undefined;
  /** Whether the write-protect pin is high. */
  writeProtected?: boolean | undefined;
}

/**
 * A 24Cxx EEPROM. A write wraps around within its page, takes effect at the STOP, and is followed by a write cycle.
 * A chip that is larger than its offsets reach answers on several addresses, as the 24C16 does on eight.
 *
 * @example
 * const chip = new SimulatedEEPROM(0x50, '24C32', { content: [1, 2, 3] });
 * const bus = new SimulatedBus([chip]);
 */
export class SimulatedEEPROM implements SimulatedTarget {
  /** The first address. */
  readonly address: number;
  /** How many addresses it answers on. */
  readonly addressCount: number;
  /** The memory itself, which a test may read and change. */
  readonly memory: Bytes;
  /** The bytes in a page. */
  readonly pageSize: number;
  /** While this is set, writes are acknowledged and then dropped. */
  writeProtected: boolean;
  /** How many pages have been programmed. */
  writeCycles = 0;
  readonly #cycle: { ms: number; polls: number };
  readonly #latch = new Map<number, number>();
  #pointer = 0;
  #offset = 0;
  #offsetBytesDue = 0;
  #busyUntil = 0;
  #busyPolls = 0;

  constructor(address: number, model: EEPROMChip, options?: SimulatedEEPROMOptions) {
    const { content, writeCycle = 5, writeProtected = false } = checkOptions(options);
    const { size, pageSize } = geometryOf(model);
    this.addressCount = Math.ceil(size / (size > 2048 ? 65_536 : 256));
    this.address = checkInteger('address', address, 0, 0x7f);
    if (address % this.addressCount)
      throw outOfRange(`The address of ${size} bytes`, `a multiple of ${this.addressCount}`, address);
    this.memory = memoryOf(size, 0xff, content);
    this.pageSize = pageSize;
    this.writeProtected = checkType('writeProtected', writeProtected, 'boolean');
    this.#cycle =
      typeof writeCycle === 'object' && writeCycle
        ? { ms: 0, polls: checkInteger('polls', writeCycle.polls) }
        : { ms: checkInteger('writeCycle', writeCycle), polls: 0 };
  }

  /** Refuses the address during a write cycle. */
  start({ address, read }: TargetSelection): boolean {
    if (this.#busyPolls-- > 0 || performance.now() < this.#busyUntil) return false;
    this.#latch.clear();
    this.#offset = address - this.address;
    this.#offsetBytesDue = read ? 0 : this.memory.length > 2048 ? 2 : 1;
    return true;
  }

  /** Takes a byte of the offset, or one for the page. */
  write(byte: number): void {
    if (this.#offsetBytesDue > 0) {
      this.#offset = (this.#offset << 8) | byte;
      if (--this.#offsetBytesDue === 0) this.#pointer = this.#offset % this.memory.length;
      return;
    }
    this.#latch.set(this.#pointer, byte);
    const page = this.#pointer - (this.#pointer % this.pageSize);
    this.#pointer = page + ((this.#pointer + 1) % this.pageSize);
  }

  /** Gives the next byte, going on from the last to the first. */
  read(): number {
    const byte = this.memory[this.#pointer];
    this.#pointer = (this.#pointer + 1) % this.memory.length;
    return byte;
  }

  /** Programs the page. */
  stop(): void {
    if (this.#latch.size === 0 || this.writeProtected) return;
    for (const [offset, byte] of this.#latch) this.memory[offset] = byte;
    this.writeCycles++;
    this.#busyPolls = this.#cycle.polls;
    this.#busyUntil = performance.now() + this.#cycle.ms;
  }
}
