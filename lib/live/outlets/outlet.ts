import { ignore } from '../../core/abort.js';
import type { Bytes } from '../../core/bytes.js';
import { IOException } from '../../core/errors.js';

/** The sending side of a destination. It gets one call at a time, and rejects with the destination's own error. */
export interface Outlet {
  /** Resolves once the destination has taken `chunk` and wants more. An empty one only asks whether it has failed. */
  send(chunk: Bytes): Promise<void>;
  /** Ends the output. A destination that has closed cleanly by itself is no failure, since it has all the bytes. */
  close(): Promise<void>;
  /** Ends the output so that the other side can tell that it is not whole. */
  abort(reason: unknown): void;
  /** Lets go of the destination. */
  release(): void;
}

/** The failure of sending to what is no longer there. */
export function closedEarly(): IOException {
  return new IOException('The destination was closed before it had taken all the bytes');
}

/** Waits on a destination that speaks through events. */
export class EventWait {
  #failure: [error: unknown] | undefined;
  #resume = ignore;

  /** Has the wait look again. */
  readonly wake = (): void => this.#resume();

  /** Fails the wait, and every later one. */
  readonly fail = (error: unknown): void => {
    this.#failure ??= [error];
    this.wake();
  };

  /** Throws if the destination has failed. */
  check(): void {
    if (this.#failure) throw this.#failure[0];
  }

  /** Resolves once `done` holds. */
  async until(done: () => boolean): Promise<void> {
    for (this.check(); !done(); this.check()) await new Promise<void>((resolve) => (this.#resume = resolve));
  }
}
