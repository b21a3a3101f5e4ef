import { vi } from 'vitest';

export const MiB = 1 << 20;

/** The memory in array buffers that is still reachable. */
export async function heldBytes() {
  // Buffers are freed a little after the collection that finds them.
  for (let i = 0; i < 2; i++) {
    gc();
    await new Promise((resolve) => setImmediate(resolve));
  }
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

/** Runs `work`, and counts the bytes that it copies with `set` and gives to `TextDecoder`. */
export async function countWork(work) {
  const counts = { copied: 0, decoded: 0 };
  const { set } = Uint8Array.prototype;
  const { decode } = TextDecoder.prototype;
  Uint8Array.prototype.set = function (source, offset) {
    counts.copied += source.length;
    set.call(this, source, offset);
  };
  const spy = vi.spyOn(TextDecoder.prototype, 'decode').mockImplementation(function (bytes, options) {
    counts.decoded += bytes?.length ?? 0;
    return decode.call(this, bytes, options);
  });
  try {
    await work();
    return counts;
  } finally {
    delete Uint8Array.prototype.set;
    spy.mockRestore();
  }
}
