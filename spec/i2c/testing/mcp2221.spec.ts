import { SimulatedRegisters, simulateMCP2221 } from 'bytewell/i2c/testing';
import { describe, expect, it, vi } from 'vitest';
import { pattern } from '../../support/bytes.js';
import { hidHost, named, registers, spaced, staysPending } from './support.js';

async function setUp(options?, chip = registers()) {
  const device = simulateMCP2221([chip], options);
  const exchange = await hidHost(device);
  const ask = async (text, count = 3, data?) => spaced((await exchange(text, data)).subarray(0, count));
  const status = async (text = '10') => {
    const reply = await exchange(text);
    const [cancel, speed, state, moved, bus, flags, used, scl, sda] = [2, 3, 8, 11, 18, 20, 21, 22, 23].map(
      (at) => reply[at],
    );
    return { cancel, speed, state, moved, bus, nack: (flags & 0x40) !== 0, used, scl, sda };
  };
  return { device, wire: device.wire, chip, exchange, ask, status, cancel: () => status('10 00 10') };
}

describe('simulateMCP2221', () => {
  it('reads a register, and leaves old bytes in later replies', async () => {
    const { ask, status, wire, device } = await setUp();
    expect(await status()).toMatchObject({ state: 0, bus: 0, used: 0 });
    expect(await ask('94 01 00 40 00')).toBe('94 00 10');
    expect(await status()).toMatchObject({ state: 0x45, bus: 0x08, used: 0x60, moved: 1 });
    expect(await ask('90 00 00 40')).toBe('90 01 45');
    await ask('93 02 00 40');
    expect(await ask('40', 6)).toBe('40 00 55 02 DE AD');
    expect(await ask('40', 6)).toBe('40 00 00 00 DE AD');
    expect([wire.transactions(), device.roundTrips, device.misuse]).toEqual([['S 20W 00 Sr 20R DE AD- P'], 7, []]);
  });

  it('takes a transfer to an absent target, latches the NACK, and keeps the flag past a cancel', async () => {
    const { ask, status, cancel } = await setUp();
    expect(await ask('91 01 00 43')).toBe('91 00 10');
    expect([await ask('40', 4), await ask('90 00 00 40')]).toEqual(['40 41 25 7F', '90 01 25']);
    expect(await status('10 00 00 20 1C')).toMatchObject({ speed: 0x21, state: 0x25, nack: true });
    expect(await cancel()).toMatchObject({ cancel: 0, state: 0, nack: true });
    await ask('90 00 00 40');
    expect(await status()).toMatchObject({ state: 0, nack: false });
  });

  it.each([
    [0x21, '90', 0x21],
    [0x23, '91', 0x23],
    [0x23, '90', 0x25],
  ])('with addressNackState %i, leaves a NACKed %s in state %i', async (addressNackState, code, state) => {
    const { ask, status } = await setUp({ addressNackState });
    await ask(`${code} 01 00 42`);
    expect(await status()).toMatchObject({ state, nack: true });
  });

  it.each([
    ['flag-and-count', { state: 0, nack: true, moved: 1 }],
    ['flag', { state: 0, nack: true, moved: 3 }],
    ['count', { state: 0, nack: false, moved: 1 }],
    ['latched', { state: 0x25, nack: true, moved: 1 }],
  ])('shows a data NACK as %s', async (dataNack, shown) => {
    const { ask, status, wire } = await setUp({ dataNack });
    wire.inject({ kind: 'data-nack', after: 1 });
    await ask('94 03 00 40 01 02 03');
    expect(await status()).toMatchObject(shown);
    expect(wire.transactions()).toEqual(['S 20W 01 02- P']);
  });

  it.each([
    ['starts', '93 00 10'],
    ['refused', '93 01 00'],
  ])('a repeated START from idle %s', async (restartFromIdle, reply) => {
    expect(await (await setUp({ restartFromIdle })).ask('93 01 00 41')).toBe(reply);
  });

  it.each([
    ['next-piece', 0x43],
    ['ack', 0x40],
  ])('takes a long write in pieces with the same header (%s)', async (state43, state) => {
    const { ask, status, chip } = await setUp({ state43 });
    const bytes = [0, ...pattern(69)];
    await ask('90 46 00 40', 3, bytes.slice(0, 60));
    expect(await status()).toMatchObject({ state, moved: 60 });
    expect(await ask('90 0A 00 40', 2, bytes.slice(60))).toBe('90 01');
    expect(await ask('90 46 00 40', 2, bytes.slice(60))).toBe('90 00');
    expect(chip.memory.slice(0, 70)).toEqual(Uint8Array.of(...pattern(69), 0));
  });

  it.each([
    [false, 60],
    [true, 121],
  ])('with buffersReads %s, has read %i bytes before the first fetch', async (buffersReads, moved) => {
    const { ask, status } = await setUp({ buffersReads });
    await ask('91 79 00 41');
    expect(await status()).toMatchObject({ state: 0x54, moved });
    expect([await ask('40', 4), await ask('40', 4), await ask('40', 4)]).toEqual([
      '40 00 54 3C',
      '40 00 54 3C',
      '40 00 55 01',
    ]);
  });

  it('passes through busy states, in which it drops what it is sent', async () => {
    const { ask, status, wire } = await setUp({ busyPolls: 3 });
    await ask('90 01 00 40 07');
    expect([await ask('90 01 00 40 08'), await ask('40', 4)]).toEqual(['90 01 21', '40 41 22 7F']);
    const states = [];
    while (states.at(-1) !== 0) states.push((await status()).state);
    expect([spaced(states), wire.transactions()]).toEqual(['41 42 40 60 61 60 00', ['S 20W 07 P']]);
  });

  it('shows a host that fetches only the states that a real chip is known to', async () => {
    const { ask } = await setUp({ busyPolls: 4 });
    const states = new Set();
    for (await ask('91 01 00 41'); !states.has('55');) states.add((await ask('40', 4)).slice(6, 8));
    expect([...states].sort()).toEqual(['20', '21', '22', '50', '53', '55', '61']);
  });

  it.each([
    [3, 100_000],
    [2, 100_840],
  ])('wakes too fast, and with dividerOffset %i makes 117 into %i Hz', async (dividerOffset, hz) => {
    const { ask, wire } = await setUp({ dividerOffset });
    expect(wire.speed).toBeGreaterThan(400_000);
    expect([await ask('10 00 00 20 75', 5), wire.speed]).toEqual(['10 00 00 20 75', hz]);
  });

  it.each([
    ['wedges', true, 0x62],
    ['wedges-unused', false, 0x62],
    ['wedges-unused', true, 0],
    ['harmless', false, 0],
  ])('a needless cancel that %s, on a used (%s) chip', async (needlessCancel, used, state) => {
    const { ask, cancel, device } = await setUp({ needlessCancel });
    if (used) await ask('90 00 00 40');
    await cancel();
    expect([(await cancel()).state, device.misuse.length]).toEqual([state, state ? 1 : 0]);
  });

  it('cancels as the data sheet says, if asked to', async () => {
    const { ask, status, cancel } = await setUp({ cancelReply: 'data-sheet', needlessCancel: 'harmless' });
    await ask('90 00 00 42');
    expect(await cancel()).toMatchObject({ cancel: 0x10, state: 0x61 });
    expect([(await status()).state, (await cancel()).cancel]).toEqual([0, 0x11]);
  });

  it.each([true, false])('with cancelHoldsSda %s, a cancelled read leaves SDA so', async (cancelHoldsSda) => {
    const { ask, cancel } = await setUp({ cancelHoldsSda }, new SimulatedRegisters(0x20));
    await ask('91 80 00 41');
    expect((await cancel()).sda).toBe(cancelHoldsSda ? 0 : 1);
  });

  it('spoils the transfer after a glitch, unless it is cancelled first', async () => {
    const { ask, status, cancel, wire } = await setUp();
    wire.inject({ kind: 'glitch' });
    expect((await status()).bus).toBe(0x08);
    await cancel();
    await ask('90 00 00 40');
    wire.inject({ kind: 'glitch' });
    await ask('90 00 00 40');
    expect(wire.transactions()).toEqual(['S 20W P', 'S 23W- P']);
  });

  it.each([
    [{ kind: 'sda-low' }, { state: 0x12, scl: 1, sda: 0 }],
    [
      { kind: 'scl-low', after: 1 },
      { state: 0x44, scl: 0, sda: 1 },
    ],
  ])('times out on %j, and needs a cancel once the line is free', async (fault, shown) => {
    const { ask, status, cancel, wire } = await setUp({ stretchLimit: 1 });
    wire.inject(fault);
    await ask('90 01 00 40');
    await vi.waitFor(async () => expect(await status()).toMatchObject(shown), 30_000);
    expect((await cancel()).state).toBe(0x62);
    wire.clearFaults();
    expect(await cancel()).toMatchObject({ state: 0, scl: 1, sda: 1 });
  });

  it('waits out a stretch', async () => {
    const { ask, status, wire } = await setUp({ stretchLimit: 60_000 });
    const stretch = wire.inject({ kind: 'stretch', after: 1, ms: 60_000 });
    await ask('90 01 00 40 07');
    expect((await status()).state).toBe(0x41);
    stretch.clear();
    await vi.waitFor(() => expect(wire.transactions()).toEqual(['S 20W 07 P']), 30_000);
  });

  it('leaves USB on a reset, without a reply', async () => {
    const { exchange, device } = await setUp();
    expect([await staysPending(exchange('70 AB CD EF')), device.connected]).toEqual([true, false]);
  });
});

