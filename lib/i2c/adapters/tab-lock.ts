import { ignore } from '../../core/abort.js';

/** The devices that no other tab can reach, as a simulated one. */
export const confined = new WeakSet<object>();

/**
 * A second lock for each name stays with the tab that had the last turn, until the next steals it. That is how a tab
 * knows, without asking the device, whether another has been there. The value lets go of it.
 */
const tokens = new Map<string, () => void>();

/** Turns among the tabs and workers of an origin. WebHID does not tell dongles of one kind apart, so they share them. */
export class TabLock {
  readonly #name: string;
  #token: (() => void) | undefined;

  constructor(name: string) {
    this.#name = `bytewell ${name}`;
  }

  /** Runs `call` in this tab's turn, and tells it whether another tab may have had one since its last. */
  async run<T>(call: (interrupted: boolean) => Promise<T>): Promise<T> {
    const locks = globalThis.navigator?.locks as LockManager | undefined;
    let work: Promise<T> | undefined;
    // Only the work's own failure counts: a sandboxed frame is refused every lock, and has to do without.
    await locks?.request(this.#name, () => (work = this.#takeToken(locks).then(call))).catch(ignore);
    return work ?? call(false);
  }

  /** A page that holds a lock is kept awake. */
  release(): void {
    this.#token?.();
  }

  async #takeToken(locks: LockManager): Promise<boolean> {
    const name = this.#name;
    const last = `${name} last`;
    // The tab could wait to hear that its lock was stolen, but that news can come after its turn has.
    const { held = [] } = (await locks.query?.()) ?? {};
    const holderOf = (wanted: string): unknown => held.find((lock) => lock.name === wanted)?.clientId;
    if (holderOf(last) !== holderOf(name)) {
      const released = new Promise<void>((release) => tokens.set(name, release));
      locks.request(last, { steal: true }, () => released).catch(ignore);
    }
    const before = this.#token;
    this.#token = tokens.get(name);
    return this.#token !== before;
  }
}
