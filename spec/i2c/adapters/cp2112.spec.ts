import { CP2112, EEPROM, SMBus } from 'bytewell/i2c';
import { SimulatedEEPROM, simulateCP2112 } from 'bytewell/i2c/testing';
import { describe, expect, it, vi } from 'vitest';
import { fromHex, pattern } from '../../support/bytes.js';
import { cp2112, expectWorking, failure, outcome, recorder, registers } from '../support/rigs.js';
import { pause, useVirtualTime } from '../support/virtual-time.js';

const REGISTER_READ = { address: 0x20, write: [0x10], read: 2 };

/** A chip on which an earlier program has sent these reports, the first of them a feature report. */
async function usedChip(settings, ...reports) {
  const device = simulateCP2112([registers()], { version: 2, strayReports: true });
  await device.open();
  await device.sendFeatureReport(0x06, fromHex(settings));
  for (const [id, ...payload] of reports.map(fromHex)) await device.sendReport(id, Uint8Array.from(payload));
  await device.close();
  return device;
}

useVirtualTime();

describe('CP2112, against the failures that users have reported', () => {
  it('turns auto-send off, with which read data can begin with the register address', async () => {
    await expectWorking(await CP2112.open(await usedChip('00 01 86 A0 02 01 00 00 00 00 00 00 01')));
  });

  it('scans every address by reading, and refuses to do so by writing', async () => {
    const { bus, wire, device } = await cp2112().open([registers()]);
    expect(await bus.scan({ probe: 'auto' })).toEqual([0x20]);
    expect(wire.transactions().filter((line) => /^S ..R/.test(line))).toHaveLength(112);
    expect([await outcome(bus.scan({ probe: 'write' })), device.misuse]).toEqual(['unsupported', []]);
  });

  it('carries a packet error code that the host has computed', async () => {
    const target = recorder(0x5a, Uint8Array.of(0x26, 0x3a, 0x66));
    const gauge = new SMBus((await cp2112().open([target])).bus, 0x5a, { pec: true });
    expect(await gauge.readWord(0x06)).toBe(0x3a26);
    expect(await outcome(gauge.readWord(0x07))).toBe('pec-mismatch');
  });
});

