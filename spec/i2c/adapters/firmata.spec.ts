import { Firmata } from 'bytewell/i2c';
import { simulateFirmata } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { streamOf } from '../../support/bytes.js';
import { expectWorking, failure, firmata, outcome, registers } from '../support/rigs.js';
import { useVirtualTime } from '../support/virtual-time.js';

const baudRateOf = (firmware) => (firmware === 'configurable' ? 115_200 : 57_600);
const openBuild = (firmware) => firmata({ firmware }, { baudRate: baudRateOf(firmware) }).open([registers()]);

useVirtualTime();

describe('Firmata, against the failures that users have reported', () => {
  it.each(['2.3', '2.4', '2.5', '2.5.9', 'configurable'])(
    'gives no stale bytes for a failed read on %s',
    async (build) => {
      const { bus, device } = await openBuild(build);
      const reads = [0x20, 0x21, 0x20].map((address) => outcome(bus.transfer({ address, read: 2 })));
      expect([await Promise.all(reads), device.misuse]).toEqual([['ok', 'address-nack', 'ok'], []]);
    },
  );

  it('declares that a write can vanish, and resolves one only when it has left the bus', async () => {
    const { bus, wire } = await openBuild('2.5.9');
    wire.inject({ kind: 'stretch', after: 1, ms: 30 });
    await bus.transfer({ address: 0x20, write: [1, 2] });
    expect(wire.transactions()).toEqual(['S 20W 01 02 P']);
    expect(bus.capabilities.undetected).toContain('write-nack');
  });

  it.each(['2.3', '2.4'])('refuses a register read on %s, which has no repeated START', async (build) => {
    const { bus, wire } = await openBuild(build);
    await expect(bus.transfer({ address: 0x20, write: [1], read: 1 })).rejects.toThrow('repeated START');
    expect([bus.capabilities.maxCommand, bus.capabilities.tenBit, wire.log]).toEqual([0, false, []]);
  });

  it('enables I2C, without which ConfigurableFirmata does nothing', async () => {
    await expectWorking((await openBuild('configurable')).bus);
  });

  it.each([
    [{ autoReset: true, bootTime: 2600 }, 2700],
    [{ autoReset: false }, 2100],
    [{ bootLoader: 'mega2560', bootTime: 2100 }, 3000],
  ])('opens a board with %j as soon as it answers, again and again', async (options, limit) => {
    const port = simulateFirmata([registers()], options);
    for (let round = 0; round < 2; round++) {
      const began = performance.now();
      await using bus = await Firmata.open(port);
      expect(performance.now() - began).toBeLessThan(limit);
      await bus.transfer({ address: 0x20, write: [round] });
      expect(port.wire.transactions().at(-1)).toBe(`S 20W 0${round} P`);
      await expectWorking(bus);
    }
  });
});

describe('Firmata', () => {
  it('opens a board that an earlier program left in the middle of a message', async () => {
    const port = simulateFirmata([registers()], { autoReset: false });
    await port.open({ baudRate: 57_600 });
    await streamOf([Uint8Array.of(0xf0, 0x71, 0x41)]).pipeTo(port.writable);
    await expectWorking(await Firmata.open(port));
  });

  it('lets a Mega that is reset get to its sketch, although the program keeps trying', async () => {
    const { bus, device } = await firmata({ bootLoader: 'mega2560' }).open([registers()], { timeout: 1000 });
    for (const dataTerminalReady of [false, true]) await device.setSignals({ dataTerminalReady });
    const results = [];
    while (results.length < 15 && results.at(-1) !== 'ok') results.push(await outcome(expectWorking(bus)));
    expect([new Set(results), device.misuse]).toEqual([new Set(['timeout', 'ok']), []]);
  });

  it('keeps to the smaller message buffer of 2.3', async () => {
    const { bus, device } = await openBuild('2.3');
    const writes = [14, 15].map((length) => outcome(bus.transfer({ address: 0x20, write: new Uint8Array(length) })));
    expect([await Promise.all(writes), device.misuse]).toEqual([['ok', 'unsupported'], []]);
  });

  it('says that a board whose bus has hung needs a reset', async () => {
    const { bus, wire } = await openBuild('2.5');
    wire.inject({ kind: 'scl-low' });
    const error = await failure(bus.transfer({ address: 0x20, write: [1] }));
    expect(error).toMatchObject({ kind: 'timeout', message: expect.stringContaining('needs a reset') });
  });

  it.each([{ baudRate: 0 }, { bootTimeout: -1 }, { speed: 400_000 }])('refuses the options %j', (options) =>
    expect(Firmata.open(simulateFirmata([]), options)).rejects.toThrow(RangeError),
  );
});
