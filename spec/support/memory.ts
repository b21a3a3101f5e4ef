import { settle } from './bytes.js';

export const MiB = 1 << 20;

/** The memory in array buffers that is still reachable. */
export async function heldBytes() {
  // What a weak reference or a finaliser holds is let go in a later turn.
  gc();
  await settle();
  // V8 frees dead buffers on another thread, and a collection first waits for the one before it. No code may run
  // between these two, or a buffer that it drops can still be counted.
  gc();
  gc();
  return process.memoryUsage().arrayBuffers;
}

/**
 * A stream of `size` bytes in fresh chunks of 64 KiB, the nth filled with n. Its `peak` is the most memory that was
 * held, above that at the start, at four points on the way.
 */
export async function flood(size) {
  const baseline = await heldBytes();
  let sent = 0;
  const pull = async (controller) => {
    if (sent === size) return controller.close();
    controller.enqueue(new Uint8Array(0x10000).fill(sent >>> 16));
    sent += 0x10000;
    if (sent % (size / 4) === 0) result.peak = Math.max(result.peak, (await heldBytes()) - baseline);
  };
  const result = { peak: -Infinity, stream: new ReadableStream({ pull }, { highWaterMark: 0 }) };
  return result;
}
