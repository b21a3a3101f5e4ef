import { CH341A, EEPROM } from 'bytewell/i2c';
import { SimulatedEEPROM, simulateCH341A, simulateFT232H } from 'bytewell/i2c/testing';
import { describe, expect, it, vi } from 'vitest';
import { fromHex, pattern } from '../../support/bytes.js';
import { ch341a, expectWorking, failure, named, outcome, recorder, registers, spell } from '../support/rigs.js';
import { pause, useVirtualTime } from '../support/virtual-time.js';
import { claim } from '../testing/support.js';

useVirtualTime();

describe.each(named([ch341a(), ch341a({}, { batchWrites: true })]))('%s, against reported failures', (_, rig) => {
  it('does not read a missing EEPROM as blank', async () => {
    const { bus, wire } = await rig.open();
    expect(await outcome(new EEPROM(bus, 0x50, '24C02').read())).toBe('address-nack');
    expect(await outcome(bus.transfer({ address: 0x50, read: 4000 }))).toBe('address-nack');
    expect(wire.log.length).toBeLessThan(1000);
    // The chip loses its way unless a read ends with a NACK.
    expect(wire.transactions().at(-1)).toMatch(/ FF- P$/);
  });

  it('loses no page to an EEPROM that is still writing the one before', async () => {
    const chip = new SimulatedEEPROM(0x50, '24C02', { writeCycle: { polls: 3 } });
    await new EEPROM((await rig.open([chip])).bus, 0x50, '24C02').write(0, pattern(64));
    expect(chip.memory.slice(0, 64)).toEqual(pattern(64));
  });

  it('spans packets with a long message, and scans true', async () => {
    const target = recorder();
    const { bus, device } = await rig.open([target]);
    for (const length of [27, 28, 29, 56, 57]) await bus.transfer({ address: 0x30, write: pattern(length) });
    expect(target.writes).toEqual([27, 28, 29, 56, 57].map((length) => [...pattern(length)]));
    expect([await bus.scan(), device.misuse]).toEqual([[0x30], []]);
  });
});

