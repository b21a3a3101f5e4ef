import { FT2232H } from 'bytewell/i2c';
import { simulateFT2232H, SimulatedWire } from 'bytewell/i2c/testing';
import { describe, expect, it, vi } from 'vitest';
import { pattern } from '../../support/bytes.js';
import { expectWorking, failure, ft2232h, outcome, recorder, registers, spell } from '../support/rigs.js';
import { useVirtualTime } from '../support/virtual-time.js';

const claimed = (device) => device.configuration.interfaces.map((it) => it.claimed);

useVirtualTime();

describe('FT2232H, against the failures that users have reported', () => {
  it('makes no short circuit with a target that begins a read with a 0, nor with a stuck SDA', async () => {
    const { bus, wire, device } = await ft2232h().open([recorder(0x30, new Uint8Array(2))]);
    expect(await bus.transfer({ address: 0x30, write: [0xff], read: 2 })).toEqual(new Uint8Array(2));
    wire.inject({ kind: 'sda-low' });
    expect(await outcome(bus.transfer({ address: 0x30, write: [0xff] }))).toBe('bus-error');
    expect(device.misuse).toEqual([]);
  });

  it('leaves the bus to other controllers after a STOP, with the levels high so as to make no false START', async () => {
    const { bus, device, wire } = await ft2232h().open([registers()]);
    const { mock } = vi.spyOn(device, 'transferOut');
    await bus.transfer({ address: 0x20 });
    expect(spell(mock.calls.at(-1)[1])).toMatch(/80 01 02 (80 03 00 )+81 87$/);
    expect([wire.transactions(), device.misuse]).toEqual([['S 20W P'], []]);
  });

  it.each([
    [true, []],
    [false, [expect.stringContaining('diode')]],
  ])('overrides a stretch unless there is a diode (%s)', async (diode, misuse) => {
    const { bus, wire, device } = await ft2232h({ clockFeedback: true, diode }, { clockStretching: true }).open([
      registers(),
    ]);
    wire.inject({ kind: 'stretch', after: 4, ms: 5 });
    expect(await outcome(expectWorking(bus))).toBe(diode ? 'ok' : 'bus-error');
    expect(device.misuse).toEqual(misuse);
  });

  it.each([100_000, 400_000])('at %i Hz, pauses after each byte read for a target that is slow', async (speed) => {
    const { bus, wire, device } = await ft2232h().open([recorder()], { speed });
    wire.inject({ kind: 'stretch', after: 2, times: 7, us: Math.floor(1e6 / speed) });
    expect([await bus.transfer({ address: 0x30, read: 8 }), device.misuse]).toEqual([pattern(8), []]);
  });
});

describe('FT2232H', () => {
  it.each([
    ['FT2232H', 'A', [true, false]],
    ['FT2232H', 'B', [false, true]],
    ['FT4232H', 'B', [false, true, false, false]],
    ['FT4232HA', 'A', [true, false, false, false]],
  ])('opens an %s on channel %s, and claims no other', async (model, channel, claims) => {
    const { bus, device } = await ft2232h({ model, channel }).open([registers()]);
    await expectWorking(bus);
    expect([claimed(device), device.misuse]).toEqual([claims, []]);
    expect(FT2232H.filters).toContainEqual({ vendorId: device.vendorId, productId: device.productId });
  });

  it('refuses an FT2232D, and a channel that has no engine, before it touches the device', async () => {
    const old = simulateFT2232H([], { model: 'FT2232D' });
    expect(await failure(FT2232H.open(old))).toMatchObject({
      kind: 'unsupported',
      message: expect.stringMatching(/three-phase/),
    });
    const quad = simulateFT2232H([], { model: 'FT4232H' });
    await expect(FT2232H.open(quad, { channel: 'C' })).rejects.toThrow(RangeError);
    expect([old.opened, quad.opened]).toEqual([false, false]);
  });

  describe('with both channels open', () => {
    async function openBoth() {
      const other = new SimulatedWire([registers(), recorder()]);
      const device = simulateFT2232H([registers()], { otherChannel: other });
      const a = await FT2232H.open(device, { timeout: 50 });
      return { device, other, a, b: await FT2232H.open(device, { channel: 'B', speed: 400_000 }) };
    }

    it('gives each its own bus and speed, at no cost in round trips', async () => {
      const { device, other, a, b } = await openBoth();
      device.roundTrips = 0;
      expect(await Promise.all([a.scan(), b.scan()])).toEqual([[0x20], [0x20, 0x30]]);
      expect([device.wire.speed, other.speed, device.roundTrips]).toEqual([100_000, 400_000, 5]);
    });

    it('keeps one going when the system will not give up the other', async () => {
      const { bus, device } = await ft2232h().open([registers()]);
      vi.spyOn(device, 'claimInterface').mockRejectedValueOnce(new DOMException('Busy', 'NetworkError'));
      await expect(FT2232H.open(device, { channel: 'B' })).rejects.toThrow('ftdi_sio');
      await expectWorking(bus);
    });

    it('keeps one going when the other has to abort a transfer, and when it is closed', async () => {
      const { device, a, b } = await openBoth();
      device.inject({ kind: 'late-reply' });
      expect(await outcome(a.transfer({ address: 0x20 }))).toBe('timeout');
      await expectWorking(b);
      await expectWorking(a);
      await a.close();
      await expectWorking(b);
      await b.close();
      expect(device.opened).toBe(false);
    });
  });
});
