import { expect, it } from 'vitest';
import { CONTENT, DONGLES, named, registers } from './support/rigs.js';

const timeout = 250;

it.each(named(DONGLES))('%s sees a reply that waited while the host was busy past the timeout', async (_, rig) => {
  const { bus } = await rig.open([registers()], { timeout });
  // After the phase of immediates, the event loop gets to its timers before its input.
  await new Promise((resolve) => setImmediate(resolve));
  const transfer = bus.transfer({ address: 0x20, write: [0], read: 2 });
  for (let turn = 0; turn < 100; turn++) await undefined;
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, timeout + 30);
  expect(await transfer).toEqual(CONTENT.slice(0, 2));
});
