import { describe, outOfRange } from '../../core/checks.js';

/** The longest delay that `setTimeout` takes. */
export const LONGEST_DELAY = 0x7fffffff;

/** Two or more hexadecimal digits, in capitals. */
export function digits(value: number): string {
  return value.toString(16).toUpperCase().padStart(2, '0');
}

/** Returns `value` if it is one of `choices`, and the first of them if it was left out. */
export function checkChoice<const T>(name: string, value: T | undefined, choices: readonly T[]): T {
  if (value === undefined) return choices[0];
  if (choices.includes(value)) return value;
  throw outOfRange(name, `one of ${choices.map(describe).join(', ')}`, value);
}

/** Resolves in a later task, as a device's answer does. Without a `delay` it uses no timer, which browsers slow down. */
export function nextTask(delay = 0): Promise<void> {
  return new Promise((resolve) => {
    if (delay > 0 || typeof MessageChannel === 'undefined') return void setTimeout(resolve, delay);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(0);
  });
}

/** Lets code wait until a condition holds. Whoever changes the condition calls `notify`. */
export class Condition {
  #waiting: (() => void)[] = [];

  async until(holds: () => unknown): Promise<void> {
    while (!holds()) await new Promise<void>((resolve) => this.#waiting.push(resolve));
  }

  notify(): void {
    for (const wake of this.#waiting.splice(0)) wake();
  }
}

/** Never settles: where firmware hangs, or has been reset from under a routine. */
export function forever(): Promise<never> {
  return new Promise(() => {});
}

/** The code of each character of `text`. */
export function ascii(text: string): number[] {
  return Array.from(text, (character) => character.charCodeAt(0));
}
