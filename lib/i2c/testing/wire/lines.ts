import { Condition } from '../support.js';

interface Hold {
  readonly line: 'sda' | 'scl';
  /** For SDA, the clock pulses that will free it. */
  clocks: number;
  /** For SCL, the end of a stretch. */
  timer?: ReturnType<typeof setTimeout>;
  /** For SCL, the microseconds on the bus that will free it sooner. */
  us: number;
}

/** SDA and SCL as everything but the controller leaves them: high, unless something holds them low. */
export class Lines {
  #holds: Hold[] = [];
  readonly #changed = new Condition();

  get sda(): boolean {
    return !this.#holds.some(({ line }) => line === 'sda');
  }

  get scl(): boolean {
    return !this.#holds.some(({ line }) => line === 'scl');
  }

  /** Whether a line is low for good, and not for a stretch. */
  get stuck(): boolean {
    return this.#holds.some(({ timer }) => timer === undefined);
  }

  /** Holds SDA for so many clock pulses. Returns the way to let go sooner. */
  holdData(clocks: number): () => void {
    return this.#add({ line: 'sda', clocks, us: Infinity });
  }

  /** Holds SCL for so many milliseconds, or until `us` have elapsed on the bus. Returns the way to let go sooner. */
  holdClock(ms: number, us = Infinity): () => void {
    const hold: Hold = { line: 'scl', clocks: Infinity, us };
    const release = this.#add(hold);
    if (ms < Infinity) hold.timer = setTimeout(release, ms);
    return release;
  }

  /** Pulses SCL, which moves a target that holds SDA towards the end of its byte. */
  pulse(count = 1): void {
    if (this.scl) this.#release((hold) => (hold.clocks -= count) <= 0);
  }

  /** Lets microseconds pass on the bus, for a controller that keeps its own time. */
  elapse(us: number): void {
    if (!this.scl) this.#release((hold) => (hold.us -= us) <= 0);
  }

  releaseAll(): void {
    this.#release(() => true);
  }

  /** Resolves once `holds` is true of the lines. */
  until(holds: () => boolean): Promise<void> {
    return this.#changed.until(holds);
  }

  /** Waits for SCL to rise, for at most `limit` milliseconds, and tells whether it did. */
  async clockRises(limit: number): Promise<boolean> {
    if (this.scl) return true;
    let expired = false;
    const timer = setTimeout(() => {
      expired = true;
      this.#changed.notify();
    }, limit);
    await this.until(() => expired || this.scl);
    clearTimeout(timer);
    return this.scl;
  }

  #add(hold: Hold): () => void {
    this.#holds.push(hold);
    return () => this.#release((other) => other === hold);
  }

  #release(ends: (hold: Hold) => boolean): void {
    this.#holds = this.#holds.filter((hold) => {
      if (!ends(hold)) return true;
      clearTimeout(hold.timer);
      return false;
    });
    this.#changed.notify();
  }
}
