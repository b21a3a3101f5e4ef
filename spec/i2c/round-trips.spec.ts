import { EEPROM } from 'bytewell/i2c';
import { SimulatedEEPROM } from 'bytewell/i2c/testing';
import { describe, expect, it, vi } from 'vitest';
import { pattern } from '../support/bytes.js';
import { ch341a, cp2112, firmata, ft2232h, ft232h, i2cDriver, mcp2221, registers, tinyUsb } from './support/rigs.js';
import { useVirtualTime } from './support/virtual-time.js';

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
      const timers = vi.spyOn(globalThis, 'setTimeout');
      for (let round = 0; round < 2; round++) {
        device.roundTrips = 0;
        await run(bus);
        expect(device.roundTrips).toBe(count);
      }
      const sleeps = timers.mock.calls.map(([, delay]) => delay).filter((delay) => delay < timeout);
      timers.mockRestore();
      // A simulated FTDI chip has a timer of its own.
      expect(sleeps.filter((delay) => !rig.name.startsWith('FT') || delay !== FTDI_LATENCY)).toEqual([]);
      expect(vi.getTimerCount()).toBe(0);
    },
  );
});
