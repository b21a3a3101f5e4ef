import type { SimulatedWire } from '../../wire/wire.js';
import { PinDecoder } from '../../wire/pin-decoder.js';

export const SCL = 0x01;
export const SDA_OUT = 0x02;
const SDA = SDA_OUT | 0x04;
const CLOCK_FEEDBACK = 0x80;

/** How a channel's pins are joined to a bus, beyond AD0 to SCL, and AD1 and AD2 to SDA. */
export interface Wiring {
  readonly wire: SimulatedWire;
  /** Whether SCL also goes to AD7. */
  readonly clockFeedback: boolean;
  /** Whether AD0 reaches SCL through a diode, so that it can neither drive the line high nor sense it. */
  readonly diode: boolean;
}

/** The pins AD0 to AD7 of a channel, as electrical things: what they drive, what they sense, and whom they fight. */
export class Port {
  levels = 0;
  openDrain = 0;
  readonly bus: PinDecoder;
  readonly #wiring: Wiring;
  readonly #complain: (misuse: string) => void;
  #outputs = 0;

  constructor(wiring: Wiring, complain: (misuse: string) => void) {
    this.#wiring = wiring;
    this.#complain = complain;
    this.bus = new PinDecoder(wiring.wire, complain);
  }

  /** Whether AD7 will follow AD0 up. An AD0 that drives the line overrides a target that holds it. */
  get clockReturns(): boolean {
    const { wire, clockFeedback, diode } = this.#wiring;
    return clockFeedback && (wire.scl || !(diode || this.openDrain & SCL));
  }

  /** Makes every pin an input, as leaving MPSSE mode does. */
  reset(): void {
    this.levels = this.#outputs = this.openDrain = 0;
    this.drive();
  }

  /** The levels take effect a moment before the directions. */
  set(levels: number, outputs: number): void {
    if (this.bus.scl && this.#drivenHigh & SDA & ~levels & ~outputs) {
      this.#complain('SDA made a false START as it was released: keep its level high in that command');
    }
    [this.levels, this.#outputs] = [levels, outputs];
    this.drive();
    this.checkContention();
  }

  drive(): void {
    const low = this.#outputs & ~this.levels;
    this.bus.drive(!(low & SCL), !(low & SDA));
  }

  /** Called wherever the outputs stay as they are for a time. */
  checkContention(): void {
    const { wire, diode } = this.#wiring;
    if (this.#drivenHigh & SDA && !this.bus.sda) {
      this.#complain('SDA was driven high against a target: make AD1 an input, or use open-drain mode');
    }
    if (this.#drivenHigh & SCL && !wire.scl && !diode) {
      this.#complain('SCL was driven high against a target: put a diode between AD0 and the line');
    }
  }

  sample(): number {
    this.drive();
    this.checkContention();
    const { clockFeedback, diode } = this.#wiring;
    const onClock = (diode ? 0 : SCL) | (clockFeedback ? CLOCK_FEEDBACK : 0);
    const pulledLow = (this.bus.scl ? 0 : onClock) | (this.bus.sda ? 0 : SDA);
    return ~(pulledLow | (this.#outputs & ~this.levels)) & 0xff;
  }

  get #drivenHigh(): number {
    return this.#outputs & this.levels & ~this.openDrain;
  }
}
