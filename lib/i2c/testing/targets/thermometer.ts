import { checkInteger, checkOptions, checkType, outOfRange } from '../../../core/checks.js';
import type { SimulatedTarget } from '../wire/target.js';

const TEMPERATURE = 0;
const CONFIGURATION = 1;

/** The options of a {@link SimulatedThermometer}. */
export interface SimulatedThermometerOptions {
  /** The temperature to begin with; 25 by default. */
  celsius?: number | undefined;
}

/**
 * A temperature sensor of the LM75 family. Register 0 is the temperature, a big-endian signed word in 1/256 °C and in
 * steps of 1/16 °C. Register 1 is a configuration byte, and 2 and 3 are the limits, which are stored and have no effect.
 *
 * @example
 * const sensor = new SimulatedThermometer(0x48, { celsius: 21.5 }); // register 0 reads 0x15 0x80
 * sensor.celsius = -4;
 */
export class SimulatedThermometer implements SimulatedTarget {
  /** The address. */
  readonly address: number;
  readonly #registers = [[0, 0], [0], [75, 0], [80, 0]];
  #celsius = 0;
  #pointer = TEMPERATURE;
  /** The bytes read or written since the START. */
  #count = 0;

  constructor(address: number, options?: SimulatedThermometerOptions) {
    this.address = checkInteger('address', address, 0, 0x7f);
    this.celsius = checkOptions(options).celsius ?? 25;
  }

  /** The temperature, from −128 up to but not including 128. */
  get celsius(): number {
    return this.#celsius;
  }

  /** Changes what the sensor measures. */
  set celsius(value: number) {
    checkType('celsius', value, 'number');
    if (!(value >= -128 && value < 128)) throw outOfRange('celsius', 'at least -128 and below 128', value);
    this.#celsius = value;
  }

  /** Takes a measurement, so that both bytes of a read belong to the same one. */
  start(): void {
    const word = Math.floor(this.#celsius * 16) << 4;
    this.#registers[TEMPERATURE] = [(word >> 8) & 0xff, word & 0xff];
    this.#count = 0;
  }

  /** Takes the register number, of which two bits count, or a byte of its value. */
  write(byte: number): void {
    const index = this.#count++ - 1;
    if (index < 0) this.#pointer = byte & 3;
    else if (index < (this.#pointer === CONFIGURATION ? 1 : 2)) this.#registers[this.#pointer][index] = byte;
  }

  /** Gives the bytes of the chosen register, over and over. */
  read(): number {
    const register = this.#registers[this.#pointer];
    return register[this.#count++ % register.length];
  }
}
