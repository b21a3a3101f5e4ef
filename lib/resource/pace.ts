import { ignore, throwIfAborted } from '../core/abort.js';

/** How many bytes may be worked through before other tasks get a turn: about ten milliseconds' worth. */
const TURN = 2 << 20;

// Bytes are counted, and not time, since the clocks of an edge runtime stand still while code runs.
let worked = 0;

interface Host {
  scheduler?: { postTask?(task: () => void): Promise<void> };
}

/** A timer is the last resort, since it is held back: by 4 ms in a loop, and by a second in a hidden tab. */
function nextTask(): Promise<unknown> {
  const task = (globalThis as Host).scheduler?.postTask?.(ignore);
  if (task) return task;
  return new Promise((resolve) => {
    if (typeof MessageChannel !== 'function') return void setTimeout(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

/** Notes work on `bytes` bytes, and now and then lets other tasks run, as awaiting alone does not. Heeds `signal`. */
export async function pace(bytes: number, signal?: AbortSignal): Promise<void> {
  if ((worked += bytes) >= TURN) {
    worked = 0;
    // workerd has no tasks while it loads a module.
    await nextTask().catch(ignore);
  }
  throwIfAborted(signal);
}
