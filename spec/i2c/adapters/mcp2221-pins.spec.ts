import { MCP2221, MCP2221Pins } from 'bytewell/i2c';
import { SimulatedBus, simulateMCP2221 } from 'bytewell/i2c/testing';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { pattern } from '../../support/bytes.js';
import { CONTENT, expectWorking, mcp2221, outcome, recorder, registers } from '../support/rigs.js';
import { nextTask, useVirtualTime } from '../support/virtual-time.js';

/** Opens a chip, and notes each change to a pin as `GP0 output 3.3`. */
async function setUp(options = {}) {
  const { bus, device } = await mcp2221(options).open([registers(), recorder()]);
  const changes = [];
  for (const [n, pin] of device.pins.entries()) {
    pin.onchange = ({ mode, voltage }) => changes.push(`GP${n} ${mode} ${Number(voltage.toFixed(2))}`);
  }
  return { bus, device, changes, pins: new MCP2221Pins(bus) };
}

/** Sends a command as another program would. */
async function command(device, ...bytes) {
  const replied = new Promise((resolve) => device.addEventListener('inputreport', resolve, { once: true }));
  await device.sendReport(0, Uint8Array.of(...bytes, ...new Uint8Array(64 - bytes.length)));
  return new Uint8Array((await replied).data.buffer);
}

useVirtualTime();

describe('MCP2221Pins, against the failures that users have reported', () => {
  it('leaves an input an input, and an output at its level, when a third pin is set up after a reload', async () => {
    const { bus, device, pins, changes } = await setUp();
    await pins.write(0, false);
    await pins.write(0, true);
    await pins.write(1, true);
    await command(device, 0x50, 0, 0, 0, 0, 0, 0, 0, 1, 1);
    await bus.close();
    changes.length = 0;
    const reloaded = new MCP2221Pins(await MCP2221.open(device));
    device.pins[1].applied = 3.3;
    await reloaded.write(2, false);
    expect([changes, await reloaded.read(1), device.pins[0].level]).toEqual([['GP2 output 0'], true, true]);
  });

  it('touches no pin when the dongle is opened', async () => {
    const device = simulateMCP2221([]);
    const send = vi.spyOn(device, 'sendReport');
    new MCP2221Pins(await MCP2221.open(device));
    expect(new Set(send.mock.calls.map(([, [code]]) => code))).toEqual(new Set([0x10]));
  });

  it('makes no low pulse on a line that is to be high, and stops no other LED', async () => {
    const { pins, changes } = await setUp();
    await pins.write(3, true);
    await pins.read(0);
    await pins.write(0, 1);
    expect(changes).toEqual(['GP3 output 3.3', 'GP0 input 0', 'GP0 output 3.3']);
  });
});

