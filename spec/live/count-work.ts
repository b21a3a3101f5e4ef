import { vi } from 'vitest';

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
