// Runs one scenario with the real node-hid, and prints its result.
import { CP2112, fromNodeHid, MCP2221 } from 'bytewell/i2c';
import { HID, HIDAsync } from 'node-hid';

const [adapter, kind, scenario] = process.argv.slice(2);
const Driver = { CP2112, MCP2221 }[adapter];
const [{ vendorId, productId }] = Driver.filters;

async function open(timeout = 30_000) {
  const device = kind === 'HID' ? new HID(vendorId, productId) : await HIDAsync.open(vendorId, productId);
  return Driver.open(fromNodeHid(device), { timeout });
}

const read = (bus, address) =>
  bus.transfer({ address, write: [0], read: 2 }).then(
    (bytes) => bytes.join(),
    (error) => error.kind,
  );

const scenarios = {
  scan: async (bus) => [await bus.scan(), await read(bus, 0x20)],
  // The host unplugs the dongle when 0x22 is addressed.
  unplug: async (bus) => [await read(bus, 0x22), (await bus.ended).kind],
  async stall() {
    const bus = await open(500);
    const result = read(bus, 0x20);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500);
    return result.finally(() => bus.close());
  },
  async rivals(first) {
    const second = await open();
    const reads = async (bus, address) => {
      const results = new Set();
      for (let round = 0; round < 150; round++) results.add(await read(bus, address));
      return [...results];
    };
    return Promise.all([reads(first, 0x20), reads(second, 0x21)]).finally(() => second.close());
  },
};

const bus = await open();
console.log(JSON.stringify(await scenarios[scenario](bus)));
await bus.close();
