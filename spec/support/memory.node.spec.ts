import { expect, it } from 'vitest';
import { heldBytes, MiB } from './memory.js';

it('counts a buffer that is held, and not one that is dropped while it measures', async () => {
  const before = await heldBytes();
  const holder = { bytes: new Uint8Array(8 * MiB) };
  for (let round = 0; round < 20; round++) {
    queueMicrotask(() => (holder.bytes = new Uint8Array(8 * MiB).fill(1)));
    expect(Math.round(((await heldBytes()) - before) / MiB)).toBe(8);
  }
});
