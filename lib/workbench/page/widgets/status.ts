import { errorText } from '../../../cli/shared/format.js';
import { byId } from './dom.js';

/** The line in which a panel says how things went, and the guard that lets it do one thing at a time. */
export class Status {
  readonly #line: HTMLElement;
  readonly #buttons: NodeListOf<HTMLButtonElement> | undefined;
  #running = false;

  /** The buttons of the same panel that match `blocked` are greyed out while a job runs. */
  constructor(id: string, blocked: string | null = '[data-needs-bus]') {
    this.#line = byId(id);
    if (blocked) this.#buttons = this.#line.closest('section, header')?.querySelectorAll(blocked);
  }

  say(text: string, failed = false): void {
    this.#line.textContent = text;
    this.#line.classList.toggle('failed', failed);
  }

  /** Runs `job` unless one is running, and shows what it returns or throws. */
  async run(job: () => Promise<string>): Promise<void> {
    if (this.#running) return this.say('Still busy, so that was not started.');
    this.#setRunning(true);
    try {
      this.say(await job());
    } catch (error) {
      this.say(errorText(error), true);
    } finally {
      this.#setRunning(false);
    }
  }

  #setRunning(running: boolean): void {
    this.#running = running;
    // Unlike `disabled`, this leaves the keyboard's focus where it is.
    for (const button of this.#buttons ?? []) button.ariaDisabled = running ? 'true' : null;
  }
}
