import { SMBus, type I2CBus } from 'bytewell/i2c';
import { writesBlindly } from '../shared/hazards.js';
import type { Host } from './tool.js';

/** The longest block of SMBus 2, and so of i2c-tools. */
export const MAX_BLOCK = 32;

/** The modes that move data, as the help names them. */
export const MODE_NAMES = { b: 'a byte', w: 'a word', s: 'an SMBus block', i: 'an I2C block' };
export type DataMode = keyof typeof MODE_NAMES;

/** A target, with a read and a write for each of the modes. A word is one value, and a block is many. */
export class Chip extends SMBus {
  readonly #bus: I2CBus;

  constructor(bus: I2CBus, address: number, pec = false) {
    super(bus, address, { pec });
    this.#bus = bus;
  }

  async read(mode: DataMode, register: number, length = MAX_BLOCK): Promise<number[]> {
    if (mode === 'b') return [await this.readByte(register)];
    if (mode === 'w') return [await this.readWord(register)];
    if (mode === 's') return [...(await this.readBlock(register))];
    return [...(await this.#bus.transfer({ address: this.address, write: [register], read: length }))];
  }

  async write(mode: DataMode, register: number, values: number[]): Promise<void> {
    if (mode === 'b') return this.writeByte(register, values[0]);
    if (mode === 'w') return this.writeWord(register, values[0]);
    if (mode === 's') return this.writeBlock(register, values);
    await this.#bus.transfer({ address: this.address, write: [register, ...values] });
  }
}

/** Says so if a write that has just succeeded proves nothing. */
export function warnIfBlind(host: Host, bus: I2CBus): void {
  if (writesBlindly(bus)) host.warn('This adapter cannot tell whether a write was taken; read it back to be sure.');
}
