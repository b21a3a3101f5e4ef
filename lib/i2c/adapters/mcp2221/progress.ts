import { patience } from '../../patience.js';
import type { Status } from './status.js';

/** An engine that shows no change for this many milliseconds and polls has come to rest: a byte takes 0.2 ms. */
const REST_TIME = 20;
const REST_POLLS = 8;

/** Follows the statuses of one wait, to tell an engine that is working from one that has stopped. */
export class Progress {
  /** How often in a row the latest status has been seen again. */
  repeats = 0;
  /** Resolves with whether there is time for another poll. */
  mayWait: () => Promise<boolean>;
  readonly #timeout: number;
  readonly #statesSeen = new Set<number>();
  #latest: Status | undefined;
  #since = 0;

  constructor(timeout: number) {
    this.#timeout = timeout;
    this.mayWait = patience(timeout);
  }

  /** Whether the engine has stayed as it is for far longer than any step takes. */
  get atRest(): boolean {
    return this.repeats >= REST_POLLS && performance.now() - this.#since > Math.min(REST_TIME, this.#timeout / 2);
  }

  /** Takes in a status. A byte moved is progress, and so is a state that is new, but not a cycle of states. */
  see(status: Status): Status {
    const { state, moved, scl } = status;
    const before = this.#latest;
    if (!this.#statesSeen.has(state) || (before && moved > before.moved)) this.mayWait = patience(this.#timeout);
    if (state === before?.state && moved === before.moved && scl === before.scl) this.repeats++;
    else [this.repeats, this.#since] = [0, performance.now()];
    this.#statesSeen.add(state);
    return (this.#latest = status);
  }
}
