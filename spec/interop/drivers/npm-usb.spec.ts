import { CH341A, FT2232H, FT232H, I2CTinyUSB } from 'bytewell/i2c';
import { simulateCH341A, simulateFT2232H, simulateFT232H, simulateI2CTinyUSB } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { expectWorking, failure, outcome, recorder, registers } from '../../i2c/support/rigs.js';
import { useVirtualTime } from '../../i2c/support/virtual-time.js';
import { pattern } from '../../support/bytes.js';
import { throughUsb2, throughUsb3 } from './npm-usb.js';

const ADAPTERS = [
  ['FT232H', FT232H, simulateFT232H, {}],
  ['FT2232H', FT2232H, simulateFT2232H, { model: 'FT4232HA', channel: 'B' }],
  ['CH341A', CH341A, simulateCH341A, {}],
  ['I2CTinyUSB', I2CTinyUSB, simulateI2CTinyUSB, { nackedTransfer: 'stalls' }],
];

useVirtualTime();

describe.each([
  [2, throughUsb2],
  [3, throughUsb3],
])("npm's usb %i", (version, through) => {
  describe.each(ADAPTERS)('%s', (_, Driver, simulate, variant) => {
    async function open(options = {}) {
      const dongle = simulate([registers(), recorder()], variant);
      const device = await through(dongle);
      const reopen = () => Driver.open(device, { ...variant, ...options });
      return { dongle, device, reopen, bus: await reopen() };
    }

    it('opens, transfers, closes and opens again', async () => {
      const { bus, dongle, device, reopen } = await open();
      expect(await bus.scan()).toEqual([0x20, 0x30]);
      expect(await bus.transfer({ address: 0x30, write: [1, 2], read: 250 })).toEqual(pattern(250));
      expect(await outcome(bus.transfer({ address: 0x21, read: 1 }))).toBe('address-nack');
      await bus.close();
      expect([device.opened, dongle.misuse]).toEqual([false, []]);
      await expectWorking(await reopen());
    });

    it.each([200, 3000])('times out on a lost reply, with a timeout of %i ms, and goes on', async (timeout) => {
      const { bus, dongle } = await open({ timeout });
      dongle.inject({ kind: 'lost-reply' });
      expect(await outcome(bus.transfer({ address: 0x20, read: 1 }))).toBe('timeout');
      await expectWorking(bus);
    });

    // The control transfers of version 2 have a limit that its WebUSB layer offers no way to raise.
    it.skipIf(version === 2 && Driver === I2CTinyUSB)('waits for longer than a second if it is told to', async () => {
      const { bus, dongle } = await open({ timeout: 3000 });
      dongle.inject({ kind: 'late-reply', ms: 2000 });
      await expectWorking(bus);
    });

    it('is disconnected once it is unplugged', async () => {
      const { bus, dongle } = await open();
      dongle.inject({ kind: 'unplug' });
      expect(await outcome(bus.transfer({ address: 0x20, read: 1 }))).toBe('disconnected');
      expect(await bus.ended).toMatchObject({ kind: 'disconnected' });
    });
  });

  it('tells an FT4232HA from an FT232H', async () => {
    const device = await through(simulateFT2232H([], { model: 'FT4232HA' }));
    await expect(FT232H.open(device)).rejects.toThrow('open it with FT2232H');
  });

  it('takes a stall for a refusal, and not for unplugging', async () => {
    const device = await through(simulateI2CTinyUSB([], { firmware: 'stm32' }));
    expect(await failure(I2CTinyUSB.open(device))).toMatchObject({ kind: 'unsupported' });
  });
});
