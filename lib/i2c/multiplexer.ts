import { ignore } from '../core/abort.js';
import { checkInteger, outOfRange } from '../core/checks.js';
import { checkOwnBus } from './bus-helpers.js';
import { isKind } from './failures.js';
import type { I2CBus } from './i2c-bus.js';
import { I2CException } from './i2c-exception.js';
import { remembered, segmentOf, segments, type Segment } from './segment.js';
import { derive, inTurn } from './symbols.js';
import { checkAddress } from './transaction.js';

/** What is known of a chip. With neither, it is as an earlier program left it, or absent. */
interface Chip {
  /** A channel was connected from here, and has not been disconnected. */
  connected?: boolean;
  /** The device's count of interruptions when it last had no channel connected. */
  clearAt?: number | undefined;
}

/** The multiplexers on each segment, by address. */
const chips = new WeakMap<Segment, Map<number, Chip>>();

/** What the objects for one chip on one bus share. A bus keeps those within it until it closes, so they are made once. */
interface Buses {
  /** Reaches the chip within a turn that has been taken. */
  readonly control: I2CBus;
  readonly channels: I2CBus[];
}

const buses = new WeakMap<I2CBus, Buses[]>();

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
  readonly #buses: Buses;
  readonly #segment: Segment;
  /** This chip and those beside it. */
  readonly #chips: Map<number, Chip>;

  /**
   * Nothing happens on the bus until a channel is used. Make one for every multiplexer on the bus before that, so that a
   * channel which an earlier program left connected is disconnected first.
   */
  constructor(bus: I2CBus, address = 0x70) {
    this.#bus = checkOwnBus(bus);
    this.address = checkAddress(address);
    this.#segment = segmentOf(bus);
    if (this.#segment.route.includes(address)) {
      throw outOfRange('address', 'other than that of a multiplexer which the bus goes through', address);
    }
    this.#chips = remembered(chips, this.#segment, () => new Map());
    remembered(this.#chips, address, () => ({}));
    this.#buses = remembered(buses, bus, () => [])[address] ??= {
      control: bus[derive]((call) => call()),
      channels: [],
    };
  }

  /**
   * The bus behind channel `n`, from 0 to 7. Each call on it connects the channel first and disconnects it afterwards,
   * with nothing of anyone else's in between. It has the outer bus's speed, and closing it leaves that bus open.
   */
  channel(n: number): I2CBus {
    const { channels } = this.#buses;
    checkInteger('channel', n, 0, 7);
    if (!channels[n] || channels[n].closed) {
      channels[n] = this.#bus[derive]((call, signal) => this.#bus[inTurn](() => this.#through(n, call), signal));
      segments.set(channels[n], this.#segment.behind(this.address, n));
    }
    return channels[n];
  }

  /** A channel that stayed connected would answer for the same address on the outer bus, or behind another chip. */
  async #through<T>(n: number, call: () => Promise<T>): Promise<T> {
    await this.#disconnectOthers();
    let result: T;
    try {
      await this.#select(this.address, 1 << n);
      result = await call();
    } catch (error) {
      await this.#select(this.address, 0).catch(ignore);
      throw error;
    }
    await this.#select(this.address, 0);
    return result;
  }

  /** A failure, a close or the end of another tab can come between a channel's connection and its disconnection. */
  async #disconnectOthers(): Promise<void> {
    const clearAt = this.#segment.device.interruptions;
    for (const [address, chip] of this.#chips) {
      if (address === this.address || chip.clearAt === clearAt) continue;
      await this.#select(address, 0).catch((error: unknown) => {
        if (chip.connected || !isKind(error, 'address-nack')) throw error;
        this.#chips.set(address, { clearAt });
      });
    }
  }

  async #select(address: number, mask: number): Promise<void> {
    // A write that fails may still have arrived.
    this.#chips.set(address, { ...this.#chips.get(address), clearAt: undefined });
    try {
      await this.#buses.control.transfer({ address, write: [mask] });
    } catch (error) {
      if (!(error instanceof I2CException)) throw error;
      // Its count of bytes would pass for that of the caller's transfer.
      throw new I2CException(error.kind, `${error.message}. That address is a multiplexer's`, {
        address,
        cause: error,
      });
    }
    this.#chips.set(address, mask ? { connected: true } : { clearAt: this.#segment.device.interruptions });
  }
}
