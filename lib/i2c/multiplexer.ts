import { ignore } from '../core/abort.js';
import { checkInteger } from '../core/checks.js';
import { checkOwnBus } from './bus-helpers.js';
import type { I2CBus } from './i2c-bus.js';
import { derive, inTurn } from './symbols.js';
import { checkAddress } from './transaction.js';

/** What all the objects for one chip share. A bus keeps those within it until it closes, so they are made once. */
interface Chip {
  /** Reaches the chip within a turn that has been taken. */
  readonly control: I2CBus;
  readonly channels: I2CBus[];
}

const chips = new WeakMap<I2CBus, Chip[]>();

/**
 * A TCA9548A or PCA9548, which joins a bus to any of eight others, so that targets may have the same address.
 *
 * @example
 * const multiplexer = new Multiplexer(bus, 0x70);
 * const left = new I2C(multiplexer.channel(0), 0x48);
 * const right = new I2C(multiplexer.channel(1), 0x48);
 */
export class Multiplexer {
  /** The chip's own address. */
  readonly address: number;
  readonly #bus: I2CBus;
  readonly #chip: Chip;

  /** Nothing happens on the bus until a channel is used. */
  constructor(bus: I2CBus, address = 0x70) {
    this.#bus = checkOwnBus(bus);
    this.address = checkAddress(address);
    const onBus = chips.get(bus) ?? [];
    chips.set(bus, onBus);
    this.#chip = onBus[address] ??= { control: bus[derive]((call) => call()), channels: [] };
  }

  /**
   * The bus behind channel `n`, from 0 to 7. Each call on it connects the channel first and disconnects it afterwards,
   * with nothing of anyone else's in between. It has the outer bus's speed, and closing it leaves that bus open.
   */
  channel(n: number): I2CBus {
    const { channels } = this.#chip;
    checkInteger('channel', n, 0, 7);
    if (!channels[n] || channels[n].closed) {
      channels[n] = this.#bus[derive]((call, signal) => this.#bus[inTurn](() => this.#through(n, call), signal));
    }
    return channels[n];
  }

  /** A channel that stayed connected would answer for the same address on the outer bus, or behind another chip. */
  async #through<T>(n: number, call: () => Promise<T>): Promise<T> {
    const select = (mask: number): Promise<unknown> =>
      this.#chip.control.transfer({ address: this.address, write: [mask] });
    let result: T;
    try {
      await select(1 << n);
      result = await call();
    } catch (error) {
      await select(0).catch(ignore);
      throw error;
    }
    await select(0);
    return result;
  }
}
