import { afterEach, beforeEach, vi } from 'vitest';

/** Resolves in a later task, without a timer. */
export function nextTask() {
  return new Promise<void>((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

/** Makes each turn of the event loop last one millisecond, so that no deadline depends on the machine's load. */
export function useVirtualTime() {
  let running;
  let clock;
  beforeEach(() => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
    running = true;
    clock = (async () => {
      for (await nextTask(); running; await nextTask()) vi.advanceTimersByTime(1);
    })();
  });
  afterEach(async () => {
    running = false;
    await clock;
    vi.useRealTimers();
  });
}

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export async function until(condition) {
  while (!condition()) await nextTask();
}
