import { CP2112, MCP2221, Multiplexer } from 'bytewell/i2c';

// These run in a page, or in a worker.

let bus;

export async function open(speed) {
  const Driver = (await CP2112.devices()).length ? CP2112 : MCP2221;
  const [device] = await Driver.devices();
  bus = await Driver.open(device, { speed, timeout: 30_000 });
  return String(device);
}

/** The distinct results of many reads. `stall` blocks the page now and then, so that others' replies pile up for it. */
export async function read(address, { stall = false, rounds = 60 } = {}) {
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

/** Reads a sensor behind one of two multiplexers. */
export async function readBehind(address) {
  const multiplexers = [0x70, 0x71].map((address) => new Multiplexer(bus, address));
  return (await multiplexers[address - 0x70].channel(0).transfer({ address: 0x48, write: [0], read: 1 }))[0];
}

/** Takes the turn, on a channel of any `multiplexer`, and keeps it for as long as the page lives. */
export function hog(multiplexer) {
  const taken = multiplexer ? new Multiplexer(bus, multiplexer).channel(0) : bus;
  return new Promise((resolve) => void taken.exclusive(() => new Promise(() => resolve())));
}

export async function close() {
  await bus.close();
  const { held } = await navigator.locks.query();
  return held.map(({ name }) => name);
}
