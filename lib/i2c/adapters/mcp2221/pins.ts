import { checkInteger, outOfRange, wrongType } from '../../../core/checks.js';
import { checkOwnBus } from '../../bus-helpers.js';
import { hex } from '../../failures.js';
import type { I2CBus } from '../../i2c-bus.js';
import { I2CException } from '../../i2c-exception.js';
import { adapter, inTurn } from '../../symbols.js';
import type { Chip } from './chip.js';
import { MCP2221 } from './mcp2221.js';

const STATUS = 0x10;
const SET_PINS = 0x50;
const GET_PINS = 0x51;
const SET_SETTINGS = 0x60;
const GET_SETTINGS = 0x61;

/** What the two commands for pins answer for one that is not a GPIO. */
const NOT_GPIO = 0xee;

// A pin's setting is a function, which for a GPIO is 0, and two flags.
const FUNCTION = 0x07;
const ADC = 2;
const DAC = 3;
const INPUT = 0x08;
const HIGH = 0x10;

// A reference is a flag, and above it the level of the internal one, which for 0 is off.
const SUPPLY = 0;
const INTERNAL = 1;

/** The chip's volatile settings. */
interface Settings {
  pins: number[];
  dacReference: number;
  dacValue: number;
  adcReference: number;
}

/**
 * The pins GP0 to GP3 of an MCP2221. Calls take turns with the bus's transfers. Each gives its own pin the function that
 * it needs, and changes no other. Nothing is written to the chip's flash.
 *
 * @example
 * const pins = new MCP2221Pins(bus);
 * await pins.write(0, false); // holds a sensor in reset
 * await pins.write(0, true);
 * const fraction = (await pins.readAnalog(1)) / 1024;
 */
export class MCP2221Pins {
  readonly #bus: I2CBus;
  readonly #chip: Chip;

  /**
   * No pin is touched until it is used. `bus` is an `MCP2221`. Within its `exclusive`, make another object from the
   * callback's bus, since the calls of this one wait until the callback has ended.
   */
  constructor(bus: I2CBus) {
    const dongle = checkOwnBus(bus)[adapter];
    if (!(dongle instanceof MCP2221)) {
      throw new TypeError(`bus must be an MCP2221, not ${dongle.constructor.name}`);
    }
    this.#bus = bus;
    this.#chip = dongle.chip;
  }

  /** Makes `pin` an output, which drives `level` from its first moment. */
  async write(pin: number, level: boolean | 0 | 1): Promise<void> {
    checkInteger('pin', pin, 0, 3);
    if (typeof level !== 'boolean' && typeof level !== 'number') throw wrongType('level', 'a boolean, 0 or 1', level);
    const high = checkInteger('level', Number(level), 0, 1);
    return this.#run(async () => {
      const reply = await this.#ask([SET_PINS, 0, ...new Array<number>(4 * pin).fill(0), 1, high, 1, 0]);
      if (reply[3 + 4 * pin] === NOT_GPIO) await this.#assign(pin, high * HIGH, await this.#settings());
    });
  }

  /** Whether `pin` is high. An output goes on driving, and a pin with any other function becomes an input. */
  async read(pin: number): Promise<boolean> {
    checkInteger('pin', pin, 0, 3);
    return this.#run(async () => {
      const level = async (): Promise<number> => (await this.#ask([GET_PINS]))[2 + 2 * pin];
      const found = await level();
      if (found !== NOT_GPIO) return found > 0;
      await this.#assign(pin, INPUT, await this.#settings());
      return (await level()) > 0;
    });
  }

  /** The voltage at `pin`, which is 1, 2 or 3, in 1024ths of the supply: from 0 to 1023. */
  async readAnalog(pin: number): Promise<number> {
    checkPin(pin, 1, '1, 2 or 3, which have an ADC');
    return this.#run(async () => {
      const settings = await this.#settings();
      if (settings.adcReference & INTERNAL) await this.#change({ adcReference: (settings.adcReference = SUPPLY) });
      if ((settings.pins[pin] & FUNCTION) !== ADC) await this.#assign(pin, ADC | INPUT, settings);
      const reply = await this.#ask([STATUS]);
      return reply[48 + 2 * pin] | (reply[49 + 2 * pin] << 8);
    });
  }

  /** Drives `pin`, which is 2 or 3, to `value` 32nds of the supply: from 0 to 31. Only one at a time can have the DAC. */
  async writeAnalog(pin: number, value: number): Promise<void> {
    checkPin(pin, 2, '2 or 3, which have the DAC');
    checkInteger('value', value, 0, 31);
    return this.#run(async () => {
      const settings = await this.#settings();
      const other = 5 - pin;
      if ((settings.pins[other] & FUNCTION) === DAC) {
        throw new RangeError(`GP${other} has the one DAC; free it with read(${other}) or write(${other}, level) first`);
      }
      // The value comes first, so that the pin never shows an older one.
      const dac = { dacReference: SUPPLY, dacValue: value };
      await this.#change(dac);
      if ((settings.pins[pin] & FUNCTION) !== DAC) await this.#assign(pin, DAC, { ...settings, ...dac });
    });
  }

  #run<T>(call: () => Promise<T>): Promise<T> {
    return this.#bus[inTurn](async () => {
      if (!this.#chip.inStep) await this.#chip.guard();
      return call();
    });
  }

  /** The chip loads the settings of all four pins at once, so the others are given theirs as they are now. */
  async #assign(pin: number, setting: number, { pins, dacReference, dacValue, adcReference }: Settings): Promise<void> {
    // The stored settings do not show what has since been done to a GPIO.
    const live = await this.#ask([GET_PINS]);
    const merged = pins.map((stored, index) => {
      const [level, input] = live.subarray(2 + 2 * index);
      if (index === pin) return setting;
      return level === NOT_GPIO ? stored : input ? INPUT | (stored & HIGH) : level && HIGH;
    });
    // The load also drops the internal reference, which another program or the flash may have chosen. A DAC on it is
    // zeroed meanwhile, since a high value can crash the chip as the reference returns.
    const pauseDac = dacReference & INTERNAL;
    await this.#change({ pins: merged, ...(pauseDac && { dacValue: 0 }) });
    if ((dacReference | adcReference) & INTERNAL) await this.#change({ dacReference, adcReference });
    if (pauseDac) await this.#change({ dacValue });
  }

  /** Nothing is remembered, since another bus, tab or program may have changed it. */
  async #settings(): Promise<Settings> {
    const reply = await this.#ask([GET_SETTINGS]);
    return {
      pins: [...reply.subarray(22, 26)],
      dacReference: reply[6] >> 5,
      dacValue: reply[6] & 0x1f,
      adcReference: (reply[7] >> 2) & 0x07,
    };
  }

  async #change({ pins, dacReference, dacValue, adcReference }: Partial<Settings>): Promise<void> {
    const field = (value?: number): number => (value === undefined ? 0 : 0x80 | value);
    const fields = [dacReference, dacValue, adcReference].map(field);
    await this.#ask([SET_SETTINGS, 0, 0, ...fields, 0, ...(pins ? [0x80, ...pins] : [])]);
  }

  async #ask(command: number[]): Promise<Uint8Array> {
    const reply = await this.#chip.exchange(command);
    if (reply[1] === 0) return reply;
    throw new I2CException(
      'unsupported',
      `The MCP2221 refused command ${hex(command[0])}; it may be a clone without pins`,
    );
  }
}

function checkPin(pin: number, first: number, expected: string): void {
  if (checkInteger('pin', pin, 0, 3) < first) throw outOfRange('pin', expected, pin);
}
