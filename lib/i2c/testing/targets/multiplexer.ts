import { checkInteger, checkOptions } from '../../../core/checks.js';
import { downstream, TargetSet } from '../wire/target-set.js';
import type { SimulatedTarget } from '../wire/target.js';

const CHANNELS = 8;

/**
 * A TCA9548A or PCA9548. Each bit of the byte that is written to it connects one channel, from the next STOP on.
 * Targets that have one address and are connected together all answer, and their bits are ANDed as on a wire.
 *
 * @example
 * const bus = new SimulatedBus([
 *   new SimulatedMultiplexer(0x70, { 0: [new SimulatedThermometer(0x48)], 5: [new SimulatedThermometer(0x48)] }),
 * ]);
 */
export class SimulatedMultiplexer implements SimulatedTarget {
  /** The chip's own address. */
  readonly address: number;
  /** The channels that are connected, a bit for each. A test may set it to 0, as the reset pin does. */
  selected = 0;
  readonly #channels = Array.from({ length: CHANNELS }, () => new TargetSet());
  #written: number | undefined;

  /** `channels` holds the targets behind each channel, by its number: an array of arrays will do. */
  constructor(address = 0x70, channels?: Readonly<Record<number, Iterable<SimulatedTarget> | undefined>>) {
    this.address = checkInteger('address', address, 0, 0x7f);
    for (const [channel, targets] of Object.entries(checkOptions(channels))) {
      for (const target of targets ?? []) this.attach(Number(channel), target);
    }
  }

  /** Puts a target behind a channel, and returns it. An address that is taken there is a `RangeError`. */
  attach<T extends SimulatedTarget>(channel: number, target: T): T {
    this.#channels[checkInteger('channel', channel, 0, CHANNELS - 1)].attach(target);
    return target;
  }

  /** Takes a target away from every channel. */
  detach(target: SimulatedTarget): void {
    for (const channel of this.#channels) channel.detach(target);
  }

  /** Takes the channels to connect. Of several bytes, the last counts. */
  write(byte: number): void {
    this.#written = byte;
  }

  /** Gives the last byte written. */
  read(): number {
    return this.#written ?? this.selected;
  }

  /** Switches the channels. */
  stop(): void {
    this.selected = this.read();
    this.#written = undefined;
  }

  /** @internal */
  [downstream](): TargetSet[] {
    return this.#channels.filter((_, channel) => this.selected & (1 << channel));
  }
}
