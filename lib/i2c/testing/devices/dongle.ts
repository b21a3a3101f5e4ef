import { checkInteger, checkOptions } from '../../../core/checks.js';
import { checkChoice, LONGEST_DELAY, nextTask } from '../support.js';
import {
  BUS_FAULTS,
  FaultPlan,
  LINK_FAULTS,
  type BusFault,
  type InjectedFault,
  type LinkFault,
} from '../wire/faults.js';
import { wireOf, type SimulatedTargets, type SimulatedWire } from '../wire/wire.js';

/** The options that all simulated dongles take. */
export interface SimulatedDongleOptions {
  /** The time that each reply takes, in milliseconds. With 0, the default, it comes in the next task. */
  latency?: number | undefined;
  /**
   * What the operating system allows; `granted` by default. `denied` fails `open()`, `read-only` fails the reports of a
   * HID device, and `claimed` leaves the interface of a USB device with a kernel driver.
   */
  access?: 'granted' | 'denied' | 'read-only' | 'claimed' | undefined;
}

/** What a simulated dongle has beyond the shape of the browser's device object. */
export abstract class SimulatedDongle extends EventTarget {
  /** The I2C bus behind the dongle. */
  readonly wire: SimulatedWire;
  /** How many replies the host has asked for. Set it to 0 to count afresh. */
  roundTrips = 0;
  /** What the host has done that the real dongle would punish without a word. A sound driver leaves it empty. */
  readonly misuse: string[] = [];
  /** @internal */
  protected readonly access: NonNullable<SimulatedDongleOptions['access']>;
  readonly #latency: number;
  readonly #faults = new FaultPlan();
  #connected = true;
  #lastReply = Promise.resolve(true);

  /** @internal */
  constructor(targets: SimulatedTargets | undefined, options: SimulatedDongleOptions | undefined) {
    super();
    const { latency = 0, access } = checkOptions(options);
    this.#latency = checkInteger('latency', latency, 0, LONGEST_DELAY);
    this.access = checkChoice('access', access, ['granted', 'denied', 'read-only', 'claimed']);
    this.wire = wireOf(targets);
  }

  /** Whether the dongle is still plugged in. */
  get connected(): boolean {
    return this.#connected;
  }

  /** Arms a fault, on the bus or on the way to the host. */
  inject(fault: BusFault | LinkFault): InjectedFault {
    if (BUS_FAULTS.includes(fault?.kind)) return this.wire.inject(fault as BusFault);
    return this.#faults.add(fault, [...BUS_FAULTS, ...LINK_FAULTS]);
  }

  /** Clears every fault, those of the bus included. */
  clearFaults(): void {
    this.#faults.clear();
    this.wire.clearFaults();
  }

  /** Pulls the plug, for good. To plug it in again, simulate a new dongle on the same {@link wire}. */
  unplug(): void {
    if (!this.#connected) return;
    this.#connected = false;
    this.wire.end('abandoned');
    this.unplugged();
  }

  /** @internal Fails whatever was under way. */
  protected abstract unplugged(): void;

  /** @internal Carries one reply to the host, behind those before it, and tells whether it arrived. */
  protected carryReply(): Promise<boolean> {
    this.roundTrips++;
    const lost = this.#faults.strike('lost-reply');
    const late = this.#faults.strike('late-reply');
    const unplug = this.#faults.strike('unplug');
    const held =
      late &&
      new Promise<void>((resolve) => {
        const timer = late.ms < Infinity ? setTimeout(resolve, late.ms) : undefined;
        const releaseEarlier = late.release;
        late.release = () => {
          releaseEarlier();
          clearTimeout(timer);
          resolve();
        };
      });
    return (this.#lastReply = Promise.all([this.#lastReply, held, nextTask(this.#latency)]).then(() => {
      if (unplug) this.unplug();
      return this.#connected && !lost;
    }));
  }

  /** @internal Forgets the replies that are on their way, so that later ones do not wait behind them. */
  protected dropReplies(): void {
    this.#lastReply = Promise.resolve(true);
  }
}
