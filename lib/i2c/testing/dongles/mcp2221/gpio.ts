import type { Bytes } from '../../../../core/bytes.js';
import { FACTORY_PINS, FACTORY_SETTINGS } from './flash.js';
import { Pin, type SimulatedPinMode } from './pin.js';

const EDGE_DETECTOR = 4;
const INTERNAL_OFF = 0b001;
const VOLTS_1_024 = 0b011;
const VOLTS_4_096 = 0b111;

/** The MCP2221's four pins, with its ADC, its DAC and its edge detector. */
export class Gpio {
  readonly pins: readonly [Pin, Pin, Pin, Pin];
  readonly #supply: number;
  /** The setting bytes as they were loaded, which is all that the host can read back. */
  #loaded = [...FACTORY_PINS];
  /** The same, with the levels and directions that have been set since. */
  #live = [...FACTORY_PINS];
  #clock = FACTORY_SETTINGS[1];
  #dacReference = FACTORY_SETTINGS[2] >> 5;
  #dacValue = FACTORY_SETTINGS[2] & 0x1f;
  #adcReference = (FACTORY_SETTINGS[3] >> 2) & 7;
  #detects = { rising: true, falling: true };
  #sawEdge = false;
  /** Loading the pins has switched the internal reference off, for each converter until it is given one again. */
  #dropped = { dac: false, adc: false };

  constructor(supply: number) {
    this.#supply = supply;
    const pin = (index: number): Pin => new Pin(supply, (rising) => this.#seeEdge(index, rising));
    this.pins = [pin(0), pin(1), pin(2), pin(3)];
    this.#drive();
  }

  /** Command 0x50. */
  setPins(report: Bytes, reply: Bytes): void {
    for (const [index, setting] of this.#live.entries()) {
      const request = report.subarray(2 + 4 * index, 6 + 4 * index);
      const [altersLevel, high, altersDirection, input] = request;
      reply.set(setting & 7 ? [0xee, 0xee, 0xee, 0xee] : request, 2 + 4 * index);
      if (setting & 7) continue;
      const level = altersLevel ? high && 0x10 : setting & 0x10;
      this.#live[index] = level | (altersDirection ? input && 0x08 : setting & 0x08);
    }
    this.#drive();
  }

  /** Command 0x51. */
  getPins(reply: Bytes): void {
    for (const [index, setting] of this.#live.entries()) {
      reply.set(setting & 7 ? [0xee, 0xef] : [Number(this.pins[index].level), (setting >> 3) & 1], 2 + 2 * index);
    }
  }

  /** Command 0x60. Gives false if it crashes the chip. */
  setSettings(report: Bytes): boolean {
    const [clock, dacReference, dacValue, adcReference, edges, load] = Array.from(report.subarray(2, 8), (byte) =>
      byte & 0x80 ? byte & 0x7f : undefined,
    );
    if (dacReference !== undefined && this.#crashesAt(dacReference & 7)) return false;
    if (clock !== undefined) this.#clock = clock & 0x1f;
    if (dacValue !== undefined) this.#dacValue = dacValue & 0x1f;
    if (dacReference !== undefined) [this.#dacReference, this.#dropped.dac] = [dacReference & 7, false];
    if (adcReference !== undefined) [this.#adcReference, this.#dropped.adc] = [adcReference & 7, false];
    if (edges !== undefined) this.#setDetector(edges);
    if (load !== undefined) {
      this.#loaded = Array.from(report.subarray(8, 12), (setting) => setting & 0x1f);
      this.#live = [...this.#loaded];
      this.#dropped = { dac: true, adc: true };
    }
    this.#drive();
    return true;
  }

  /** Command 0x61. */
  getSettings(reply: Bytes): void {
    const { rising, falling } = this.#detects;
    const dac = (this.#dacReference << 5) | this.#dacValue;
    const adc = (Number(falling) << 6) | (Number(rising) << 5) | (this.#adcReference << 2);
    reply.fill(0, 2, 26).set([18, 4, ...FACTORY_SETTINGS], 2);
    reply.set([this.#clock, dac, adc], 5);
    reply.set(this.#loaded, 22);
  }

  /** Their part of the reply to 0x10. The ADC measures whatever a pin's function is. */
  fillStatus(reply: Bytes): void {
    const reference = this.#volts(this.#adcReference, this.#dropped.adc) || this.#supply;
    reply[24] = Number(this.#sawEdge);
    for (const [index, { voltage }] of this.pins.slice(1).entries()) {
      const count = Math.max(0, Math.min(1023, Math.round((voltage / reference) * 1024)));
      reply.set([count & 0xff, count >> 8], 50 + 2 * index);
    }
  }

  #crashesAt(dacReference: number): boolean {
    const modes = [this.pins[2].mode, this.pins[3].mode];
    // A reference that was switched off with the load has not been dropped.
    const fromSupply = !(this.#dacReference & 1) || (this.#dropped.dac && this.#dacReference !== INTERNAL_OFF);
    const shared = modes.includes('dac') && modes.includes('adc');
    return dacReference === VOLTS_1_024 && fromSupply && this.#dacValue > 26 && shared;
  }

  #setDetector(bits: number): void {
    if (bits & 0x10) this.#detects.rising = (bits & 0x08) > 0;
    if (bits & 0x04) this.#detects.falling = (bits & 0x02) > 0;
    if (bits & 0x01 && (this.pins[1].level || this.#adcReference !== VOLTS_4_096)) this.#sawEdge = false;
  }

  #seeEdge(index: number, rising: boolean): void {
    const detecting = index === 1 && (this.#live[index] & 7) === EDGE_DETECTOR;
    this.#sawEdge ||= detecting && this.#detects[rising ? 'rising' : 'falling'];
  }

  /** The voltage of a reference; 0 if it is the internal one, and off. */
  #volts(reference: number, dropped: boolean): number {
    return reference & 1 ? (dropped ? 0 : [0, 1.024, 2.048, 4.096][reference >> 1]) : this.#supply;
  }

  #drive(): void {
    const reference = Math.min(this.#volts(this.#dacReference, this.#dropped.dac), this.#supply);
    for (const [index, setting] of this.#live.entries()) {
      const mode = modeOf(index, setting);
      const driven: Partial<Record<SimulatedPinMode, number>> = {
        output: setting & 0x10 && this.#supply,
        dac: (reference * this.#dacValue) / 32,
        // The chip's own signals are taken to rest high.
        other: this.#supply,
      };
      this.pins[index].update(mode, driven[mode]);
    }
  }
}

function modeOf(index: number, setting: number): SimulatedPinMode {
  const code = setting & 7;
  if (code === 0) return setting & 0x08 ? 'input' : 'output';
  if (code === 2 && index >= 1) return 'adc';
  if (code === 3 && index >= 2) return 'dac';
  return code === EDGE_DETECTOR && index === 1 ? 'input' : 'other';
}
