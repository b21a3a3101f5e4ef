import { EEPROM } from 'bytewell/i2c';
import { SimulatedEEPROM } from 'bytewell/i2c/testing';
import { describe, expect, it, vi } from 'vitest';
import { pattern } from '../support/bytes.js';
import { ch341a, cp2112, firmata, ft2232h, ft232h, i2cDriver, mcp2221, registers, tinyUsb } from './support/rigs.js';
import { pause, useVirtualTime } from './support/virtual-time.js';

const FTDI_LATENCY = 16;

const content = pattern(4096);

const OPERATIONS = [
  ['a register read', () => [registers()], (bus) => bus.transfer({ address: 0x20, write: [0x10], read: 2 })],
  ['a write of 2 bytes', () => [registers()], (bus) => bus.transfer({ address: 0x20, write: [0x10, 1] })],
  ['a write of 30 bytes', () => [registers()], (bus) => bus.transfer({ address: 0x20, write: pattern(30) })],
  [
    'a read of 4096 bytes from an EEPROM',
    () => [new SimulatedEEPROM(0x50, '24C32', { content })],
    async (bus) => expect(await new EEPROM(bus, 0x50, '24C32').read(0, 4096)).toEqual(content),
  ],
  ['a scan of an empty bus', () => [], async (bus) => expect(await bus.scan()).toEqual([])],
];

/** The round trips of each operation above, as docs/adapters.md lists them. */
const COUNTS = [
  [mcp2221(), [5, 3, 3, 73, 337]],
  [i2cDriver(), [4, 3, 31, 68, 2]],
  [i2cDriver({}, { batchWrites: true }), [4, 2, 2, 67, 2]],
  [firmata(), [1, 1, 1, 257, 112]],
  [ft232h(), [1, 1, 1, 5, 1]],
  [ft232h({ clockFeedback: true }, { clockStretching: true }), [4, 3, 3, 8, 114]],
  [ft2232h(), [1, 1, 1, 5, 1]],
  [ch341a(), [5, 5, 33, 10, 114]],
  [ch341a({}, { batchWrites: true }), [4, 3, 3, 8, 114]],
  [cp2112(), [2, 1, 1, 80, 112]],
  [tinyUsb(), [4, 2, 2, 68, 224]],
  [tinyUsb({ firmware: 'pico' }), [4, 2, 2, 16, 224]],
];

useVirtualTime();

describe.each(COUNTS.map(([rig, counts]) => [rig.name, rig, counts]))('%s', (_, rig, counts) => {
  it.each(OPERATIONS.map(([name, targets, run], index) => [name, counts[index], targets, run]))(
    'makes %s in %i round trips, and sets no timer but its deadlines',
    async (_, count, targets, run) => {
      const timeout = 5000;
      const { bus, device } = await rig.open(targets(), { timeout });
      // Vitest would restore a spy once more when the file ends, and so bring the fake clock back.
      const timers = vi.fn(setTimeout);
      vi.stubGlobal('setTimeout', timers);
      for (let round = 0; round < 2; round++) {
        device.roundTrips = 0;
        await run(bus);
        expect(device.roundTrips).toBe(count);
      }
      const sleeps = timers.mock.calls.map(([, delay]) => delay).filter((delay) => delay < timeout);
      vi.unstubAllGlobals();
      // A simulated FTDI chip has a timer of its own.
      expect(sleeps.filter((delay) => !rig.name.startsWith('FT') || delay !== FTDI_LATENCY)).toEqual([]);
      expect(vi.getTimerCount()).toBe(0);
    },
  );
});

describe('MCP2221, with transfers queued back to back', () => {
  const write = (bus, address = 0x20) => bus.transfer({ address, write: [0x10, 1] }).catch(({ kind }) => kind);
  const read = (bus) => bus.transfer({ address: 0x20, write: [0x10], read: 2 });

  it.each([
    ['ten writes', 3 + 9 * 2, (bus) => Array.from({ length: 10 }, () => write(bus))],
    ['a write and a read', 3 + 4, (bus) => [write(bus), read(bus)]],
    ['a NACK and a write', 4 + 2, (bus) => [write(bus, 0x21), write(bus)]],
    ['two reads, which end in no status', 5 + 5, (bus) => [read(bus), read(bus)]],
    ['two writes in an exclusive', 3 + 2, (bus) => [bus.exclusive((bus) => Promise.all([write(bus), write(bus)]))]],
    ['two writes in turn there', 3 + 3, (bus) => [bus.exclusive((bus) => write(bus).then(() => write(bus)))]],
  ])('makes %s in %i round trips', async (_, count, run) => {
    const { bus, device } = await mcp2221().open([registers()]);
    await Promise.all(run(bus));
    expect([device.roundTrips, device.misuse]).toEqual([count, []]);
  });

  it('asks again after a pause, in which a target may have disturbed the bus', async () => {
    const { bus, device, wire } = await mcp2221().open([registers()]);
    const wait = bus.exclusive.bind(bus, () => (wire.inject({ kind: 'glitch' }), pause(2)));
    await Promise.all([write(bus), wait(), write(bus)]);
    expect([wire.transactions(), device.misuse]).toEqual([['S 20W 10 01 P', 'S 20W 10 01 P'], []]);
  });
});
