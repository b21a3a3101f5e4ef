import { EEPROM } from 'bytewell/i2c';
import { SimulatedEEPROM } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { pattern } from '../support/bytes.js';
import { DONGLES, expectWorking, failure, named, outcome, registers, TIMEOUT } from './support/rigs.js';
import { until, useVirtualTime } from './support/virtual-time.js';

const isOpen = (device) => device.opened ?? device.readable !== null;
const sensors = () => [registers(), ...[0x21, 0x22].map((address) => registers(address, { content: [address] }))];

useVirtualTime();

describe.each(named(DONGLES))('two buses on one %s', (_, rig) => {
  async function openTwice(options = {}) {
    const { bus, device, wire } = await rig.open(sensors());
    const second = await rig.Driver.open(device, { timeout: TIMEOUT, ...rig.driverOptions, ...options });
    wire.clearLog();
    return { first: bus, second, device, wire };
  }

  it('each get their own bytes, at their own speed', async () => {
    const { bus } = await rig.open();
    const { first, second, device, wire } = await openTwice({ speed: bus.capabilities.maxSpeed });
    const speeds = new Set();
    wire.attach({ address: 0x30, start: () => void speeds.add(wire.speed), write() {}, read: () => 0 });
    const reads = async (bus, address) => {
      const seen = new Set();
      for (let round = 0; round < 10; round++) seen.add(String(await bus.transfer({ address, write: [0], read: 1 })));
      return [...seen];
    };
    expect(await Promise.all([reads(first, 0x21), reads(second, 0x22)])).toEqual([['33'], ['34']]);
    await Promise.all([first, second, first].map((bus) => bus.transfer({ address: 0x30, read: 1 })));
    expect([...speeds].map((hz) => hz > 100_000)).toEqual(second.speed > 100_000 ? [false, true] : [false]);
    expect(device.misuse).toEqual([]);
  });

  it('can be opened at once, and in the middle of a transfer', async () => {
    const { bus, device } = await rig.open(sensors());
    await bus.close();
    const open = () => rig.Driver.open(device, rig.driverOptions);
    const buses = await Promise.all([open(), open()]);
    const [, third] = await Promise.all([expectWorking(buses[0]), open()]);
    await Promise.all([...buses, third].map(expectWorking));
    expect(device.misuse).toEqual([]);
  });

  it('leave the device open until the last closes, and cut no transfer short', async () => {
    const { first, second, device, wire } = await openTwice();
    wire.attach({ address: 0x30, start: () => void first.close(), write() {}, read: () => 0 });
    const cut = await outcome(first.transfer({ address: 0x30, write: [0, 1, 2] }));
    await expectWorking(second);
    expect([cut, await first.ended, isOpen(device)]).toEqual(['disconnected', undefined, true]);
    expect(wire.transactions()[0]).toBe('S 30W 00 01 02 P');
    await second.close();
    expect(isOpen(device)).toBe(false);
  });

  it("do not take the late reply to the other's transfer", async () => {
    const { first, second, device } = await openTwice();
    const fault = device.inject({ kind: 'late-reply' });
    expect(await outcome(first.transfer({ address: 0x21, write: [0], read: 1 }))).toBe('timeout');
    setTimeout(() => fault.clear(), 3);
    await expectWorking(second);
  });

  it("wait for the other's exclusive", async () => {
    const { first, second } = await openTwice();
    const add = (bus) =>
      bus.exclusive(async (bus) => {
        const [value] = await bus.transfer({ address: 0x21, write: [0], read: 1 });
        await bus.transfer({ address: 0x21, write: [0, value + 1] });
        return value;
      });
    expect(await Promise.all([first, second, second, first].map(add))).toEqual([33, 34, 35, 36]);
  });

  it("write one EEPROM without meeting each other's write cycles, also from an exclusive", async () => {
    const { first, second, wire } = await openTwice();
    const chip = wire.attach(new SimulatedEEPROM(0x50, '24C32', { writeCycle: { polls: 3 } }));
    const image = pattern(192);
    const write = (bus, at) => new EEPROM(bus, 0x50, '24C32').write(at, image.subarray(at, at + 64));
    const outside = [write(first, 0), write(second, 64)];
    await until(() => chip.writeCycles);
    await Promise.all([...outside, second.exclusive((bus) => write(bus, 128))]);
    expect(chip.memory.slice(0, 192)).toEqual(image);
  });

  it('both end when it is unplugged, and are not closed by that', async () => {
    const { first, second, device } = await openTwice();
    device.inject({ kind: 'unplug' });
    expect(await failure(first.transfer({ address: 0x20, read: 1 }))).toMatchObject({ kind: 'disconnected' });
    for (const bus of [first, second]) expect([(await bus.ended).kind, bus.closed]).toEqual(['disconnected', false]);
  });
});