describe('a simulated HID device', () => {
  it('refuses what WebHID refuses', async () => {
    const device = simulateMCP2221();
    const report = new Uint8Array(64).fill(0x10, 0, 1);
    await expect(device.sendReport(0, report)).rejects.toEqual(named('InvalidStateError'));
    await device.open();
    await expect(device.open()).rejects.toEqual(named('InvalidStateError'));
    await expect(device.sendReport(1, report)).rejects.toEqual(named('NotAllowedError'));
    await expect(device.sendReport(0, new Uint8Array(65))).rejects.toEqual(named('NotAllowedError'));
    await expect(device.sendReport(0, [0x10])).rejects.toThrow(TypeError);
    device.unplug();
    await expect(device.sendReport(0, report)).rejects.toEqual(named('NotAllowedError'));
  });

  it('fails where the operating system would', async () => {
    await expect(simulateMCP2221([], { access: 'denied' }).open()).rejects.toEqual(named('NotAllowedError'));
    await expect((await setUp({ access: 'read-only' })).ask('10')).rejects.toEqual(named('NotAllowedError'));
    expect(() => simulateMCP2221([], { dataNack: 'quiet' })).toThrow('"latched", not "quiet"');
  });

  it('loses a reply, having carried out the request', async () => {
    const { device, ask, wire } = await setUp();
    device.inject({ kind: 'lost-reply' });
    expect([await staysPending(ask('90 00 00 40')), wire.transactions()]).toEqual([true, ['S 20W P']]);
    expect(await ask('10', 1)).toBe('10');
  });

  it('holds a late reply, and those behind it, until the fault is cleared', async () => {
    const { device, ask } = await setUp();
    const codes = [];
    device.oninputreport = ({ data }) => codes.push(data.getUint8(0));
    const late = device.inject({ kind: 'late-reply' });
    expect(await staysPending(Promise.race([ask('40'), ask('10')]))).toBe(true);
    late.clear();
    await vi.waitFor(() => expect(codes).toEqual([0x40, 0x10]), 30_000);
  });

  it('is unplugged after so many replies', async () => {
    const { device, ask } = await setUp();
    device.inject({ kind: 'unplug', after: 1 });
    await ask('10');
    expect([await staysPending(ask('10')), device.connected]).toEqual([true, false]);
  });
});
