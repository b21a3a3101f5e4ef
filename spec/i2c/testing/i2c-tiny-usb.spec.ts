import { simulateI2CTinyUSB } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { fromHex } from '../../support/bytes.js';
import { claim, dataOf, named, registers, staysPending, vendor } from './support.js';

async function setUp(options?) {
  const device = await claim(simulateI2CTinyUSB([registers()], options));
  const get = async (setup, length) => dataOf(await device.controlTransferIn(setup, length));
  return {
    device,
    wire: device.wire,
    get,
    write: async (text, request = 7, address = 0x20) =>
      (await device.controlTransferOut(vendor(request, 0, address), fromHex(text))).status,
    read: (length, request = 7, address = 0x20) => get(vendor(request, 1, address), length),
    status: () => get(vendor(3), 1),
  };
}

describe.each(['avr', 'pico'])('simulateI2CTinyUSB with the %s firmware', (firmware) => {
  const by = (avr, pico) => (firmware === 'avr' ? avr : pico);

  it('introduces itself', async () => {
    const { device, get, status } = await setUp({ firmware });
    expect([device.vendorId, device.productId, device.deviceVersionSubminor]).toEqual(
      by([0x403, 0xc631, 5], [0x1c40, 0x534, 0]),
    );
    expect([await get(vendor(0, 0x1234), 2), await get(vendor(1), 4), await status()]).toEqual([
      '34 12',
      '01 00 FF 8E',
      '00',
    ]);
    await device.controlTransferOut(vendor(2, 2));
    expect(device.wire.speed).toBe(by(250_000, 400_000));
  });

  it('reads a register', async () => {
    const { write, read, status, wire, device } = await setUp({ firmware });
    expect([await write('00', 5), await status(), await read(2, 6), await status()]).toEqual([
      'ok',
      '01',
      'DE AD',
      '01',
    ]);
    expect([wire.transactions(), device.roundTrips, device.misuse]).toEqual([['S 20W 00 Sr 20R DE AD- P'], 4, []]);
  });

  it('gives a full reply for an absent target', async () => {
    const { read, status } = await setUp({ firmware });
    await read(2);
    expect([await read(2, 7, 0x21), await status(), await status()]).toEqual([by('00 00', 'DE AD'), '02', '02']);
  });

  it('or a stall', async () => {
    const { write, status } = await setUp({ firmware, nackedTransfer: 'stalls' });
    expect([await write('00', 7, 0x21), await status()]).toEqual(['stall', '02']);
  });

  it('hides a data NACK', async () => {
    const { write, status, wire } = await setUp({ firmware });
    wire.inject({ kind: 'data-nack', after: 1 });
    await write('00 01 02');
    expect([await status(), ...wire.transactions()]).toEqual(['01', by('S 20W 00 01- 02 P', 'S 20W 00 01- P')]);
  });

  it('sees a lost arbitration or a low SDA only if it has hardware for that', async () => {
    const { write, status, wire } = await setUp({ firmware });
    for (const fault of [{ kind: 'arbitration-lost', after: 1 }, { kind: 'sda-low' }]) {
      wire.inject(fault);
      await write('01');
      expect(await status()).toBe(by('01', '02'));
    }
  });

  it('probes with an empty write, or a read in its place', async () => {
    const { write, wire } = await setUp({ firmware });
    await write('');
    expect(wire.transactions()).toEqual([by('S 20W P', 'S 20R DE- P')]);
  });

  it('stalls on a message that is too long', async () => {
    const { write } = await setUp({ firmware });
    const longest = by(254, 1024);
    expect([await write('00'.repeat(longest)), await write('00'.repeat(longest + 1))]).toEqual(['ok', 'stall']);
  });

  it('cannot be addressed as native hosts do it', async () => {
    const { get } = await setUp({ firmware });
    await expect(get({ ...vendor(7, 1, 0x20), recipient: 'interface' }, 1)).rejects.toEqual(named('NotFoundError'));
  });

  it('blocks the control pipe behind a lost reply, until it is reopened', async () => {
    const { device, status } = await setUp({ firmware });
    device.inject({ kind: 'lost-reply' });
    expect(await staysPending(Promise.race([status(), status()]))).toBe(true);
    await device.close();
    await claim(device);
    expect(await status()).toBe('00');
  });
});

describe('simulateI2CTinyUSB', () => {
  it("leaves USB when the AVR's watchdog ends a wait for SCL", async () => {
    const { device, write } = await setUp();
    device.inject({ kind: 'scl-low' });
    await expect(write('00')).rejects.toEqual(named('NetworkError'));
  });

  it('answers nothing, even when reopened, while the Pico waits for SCL', async () => {
    const { device, write, status } = await setUp({ firmware: 'pico' });
    device.inject({ kind: 'scl-low' });
    expect(await staysPending(write('00'))).toBe(true);
    await device.close();
    await claim(device);
    const answer = status();
    expect(await staysPending(answer)).toBe(true);
    device.clearFaults();
    expect(await answer).toBe('01');
  });

  it('stalls on all that a page can usefully send to i2c-star', async () => {
    const { write, get } = await setUp({ firmware: 'stm32' });
    expect([await write('00'), await get({ ...vendor(0, 7), recipient: 'interface' }, 2)]).toEqual(['stall', '07 00']);
  });
});