describe('MCP2221Pins', () => {
  it('reads an output without letting go of it, each in one round trip', async () => {
    const { pins, device } = await setUp();
    await pins.write(1, false);
    device.roundTrips = 0;
    await pins.write(1, true);
    expect([await pins.read(1), device.pins[1].mode, device.roundTrips]).toEqual([true, 'output', 2]);
  });

  it.each([3.3, 5])('measures and drives against a supply of %d V, not the reference of a new chip', async (supply) => {
    const { pins, device, changes } = await setUp({ supply });
    for (const n of [1, 2, 3]) device.pins[n].applied = (supply * n) / 3.2;
    expect(await Promise.all([1, 2, 3].map((n) => pins.readAnalog(n)))).toEqual([320, 640, 960]);
    changes.length = 0;
    await pins.writeAnalog(3, 16);
    await pins.writeAnalog(3, 0);
    expect(changes).toEqual([`GP3 dac ${supply / 2}`, 'GP3 dac 0']);
  });

  it('gives the DAC to one pin at a time', async () => {
    const { pins, device } = await setUp();
    await pins.writeAnalog(2, 16);
    await expect(pins.writeAnalog(3, 31)).rejects.toThrow(RangeError);
    expect(device.pins[2].voltage).toBe(1.65);
    await pins.read(2);
    await pins.writeAnalog(3, 8);
    expect([device.pins[2].mode, device.pins[3].voltage]).toEqual(['input', 0.825]);
  });

  it("restores another program's DAC on the internal reference, without crashing the chip", async () => {
    const { pins, device } = await setUp();
    await command(device, 0x60, 0, 0, 0, 0x80, 0, 0, 0x80, 0x12, 0x13, 0x03, 0x11);
    await command(device, 0x60, 0, 0, 0x83);
    await command(device, 0x60, 0, 0, 0, 0x80 | 30);
    await pins.readAnalog(3);
    expect([device.pins[2].voltage, device.misuse]).toEqual([0.96, []]);
  });

  it("restores the ADC's reference for another program", async () => {
    const { pins, device } = await setUp();
    await command(device, 0x60, 0, 0, 0, 0, 0, 0, 0x80, 0x12, 0x02, 0x11, 0x11);
    device.pins[1].applied = 0.25;
    await pins.write(0, true);
    expect([...(await command(device, 0x10)).subarray(50, 52)]).toEqual([250, 0]);
  });

  it('changes only its own pin, and that at most once, in any order of calls', () => {
    const call = fc.oneof(
      fc.tuple(fc.constant('write'), fc.nat(3), fc.boolean()),
      fc.tuple(fc.constant('read'), fc.nat(3)),
      fc.tuple(fc.constant('readAnalog'), fc.integer({ min: 1, max: 3 })),
      fc.tuple(fc.constant('writeAnalog'), fc.constant(2), fc.nat(31)),
    );
    const run = async (calls) => {
      const { bus, device, changes } = await setUp();
      for (const [name, pin, value] of calls) {
        await new MCP2221Pins(bus)[name](pin, value);
        expect(changes.splice(0).map((change) => change.slice(0, 3))).toBeOneOf([[], [`GP${pin}`]]);
        if (name === 'write') expect(device.pins[pin]).toMatchObject({ mode: 'output', level: value });
      }
      expect(device.misuse).toEqual([]);
    };
    return fc.assert(fc.asyncProperty(fc.array(call, { minLength: 8 }), run), { numRuns: 30 });
  });

  it('takes turns with transfers, and works within an exclusive', async () => {
    const { bus, device, pins } = await setUp({ busyPolls: 2 });
    device.pins[0].onchange = () => expect(device.wire.log.at(-1)).toEqual({ type: 'stop' });
    const long = bus.transfer({ address: 0x20, write: [0], read: 200 });
    await nextTask();
    await Promise.all([
      pins.write(0, false),
      bus.transfer({ address: 0x30, write: pattern(200) }),
      pins.write(0, true),
    ]);
    expect(await long).toEqual(CONTENT.slice(0, 200));
    expect(await bus.exclusive((bus) => new MCP2221Pins(bus).read(0))).toBe(true);
  });

  it('does not take a late reply for that of the next call', async () => {
    const { bus, device, pins } = await setUp();
    await pins.read(0);
    const fault = device.inject({ kind: 'late-reply' });
    expect(await outcome(pins.read(0))).toBe('timeout');
    device.pins[0].applied = 3.3;
    setTimeout(() => fault.clear(), 3);
    expect(await pins.read(0)).toBe(true);
    await expectWorking(bus);
  });

  it('refuses a pin that lacks the function, and stays off the chip', async () => {
    const { bus, device, pins } = await setUp();
    const calls = [pins.write(4, true), pins.write(0, 2), pins.read(-1), pins.readAnalog(0), pins.writeAnalog(1, 0)];
    for (const call of [...calls, pins.writeAnalog(2, 32)]) await expect(call).rejects.toThrow(RangeError);
    await expect(pins.write(0, 'high')).rejects.toThrow('level must be a boolean');
    expect(() => new MCP2221Pins(new SimulatedBus())).toThrow(
      new TypeError('bus must be an MCP2221, not SimulatedBus'),
    );
    await bus.close();
    expect([await outcome(pins.read(0)), device.roundTrips]).toEqual(['disconnected', 0]);
  });

  it('fails if the chip refuses a command', async () => {
    const device = simulateMCP2221([]);
    device.addEventListener('inputreport', ({ data }) => data.getUint8(0) === 0x51 && data.setUint8(1, 1));
    expect(await outcome(new MCP2221Pins(await MCP2221.open(device)).read(0))).toBe('unsupported');
  });
});

describe('the pins of the simulated MCP2221', () => {
  const load = (device, ...settings) => command(device, 0x60, 0, 0, 0, 0, 0, 0, 0x80, ...settings);

  it('are no GPIOs at first, and do not show in the settings what was done to them since', async () => {
    const { device } = await setUp();
    expect([...(await command(device, 0x51)).subarray(1, 4)]).toEqual([0, 0xee, 0xef]);
    await load(device, 0x08, 0x13, 0x11, 0x11);
    expect([...(await command(device, 0x50, 0, 1, 1, 1, 0, 1, 1)).subarray(2, 8)]).toEqual([1, 1, 1, 0, 0xee, 0xee]);
    expect([device.pins[0].level, (await command(device, 0x61))[22]]).toEqual([true, 0x08]);
  });

  it('lose the internal reference at a load, until a later report gives it again', async () => {
    const { device } = await setUp();
    await command(device, 0x60, 0, 0, 0x85, 0x90, 0, 0, 0x80, 0, 0, 3, 0);
    expect([device.pins[2].voltage, (await command(device, 0x61))[6] >> 5]).toEqual([0, 5]);
    await command(device, 0x60, 0, 0, 0x85);
    expect(device.pins[2].voltage).toBe(1.024);
  });

  it('crash the chip if a high DAC beside an ADC moves to 1.024 V', async () => {
    const { device } = await setUp();
    await command(device, 0x60, 0, 0, 0, 0x80 | 27, 0, 0, 0x80, 0, 0, 3, 2);
    void command(device, 0x60, 0, 0, 0x83);
    expect([device.connected, device.misuse.length]).toEqual([false, 1]);
  });

  it('keep an edge until it is cleared, which fails while GP1 is low under the reference of 4.096 V', async () => {
    const { device } = await setUp();
    const clear = async () => (await command(device, 0x60, 0, 0, 0, 0, 0, 0x81), (await command(device, 0x10))[24]);
    await command(device, 0x60, 0, 0, 0, 0, 0x87, 0x96, 0x80, 0, 4, 0, 0);
    device.pins[1].applied = 3.3;
    expect((await command(device, 0x10))[24]).toBe(0);
    device.pins[1].applied = 0;
    expect(await clear()).toBe(1);
    device.pins[1].applied = 3.3;
    expect(await clear()).toBe(0);
  });

  it('count a write to the flash as misuse', async () => {
    const { device } = await setUp();
    expect([(await command(device, 0xb1))[1], device.misuse]).toEqual([1, [expect.stringContaining('flash')]]);
  });
});
