import { ignore } from '../../core/abort.js';

/** The devices that no other tab can reach, as a simulated one. */
export const confined = new WeakSet<object>();

/**
 * A second lock for each name stays with the tab that had the last turn, until the next steals it. That is how a tab
 * knows, at no cost while it is alone, whether another has been there. The value lets go of it.
 */
const tokens = new Map<string, { release: () => void }>();

/** Turns among the tabs and workers of an origin. WebHID does not tell dongles of one kind apart, so they share them. */
export class TabLock {
  readonly #name: string;
  #token: { release: () => void } | undefined;

  constructor(name: string) {
    this.#name = `bytewell ${name}`;
  }

  /** Runs `call` in this tab's turn, and tells it whether another tab may have had one since its last. */
  async run<T>(call: (interrupted: boolean) => Promise<T>): Promise<T> {
    const locks = globalThis.navigator?.locks as LockManager | undefined;
    let work: Promise<T> | undefined;
    // Only the work's own failure counts: a sandboxed frame is refused every lock, and has to do without.
    await locks?.request(this.#name, () => (work = call(this.#takeToken(locks)))).catch(ignore);
    return work ?? call(false);
  }

  /** A page that holds a lock is kept awake. */
  release(): void {
    this.#token?.release();
  }

  #takeToken(locks: LockManager): boolean {
    const before = this.#token;
    const name = this.#name;
    this.#token = tokens.get(name);
    if (!this.#token) {
      const token = (this.#token = { release: ignore });
      const held = new Promise<void>((resolve) => (token.release = resolve));
      const forget = (): unknown => tokens.delete(name);
      tokens.set(name, token);
      locks.request(`${name} last`, { steal: true }, () => held).then(forget, forget);
    }
    return this.#token !== before;
  }
}