describe('CP2112', () => {
  it('knows that version 1 has no repeated START, and reads an EEPROM without', async () => {
    const chip = new SimulatedEEPROM(0x50, '24C02', { content: pattern(256) });
    const { bus } = await cp2112({ version: 1 }).open([chip, registers()]);
    expect(await outcome(bus.transfer(REGISTER_READ))).toBe('unsupported');
    expect([bus.capabilities.tenBit, await new EEPROM(bus, 0x50, '24C02').read()]).toEqual([false, pattern(256)]);
  });

  it('writes a page of 64 bytes in two parts', async () => {
    const chip = new SimulatedEEPROM(0x50, '24C256', { writeCycle: { polls: 1 } });
    await new EEPROM((await cp2112().open([chip])).bus, 0x50, '24C256').write(0, pattern(64));
    expect(chip.memory.slice(0, 64)).toEqual(pattern(64));
  });

  it('refuses the general call, which the chip cannot make', async () => {
    const { bus, device } = await cp2112().open();
    expect([await outcome(bus.transfer({ address: 0, write: [6] })), device.misuse]).toEqual(['unsupported', []]);
  });

  it.each([
    ['a result', '14 40 01 00'],
    ['a transfer that retries for ever', '10 42 00 01'],
  ])('opens a chip in which an earlier program left %s', async (_, report) => {
    const device = await usedChip('00 01 86 A0 02 00 00 00 00 00 00 00 00', report);
    const bus = await CP2112.open(device, { speed: 400_000 });
    expect(await outcome(bus.transfer({ address: 0x22, write: [1] }))).toBe('address-nack');
    await expectWorking(bus);
    expect([device.wire.speed, device.misuse]).toEqual([400_000, []]);
  });

  it('does not take a stray idle status for the state of a chip that is busy', async () => {
    const device = await usedChip('00 01 86 A0 02 00 00 00 00 00 00 00 00', '10 42 00 01');
    const sendReport = device.sendReport.bind(device);
    vi.spyOn(device, 'sendReport').mockImplementationOnce((...report) => {
      const data = new DataView(new ArrayBuffer(63));
      device.dispatchEvent(Object.assign(new Event('inputreport'), { reportId: 0x16, data }));
      return sendReport(...report);
    });
    await CP2112.open(device, { speed: 400_000 });
    expect([device.wire.speed, device.misuse]).toEqual([400_000, []]);
  });

  it("does not take the result of another program's transfer, once it has overheard that", async () => {
    const { bus, device } = await cp2112({ busyPolls: 2 }).open([registers()]);
    await device.sendReport(0x14, fromHex('40 01 00'));
    await device.sendReport(0x15, fromHex('01'));
    await pause(5);
    expect(await outcome(bus.transfer({ address: 0x21, write: [1] }))).toBe('address-nack');
  });

  describe('beside another program', () => {
    const ask = (device) => device.sendReport(0x15, fromHex('01'));

    it('puts back the settings that the other has changed', async () => {
      const { bus, device, wire } = await cp2112().open([registers()]);
      await device.sendFeatureReport(0x06, fromHex('00 06 1A 80 02 01 00 00 00 00 00 00 01'));
      await ask(device).then(() => pause(5));
      await expectWorking(bus);
      expect(wire.speed).toBe(100_000);
    });

    it('stays off the bus until the other pauses, and fails if it never does', async () => {
      const { bus, device, wire } = await cp2112().open([registers()]);
      const chatter = (async () => {
        for (let round = 0; round < 70; round++) await ask(device).then(() => pause(3));
      })();
      await pause(5);
      expect((await failure(bus.transfer(REGISTER_READ))).message).toMatch(/other programs/);
      expect(wire.log).toEqual([]);
      await Promise.all([expectWorking(bus), chatter]);
    });

    it.each([
      ['an idle status', ['16 00', '16 02 05 00 00 00 02', '13 00 02 AA BB']],
      ['data', ['13 00 00', '16 02 05 00 00 00 02', '13 00 02 AA BB']],
    ])("fails when the other's replies, from %s on, were waiting as a transfer began", async (_, reports) => {
      const { bus, device } = await cp2112({ latency: 20 }).open([registers()]);
      await expectWorking(bus);
      const result = outcome(bus.transfer(REGISTER_READ));
      for (const [reportId, ...bytes] of reports.map(fromHex)) {
        await pause(2);
        const data = new DataView(Uint8Array.of(...bytes, 0, 0, 0, 0, 0).buffer);
        device.dispatchEvent(Object.assign(new Event('inputreport'), { reportId, data }));
      }
      expect(await result).toBe('bus-error');
      await expectWorking(bus);
    });
  });

  it('takes a new speed while a transfer whose status was lost keeps it busy', async () => {
    const { bus, device, wire } = await cp2112({ busyPolls: 3 }).open([registers()]);
    device.inject({ kind: 'lost-reply' });
    expect(await outcome(bus.transfer(REGISTER_READ))).toBe('timeout');
    await bus.setSpeed(20_000);
    expect([wire.speed, device.misuse]).toEqual([20_000, []]);
  });

  it('does not say that nothing was written when it may be the second address that was refused', async () => {
    const { bus, wire } = await cp2112().open([registers()]);
    wire.inject({ kind: 'address-nack', after: 1 });
    expect(await failure(bus.transfer(REGISTER_READ))).toMatchObject({ kind: 'address-nack', transferred: undefined });
    expect(await failure(bus.transfer({ address: 0x21, write: [1] }))).toMatchObject({ transferred: 0 });
  });

  it('waits for a stretch beyond the 25 ms of SMBus', async () => {
    const { bus, wire } = await cp2112().open([registers()]);
    wire.inject({ kind: 'stretch', after: 3, ms: 85 });
    await expectWorking(bus);
  });

  it('allows a long transfer its time on the bus', async () => {
    const { bus } = await cp2112({ busyPolls: 100 }).open([recorder()], { speed: 10_000, timeout: 20 });
    expect(await bus.transfer({ address: 0x30, read: 512 })).toEqual(pattern(512));
  });

  it('cancels a write that times out, so that it cannot arrive later', async () => {
    const target = recorder();
    const { bus, wire } = await cp2112().open([target]);
    const stuck = wire.inject({ kind: 'scl-low' });
    expect(await outcome(bus.transfer({ address: 0x30, write: [1] }))).toBe('timeout');
    stuck.clear();
    await bus.transfer({ address: 0x30, write: [2] });
    expect(target.writes).toEqual([[2]]);
  });

  it('reports lost arbitration, and tries again only where no byte can have moved', async () => {
    const { bus, wire } = await cp2112().open([registers()]);
    const lost = wire.inject({ kind: 'arbitration-lost', times: 2 });
    expect([await outcome(bus.transfer(REGISTER_READ)), lost.fired]).toEqual(['arbitration-lost', 1]);
    expect([await outcome(bus.transfer({ address: 0x20, read: 1 })), lost.fired]).toEqual(['ok', 2]);
  });

  describe('with replies that are changed', () => {
    /** Runs a register read, in which `change` gets each input report with this ID before the driver does. */
    async function readWith(id, change) {
      const device = simulateCP2112([registers()]);
      let armed = false;
      device.addEventListener('inputreport', ({ reportId, data }) => {
        if (armed && reportId === id) change(new Uint8Array(data.buffer, data.byteOffset), device);
      });
      const bus = await CP2112.open(device, { timeout: 50 });
      armed = true;
      const error = await failure(bus.transfer(REGISTER_READ));
      armed = false;
      await expectWorking(bus);
      return error;
    }

    it.each([
      [0x16, '03 01', 'not free'],
      [0x16, '03 03 00 00 00 01', 'read 1 of 2 bytes'],
      [0x16, '02 05 00 00 00 01', 'read 1 of 2 bytes'],
      [0x16, '07 00', 'status 7'],
      [0x13, '00 00', 'sent 0 bytes'],
      [0x13, '00 03', 'sent 3 bytes'],
    ])('fails on report %i with %s', async (id, bytes, words) => {
      const error = await readWith(id, (report) => report.set(fromHex(bytes)));
      expect(error).toMatchObject({ kind: 'bus-error', message: expect.stringContaining(words) });
    });

    it("fails rather than give bytes that may be another program's", async () => {
      const ask = vi.fn().mockImplementationOnce((_, device) => device.sendReport(0x15, Uint8Array.of(1)));
      expect(await readWith(0x16, ask)).toMatchObject({
        kind: 'bus-error',
        message: expect.stringMatching(/other programs/),
      });
    });
  });

  it('rejects a device without feature reports', async () => {
    await expect(CP2112.open({ sendReport() {} })).rejects.toThrow(/feature reports/);
  });
});
