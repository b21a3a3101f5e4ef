import { ignore } from '../core/abort.js';

/** The longest delay that `setTimeout` takes. It runs a longer one at once. */
export const MAX_DELAY = 0x7fffffff;

/** How many polls may come to nothing before the event loop gets a turn between them. */
const EAGER_POLLS = 100;

/** A timer that is later than this, in milliseconds, was held up by the host. */
const PUNCTUAL = 2;
const MAX_EXTENSIONS = 8;

/**
 * Calls `expire` after `timeout` milliseconds, and returns the way to prevent that. Timers run before input does, so
 * after a stall of the host the device gets about as long again: its reply may have been waiting all the while.
 */
export function setDeadline(timeout: number, expire: () => void): () => void {
  let timer: ReturnType<typeof setTimeout>;
  const arm = (delay: number, extensions: number): void => {
    const due = performance.now() + delay;
    timer = setTimeout(() => {
      const lateness = performance.now() - due;
      if (lateness > PUNCTUAL && extensions) arm(Math.min(timeout, lateness + 20), extensions - 1);
      else expire();
    }, delay);
  };
  arm(timeout, MAX_EXTENSIONS);
  return () => clearTimeout(timer);
}

/** Resolves after `delay` milliseconds. */
export function sleep(delay: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, delay));
}

/** Resolves when `work` has succeeded or failed, or after `timeout` milliseconds. */
export function atMost(timeout: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, timeout);
    void work.catch(ignore).then(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}

/**
 * Bounds a loop that polls. Call the result after each poll that came to nothing: it resolves with whether to try
 * again. The poll that it gives up on began after the deadline, so a stalled host is not taken for a stalled target.
 */
export function patience(timeout: number): () => Promise<boolean> {
  const deadline = performance.now() + timeout;
  let polls = 0;
  let late = false;
  return async () => {
    if (late) return false;
    // A device that answers in microtasks would otherwise starve timers and aborts.
    if (++polls > EAGER_POLLS) await sleep(0);
    late = performance.now() >= deadline;
    return true;
  };
}
