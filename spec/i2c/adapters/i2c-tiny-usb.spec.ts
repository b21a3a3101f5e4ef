import { I2CTinyUSB } from 'bytewell/i2c';
import { simulateI2CTinyUSB } from 'bytewell/i2c/testing';
import { describe, expect, it, vi } from 'vitest';
import { expectWorking, failure, outcome, registers, tinyUsb } from '../support/rigs.js';
import { useVirtualTime } from '../support/virtual-time.js';

useVirtualTime();

describe('I2CTinyUSB, against the failures that users have reported', () => {
  it('addresses every request to the device, so that neither Chrome nor WinUSB touches its index', async () => {
    const device = simulateI2CTinyUSB([registers()]);
    const spies = [vi.spyOn(device, 'controlTransferIn'), vi.spyOn(device, 'controlTransferOut')];
    await expectWorking(await I2CTinyUSB.open(device));
    const setups = spies.flatMap(({ mock }) => mock.calls.map(([setup]) => `${setup.requestType} ${setup.recipient}`));
    expect(new Set(setups)).toEqual(new Set(['vendor device']));
  });

  it('says that a page cannot drive the STM32 firmware', async () => {
    const error = await failure(I2CTinyUSB.open(simulateI2CTinyUSB([], { firmware: 'stm32' })));
    expect(error).toMatchObject({ kind: 'unsupported', message: expect.stringContaining('i2c-star') });
  });
});

describe('I2CTinyUSB', () => {
  it.each([
    ['avr', { maxRead: 254, maxWrite: 254, tenBit: true }],
    ['avr-usbtiny', { maxRead: 254, maxWrite: 254, tenBit: true }],
    ['digispark', { maxRead: 254, maxWrite: 254, tenBit: true }],
    ['pico', { maxRead: 1024, maxWrite: 1024, tenBit: false, probesByReading: true }],
  ])('knows the limits of the %s firmware', async (firmware, limits) => {
    expect((await tinyUsb({ firmware }).open()).bus.capabilities).toMatchObject(limits);
  });

  it.each(['avr', 'avr-usbtiny', 'digispark'])('knows the %s firmware under the later USB ID too', async (firmware) => {
    const device = simulateI2CTinyUSB([], { firmware });
    vi.spyOn(device, 'vendorId', 'get').mockReturnValue(0x1c40);
    expect((await I2CTinyUSB.open(device)).capabilities).toMatchObject({ maxRead: 254, tenBit: true });
  });

  it('keeps a Digispark, which takes too much off its delays, at or below every speed', async () => {
    const { bus, wire } = await tinyUsb({ firmware: 'digispark' }).open();
    for (let period = 3; period <= 100; period++) {
      await bus.setSpeed(Math.ceil(1e6 / period));
      expect(wire.speed).toBeLessThanOrEqual(bus.speed);
      expect(wire.speed).toBeGreaterThan(bus.speed * 0.75);
    }
  });

  it('asks for the status after a message whose transfer is rejected', async () => {
    const { bus, device } = await tinyUsb().open([registers()]);
    const transfer = device.controlTransferOut.bind(device);
    const spy = vi.spyOn(device, 'controlTransferOut').mockImplementation(async (...args) => {
      await transfer(...args);
      throw new DOMException('A transfer error has occurred.', 'NetworkError');
    });
    const writes = [0x21, 0x20].map((address) => outcome(bus.transfer({ address, write: [1] })));
    expect(await Promise.all(writes)).toEqual(['address-nack', 'bus-error']);
    spy.mockRestore();
    await expectWorking(bus);
  });

  it('ends a transaction that a timeout left open before it begins the next', async () => {
    const { bus, device, wire } = await tinyUsb().open([registers()]);
    device.inject({ kind: 'lost-reply', after: 1 });
    expect(await outcome(bus.transfer({ address: 0x20, write: [1], read: 1 }))).toBe('timeout');
    await bus.transfer({ address: 0x20, write: [2] });
    expect(wire.transactions()).toEqual(['S 20W 01 Sr 20W P', 'S 20W 02 P']);
  });
});
