import { abortable, ignore, throwIfAborted } from './abort.js';

/** Runs the asynchronous calls of one object one at a time, in the order in which they were made. */
export class CallQueue {
  /** The calls that are running or waiting. At 0, a call that needs no waiting may skip the queue. */
  pending = 0;
  #last: Promise<unknown> | undefined;

  /**
   * Runs `call` in its turn: at once if the queue is idle. An abort while it waits rejects without waiting, and `call`
   * never runs. Once it runs, `call` answers for the signal itself, since only it knows what can be taken back.
   */
  run<T>(call: () => T | Promise<T>, signal?: AbortSignal): Promise<T> {
    const turn = this.pending++ > 0 ? this.#last : undefined;
    let finish = ignore;
    const finished = new Promise<void>((resolve) => (finish = resolve));
    // An aborted call finishes early, so its successor has to wait for its predecessor as well.
    this.#last = turn ? turn.then(() => finished) : finished;
    return (async () => {
      try {
        if (turn) await abortable(turn, signal);
        throwIfAborted(signal);
        return await call();
      } finally {
        this.pending--;
        finish();
      }
    })();
  }
}
