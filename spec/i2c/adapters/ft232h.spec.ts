import { FT232H } from 'bytewell/i2c';
import { simulateFT2232H, simulateFT232H } from 'bytewell/i2c/testing';
import { describe, expect, it, vi } from 'vitest';
import { pattern } from '../../support/bytes.js';
import { expectWorking, failure, ft232h, recorder, registers, spell } from '../support/rigs.js';
import { useVirtualTime } from '../support/virtual-time.js';

useVirtualTime();

describe('FT232H, against the failures that users have reported', () => {
  it.each([1, 2, 3, 4])('with clockStretching, reads true through a stretch after %i bytes', async (after) => {
    const { bus, wire } = await ft232h({ clockFeedback: true }, { clockStretching: true }).open([registers()]);
    const stretch = wire.inject({ kind: 'stretch', after, ms: 40 });
    await expectWorking(bus);
    expect(stretch.fired).toBe(1);
  });

  it('declares that it ignores a stretch otherwise', async () => {
    expect((await ft232h().open()).bus.capabilities.undetected).toContain('clock-stretching');
  });

  it('sends no NACK where one batch of a read ends and the next begins', async () => {
    const { bus, wire, device } = await ft232h().open([recorder()], { timeout: 40 });
    await bus.transfer({ address: 0x30, read: 450 });
    expect([device.roundTrips, wire.transactions()]).toEqual([5, [`S 30R ${spell(pattern(450))}- P`]]);
  });

  it('holds a START for 4 µs at 100 kHz, and leaves no USB gap within an SMBus transaction', async () => {
    const { bus, device } = await ft232h().open([registers()], { timeout: 1000 });
    const { mock } = vi.spyOn(device, 'transferOut');
    await bus.transfer({ address: 0x20, write: [0], read: 34 });
    expect([mock.calls.length, device.misuse]).toEqual([1, []]);
    expect(spell(mock.calls[0][1])).toContain('80 01 03 '.repeat(8) + '80 00 03');
  });
});

describe('FT232H', () => {
  it('opens a chip that its maker has given the product ID of an FT2232H', async () => {
    const device = simulateFT232H([registers()]);
    vi.spyOn(device, 'productId', 'get').mockReturnValue(0x6010);
    await expectWorking(await FT232H.open(device));
  });

  it.each(['FT2232H', 'FT4232H', 'FT4232HA'])('leaves an %s with any product ID to its own driver', async (model) => {
    const device = simulateFT2232H([], { model });
    vi.spyOn(device, 'productId', 'get').mockReturnValue(0x8a98);
    const error = await failure(FT232H.open(device));
    expect([error.kind, error.message, device.opened]).toEqual([
      'unsupported',
      expect.stringMatching(/FT2232H/),
      false,
    ]);
  });

  it.each([1, 5, 9])('clocks a target free that holds SDA for %i pulses, and then writes once', async (clocks) => {
    const target = recorder();
    const { bus, wire } = await ft232h().open([target]);
    wire.inject({ kind: 'sda-low', clocks });
    await bus.transfer({ address: 0x30, write: [1, 2] });
    expect(target.writes).toEqual([[1, 2]]);
  });

  it.each([
    [{ kind: 'data-nack' }, 'data-nack'],
    [{ kind: 'address-nack', after: 1 }, 'address-nack'],
  ])('ends a long read after the batch that met %j, and leaves the bus free', async (fault, kind) => {
    const { bus, wire, device } = await ft232h().open([recorder(0x30, new Uint8Array(5000))]);
    wire.inject(fault);
    expect(await failure(bus.transfer({ address: 0x30, write: [1], read: 4000 }))).toMatchObject({ kind });
    expect([device.roundTrips, wire.log.at(-1), wire.sda]).toEqual([2, { type: 'stop' }, true]);
  });
});
