import { CP2112, MCP2221 } from 'bytewell/i2c';

// These run in a page, or in a worker.

let bus;

export async function open(speed) {
  const Driver = (await CP2112.devices()).length ? CP2112 : MCP2221;
  const [device] = await Driver.devices();
  bus = await Driver.open(device, { speed, timeout: 30_000 });
  return String(device);
}

/** The distinct results of many reads. `stall` blocks the page now and then, so that others' replies pile up for it. */
export async function read(address, { stall = false, rounds = 100 } = {}) {
  const results = new Set();
  for (let round = 0; round < rounds; round++) {
    const result = bus.transfer({ address, write: [0], read: 2 }).then(String, String);
    for (const until = performance.now() + 15; stall && round % 4 === 0 && performance.now() < until;);
    results.add(await result);
  }
  return [...results];
}

/** Adds to a register, by reading it and writing it back. */
export async function count(address, times) {
  for (let round = 0; round < times; round++) {
    await bus.exclusive(async (bus) => {
      const [value] = await bus.transfer({ address, write: [9], read: 1 });
      await bus.transfer({ address, write: [9, value + 1] });
    });
  }
}

/** Takes the turn, and keeps it for as long as the page lives. */
export function hog() {
  return new Promise((resolve) => void bus.exclusive(() => new Promise(() => resolve())));
}

export async function close() {
  await bus.close();
  const { held } = await navigator.locks.query();
  return held.map(({ name }) => name);
}