describe('CH341A', () => {
  it('sends nothing after a byte that is refused', async () => {
    const { bus, wire } = await ch341a().open([recorder()]);
    wire.inject({ kind: 'data-nack', after: 1 });
    const error = await failure(bus.transfer({ address: 0x30, write: [1, 2, 3], read: 1 }));
    expect([error.transferred, wire.transactions()]).toEqual([1, ['S 30W 01 02- P']]);
  });

  it('reads the lengths whose replies could pass for a sample of the pins', async () => {
    const { bus } = await ch341a().open([recorder()]);
    for (const read of [4, 5, 6, 37, 69]) expect(await bus.transfer({ address: 0x30, read })).toEqual(pattern(read));
  });

  it.each([1, 5, 9])('clocks a target free that holds SDA for %i pulses, and then writes once', async (clocks) => {
    const target = recorder();
    const { bus, wire } = await ch341a().open([target]);
    await bus.transfer({ address: 0x30, read: 1 });
    wire.inject({ kind: 'sda-low', clocks });
    await bus.transfer({ address: 0x30, write: [1, 2] });
    expect(target.writes).toEqual([[1, 2]]);
  });

  it('sends the STOP again that a low line has swallowed', async () => {
    const { bus, device, wire } = await ch341a().open([registers()]);
    const stuck = wire.inject({ kind: 'scl-low', after: 2 });
    expect(await outcome(bus.transfer({ address: 0x20, write: [1] }))).toBe('bus-error');
    stuck.clear();
    const { mock } = vi.spyOn(device, 'transferOut');
    await expectWorking(bus);
    expect(spell(mock.calls[0][1])).toMatch(/^AA 75 00/);
  });

  it('lists no address in a scan that only a stuck SDA answered', async () => {
    const { bus, wire } = await ch341a().open([registers()]);
    wire.inject({ kind: 'sda-low', after: 5, clocks: 30 });
    expect(await bus.scan()).toEqual([0x20]);
  });

  it('stops a scan when it is aborted', async () => {
    const { bus, wire } = await ch341a().open([registers()]);
    const controller = new AbortController();
    setTimeout(() => controller.abort('enough'), 20);
    expect(await failure(bus.scan({ signal: controller.signal }))).toBe('enough');
    await expectWorking(bus);
    expect(wire.transactions().length).toBeLessThan(50);
  });

  it.each([
    ['an ACK', 'AA 74 80 40 00'],
    ['a sample', 'A0'],
    ['six bytes of a read', 'AA 74 80 41 C5 00'],
  ])('opens a chip in which an earlier program left %s, and writes no stray byte', async (_, packet) => {
    const device = await claim(simulateCH341A([registers()]));
    await device.transferOut(2, fromHex(packet));
    const bus = await CH341A.open(device);
    await expectWorking(bus);
    expect(await outcome(bus.transfer({ address: 0x21 }))).toBe('address-nack');
    expect(device.wire.transactions().at(-2)).toMatch(/^S 20W F0 Sr/);
    expect(device.wire.log.filter(({ type }) => type === 'write')).toHaveLength(1);
  });

  it('keeps each USB transfer of a long read to about a quarter of the timeout', async () => {
    const { bus, device } = await ch341a().open([recorder()], { speed: 20_000, timeout: 128 });
    const { mock } = vi.spyOn(device, 'transferIn');
    await bus.transfer({ address: 0x30, read: 255 });
    expect(mock.calls.map(([, length]) => length)).toEqual([32, 64, 64, 64, 64, 32]);
  });

  it('fails when more bytes come than it asked for, and goes on', async () => {
    const { bus, device } = await ch341a().open([registers()]);
    const transferIn = device.transferIn.bind(device);
    vi.spyOn(device, 'transferIn')
      .mockImplementationOnce(transferIn)
      .mockImplementationOnce(async () => ({ status: 'ok', data: new DataView(new ArrayBuffer(2)) }));
    expect(await outcome(bus.transfer({ address: 0x20, write: [1] }))).toBe('bus-error');
    await expectWorking(bus);
  });

  it('gives up on another device, which never stops sending', async () => {
    const device = simulateFT232H();
    expect([await outcome(CH341A.open(device)), device.opened]).toEqual(['bus-error', false]);
  });

  it('gives up on empty replies, and goes on', async () => {
    const { bus, device } = await ch341a().open([registers()]);
    const transferIn = device.transferIn.bind(device);
    const spy = vi
      .spyOn(device, 'transferIn')
      .mockImplementationOnce(transferIn)
      .mockImplementation(() => pause(1).then(() => ({ status: 'ok', data: new DataView(new ArrayBuffer(0)) })));
    expect(await outcome(bus.transfer({ address: 0x20, write: [1] }))).toBe('bus-error');
    spy.mockRestore();
    await expectWorking(bus);
  });

  it('asks for no further reply after a stall, where closing does not end the transfer under way', async () => {
    const { bus, device } = await ch341a().open([registers()]);
    const late = { status: 'ok', data: new DataView(new ArrayBuffer(1)) };
    const transferIn = vi.spyOn(device, 'transferIn').mockImplementationOnce(() => pause(5).then(() => late));
    vi.spyOn(device, 'transferOut').mockResolvedValueOnce({ status: 'stall', bytesWritten: 0 });
    expect(await outcome(bus.transfer({ address: 0x20 }))).toBe('bus-error');
    await pause(10);
    expect(transferIn).toHaveBeenCalledTimes(1);
    await expectWorking(bus);
  });

  it.each(['transferIn', 'transferOut'])('takes a stall of %s for no unplugging, and goes on', async (method) => {
    const { bus, device } = await ch341a().open([registers()]);
    vi.spyOn(device, method).mockResolvedValueOnce({ status: 'stall', bytesWritten: 0 });
    expect(await outcome(bus.transfer({ address: 0x20, write: [1] }))).toBe('bus-error');
    await expectWorking(bus);
  });

  it('asks for the fastest setting only when 1 MHz is allowed', async () => {
    const { bus, device } = await ch341a().open();
    const { mock } = vi.spyOn(device, 'transferOut');
    await expect(bus.setSpeed(750_000)).rejects.toThrow('1000000');
    await bus.setSpeed(1_000_000);
    expect(spell(mock.calls[0][1])).toMatch(/^AA 63 00/);
  });
});
