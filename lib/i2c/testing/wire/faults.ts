import { ignore } from '../../../core/abort.js';
import { checkInteger, checkLimit, wrongType } from '../../../core/checks.js';
import { checkChoice, LONGEST_DELAY } from '../support.js';

/** When a fault strikes. */
export interface FaultTiming {
  /** How many occasions go by unharmed first; 0 by default. */
  after?: number | undefined;
  /** How many occasions in a row it then strikes; 1 by default, and `Infinity` for all. */
  times?: number | undefined;
}

/** When a target stretches the clock. */
export interface StretchTiming extends FaultTiming {
  /**
   * Whether it holds SCL before it acknowledges a byte (the default) or after, which delays whatever comes next: a
   * byte, a repeated START or a STOP. Only a host that makes each pulse itself, as an FTDI chip's does, can tell.
   */
  at?: 'before-ack' | 'after-ack' | undefined;
}

/**
 * A fault on the bus.
 *
 * | `kind` | Effect | `after` counts |
 * | --- | --- | --- |
 * | `address-nack` | An address is refused | addresses |
 * | `data-nack` | One byte is refused, and the target never sees it | data bytes written |
 * | `arbitration-lost` | Another controller takes the bus | addresses and bytes written |
 * | `stretch` | A target holds SCL for `ms` milliseconds, or `us` microseconds | all bytes |
 * | `scl-low`, `sda-low` | The line is held until the fault is cleared, or SDA for `clocks` pulses | all bytes |
 * | `glitch` | SDA pulses on the idle bus, at once | |
 */
export type BusFault =
  | ({
      /** A refusal, or another controller. */
      kind: 'address-nack' | 'data-nack' | 'arbitration-lost';
    } & FaultTiming)
  | ({
      /** A slow target. */
      kind: 'stretch';
      /** How long it holds SCL. */
      ms: number;
    } & StretchTiming)
  | ({
      /** A target that is slow for a moment. */
      kind: 'stretch';
      /** How long it holds SCL, in microseconds. Behind an FTDI chip that is time on the bus; elsewhere it is rounded up. */
      us: number;
    } & StretchTiming)
  | {
      /** A stuck clock line. */
      kind: 'scl-low';
      /** How many bytes pass first. */
      after?: number | undefined;
    }
  | {
      /** A stuck data line. */
      kind: 'sda-low';
      /** How many bytes pass first. */
      after?: number | undefined;
      /** How many pulses of SCL free it; by default none do. */
      clocks?: number | undefined;
    }
  | {
      /** A pulse on the idle bus. */
      kind: 'glitch';
    };

/**
 * A fault between a dongle and its host, where `after` counts replies. The request is carried out, and its reply never
 * comes (`lost-reply`), comes after `ms` milliseconds or else when the fault is cleared (`late-reply`), or is cut off
 * with the dongle (`unplug`).
 */
export type LinkFault =
  | ({
      /** A reply that never comes. */
      kind: 'lost-reply' | 'unplug';
    } & FaultTiming)
  | ({
      /** A reply that is held back. */
      kind: 'late-reply';
      /** For how long; by default until the fault is cleared. */
      ms?: number | undefined;
    } & FaultTiming);

/** A fault that has been injected. */
export interface InjectedFault {
  /** How often it has struck. */
  readonly fired: number;
  /** Stops it from striking again, and lets go of any line or reply that it holds. */
  clear(): void;
}

type Fault = BusFault | LinkFault;
type Kind = Fault['kind'];

export const LINK_FAULTS: readonly Kind[] = ['lost-reply', 'late-reply', 'unplug'];
export const BUS_FAULTS: readonly Kind[] = [
  'address-nack',
  'data-nack',
  'arbitration-lost',
  'stretch',
  'scl-low',
  'sda-low',
  'glitch',
];

/** A checked fault, and how far it has got. */
export class ArmedFault implements InjectedFault {
  readonly kind: Kind;
  readonly ms: number;
  /** The length of a stretch by the controller's own clock, where it was given so. */
  readonly us: number;
  readonly at: NonNullable<StretchTiming['at']>;
  readonly clocks: number;
  fired = 0;
  /** Undoes what the last strike is still doing. */
  release = ignore;
  #spared: number;
  #times: number;

  constructor(fault: Fault, kinds: readonly Kind[]) {
    if (!fault?.kind) throw wrongType('fault', 'an object with a kind', fault);
    const { after = 0, times, at, clocks, us } = fault as StretchTiming & { clocks?: number; us?: number };
    this.us = us === undefined ? Infinity : checkInteger('us', us, 1, LONGEST_DELAY);
    const { ms = us && Math.ceil(us / 1000) } = fault as { ms?: number };
    this.at = checkChoice('at', at, ['before-ack', 'after-ack']);
    this.kind = checkChoice('kind', fault.kind, kinds);
    this.#spared = checkInteger('after', after);
    const count = checkLimit('times', times, 1);
    // A line is held once, for as long as it takes.
    this.#times = this.kind.endsWith('-low') ? 1 : count;
    this.ms = ms === undefined && this.kind !== 'stretch' ? Infinity : checkInteger('ms', ms, 0, LONGEST_DELAY);
    this.clocks = clocks === undefined ? Infinity : checkInteger('clocks', clocks, 1);
  }

  get due(): boolean {
    return this.#spared === 0 && this.fired < this.#times;
  }

  /** Counts an occasion that went by. */
  spare(): void {
    if (this.#spared > 0) this.#spared--;
  }

  clear(): void {
    this.#times = 0;
    this.release();
  }
}

/** The faults of one wire or link. */
export class FaultPlan {
  #faults: ArmedFault[] = [];

  add(fault: Fault, kinds: readonly Kind[]): ArmedFault {
    const armed = new ArmedFault(fault, kinds);
    this.#faults.push(armed);
    return armed;
  }

  /** Fires the first fault of this kind that is due, if there is one. */
  fire(kind: Kind, at?: StretchTiming['at']): ArmedFault | undefined {
    const fault = this.#faults.find((armed) => armed.kind === kind && armed.due && (!at || armed.at === at));
    if (fault) fault.fired++;
    return fault;
  }

  /** Counts an occasion towards the faults of these kinds. */
  count(...kinds: Kind[]): void {
    for (const fault of this.#faults) if (kinds.includes(fault.kind)) fault.spare();
  }

  /** An occasion for a fault of this kind: it fires if it is due, and otherwise comes one step nearer. */
  strike(kind: Kind): ArmedFault | undefined {
    const fault = this.fire(kind);
    this.count(kind);
    return fault;
  }

  clear(): void {
    for (const fault of this.#faults.splice(0)) fault.clear();
  }
}
