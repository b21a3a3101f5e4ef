import { simulateI2CDriver } from 'bytewell/i2c/testing';
import { describe, expect, it, vi } from 'vitest';
import { fromHex } from '../../support/bytes.js';
import { named, registers, serialHost, staysPending } from './support.js';

async function setUp(options?, baudRate = 1_000_000) {
  const port = simulateI2CDriver([registers()], options);
  return { port, wire: port.wire, ...(await serialHost(port, baudRate)) };
}

describe('simulateI2CDriver', () => {
  it('reads a register step by step', async () => {
    const { ask, send, wire, port } = await setUp();
    expect([await ask('73 40'), await ask('C0 00'), await ask('73 41')]).toEqual(['31', '31', '31']);
    expect([await ask('61 01'), await ask('81', 2)]).toEqual(['DE', 'AD BE']);
    await send('70');
    expect([wire.transactions(), port.roundTrips, port.misuse]).toEqual([['S 20W 00 Sr 20R DE AD BE- P'], 5, []]);
  });

  it('describes itself in 80 bytes', async () => {
    const { ask } = await setUp({ model: 'i2cdriverm' });
    const text = new TextDecoder().decode(fromHex(await ask('34 75 09 3F', 80)));
    expect(text).toMatch(/^\[i2cdriverm \w{8} \d{9} [\d.]+ \d+ [\d.]+ I 1 1 400 09 [\da-f]{4} +\]$/);
  });

  it('reads an absent target as 0xff, and 0 as 256 bytes', async () => {
    const { ask } = await setUp();
    expect(await ask('72 21 00 02', 2)).toBe('FF FF');
    expect(await ask('72 20 FF 00', 256)).toMatch(/^00 DE AD BE EF( 00){251}$/);
    expect(await ask('65 55')).toBe('55');
  });

  it('scans', async () => {
    const statuses = (await (await setUp()).ask('64', 112)).split(' ');
    expect(statuses).toEqual(Array.from({ length: 112 }, (_, index) => (index + 8 === 0x20 ? '31' : '30')));
  });

  it('sends a whole chunk, and reports on its last byte alone', async () => {
    const { ask, wire } = await setUp();
    wire.inject({ kind: 'data-nack', after: 1 });
    await ask('73 40');
    expect([await ask('C2 00 01 02'), wire.transactions()]).toEqual(['31', ['S 20W 00 01- 02']]);
  });

  it.each([
    [{ kind: 'arbitration-lost' }, '35'],
    [{ kind: 'sda-low' }, '33'],
    [{ kind: 'scl-low' }, '33'],
  ])('shows %j beside a stale ACK, and then reads 0xff', async (fault, status) => {
    const { ask, wire } = await setUp();
    await ask('73 40');
    wire.inject(fault);
    expect([await ask('70 73 41'), await ask('81', 2)]).toEqual([status, 'FF FF']);
  });

  it('frees SDA with ten pulses, and says if that failed', async () => {
    const { ask, wire } = await setUp();
    wire.inject({ kind: 'sda-low', clocks: 11 });
    expect([await ask('78'), await ask('78')]).toEqual(['31', '33']);
  });

  it('drops bytes that are sent ahead of a reply', async () => {
    const { ask, port } = await setUp();
    expect([await ask('65 01 65 02'), await ask('65 03')]).toEqual(['01', '03']);
    expect(port.misuse).toEqual(['2 bytes sent ahead of a reply were lost']);
  });

  it('writes padding to the target if it completes a command', async () => {
    const { ask, send, wire } = await setUp();
    await ask('73 40');
    await send('C2 00');
    await ask('40'.repeat(64));
    expect(wire.transactions()).toEqual(['S 20W 00 40 40']);
  });

  it('ignores commands in bit-bang mode, and needs a recovery after it', async () => {
    const { ask } = await setUp();
    expect(await ask('62 65 01 40 65 02')).toBe('02');
    expect([await ask('62 40 73 40'), await ask('78'), await ask('73 40')]).toEqual(['32', '33', '31']);
  });

  it.each(['40', '20', '65'])('leaves its monitor and capture modes on the byte %s, and drops it', async (byte) => {
    const { ask } = await setUp();
    expect([await ask(`6D ${byte} 65 02`), await ask(`63 ${byte} 65 07`, 5)]).toEqual(['02', '00 00 00 00 07']);
  });

  it('shows its lines, its pull-ups and its I2C hardware in its registers', async () => {
    const { ask, wire } = await setUp();
    const dump = async (before) => new TextDecoder().decode(fromHex(await ask(`${before} 4A`, 80)));
    expect(await dump('')).toMatch(/^\[93 .. .. d8 00 .{4} .{4} b0 80 3f 3f 18 ff ff 0f 01 01 00 +\]$/);
    wire.inject({ kind: 'sda-low' });
    expect(await dump('75 1B 62 40')).toMatch(/^\[93 .. .. 00 00 .{4} .{4} b0 80 3b 3f 13 ff ff 6f 01 00 01 +\]$/);
  });
});

describe('a simulated serial port', () => {
  it('passes nothing at the wrong baud rate', async () => {
    const { ask, port } = await setUp({}, 115_200);
    expect([await staysPending(ask('65 01')), port.misuse.length]).toEqual([true, 1]);
  });

  it('refuses what Web Serial refuses', async () => {
    const port = simulateI2CDriver();
    expect([port.readable, port.writable, port.getInfo()]).toEqual([
      null,
      null,
      { usbVendorId: 0x403, usbProductId: 0x6015 },
    ]);
    await expect(port.close()).rejects.toEqual(named('InvalidStateError'));
    await expect(port.open({})).rejects.toThrow(TypeError);
    const { reader, writer } = await serialHost(port, 1_000_000);
    await expect(port.open({ baudRate: 9600 })).rejects.toEqual(named('InvalidStateError'));
    await expect(port.close()).rejects.toThrow(TypeError);
    await expect(writer.write([0x40])).rejects.toThrow(TypeError);
    reader.releaseLock();
    await port.close();
    await expect(simulateI2CDriver([], { access: 'denied' }).open({ baudRate: 9600 })).rejects.toEqual(
      named('NetworkError'),
    );
  });

  it('splits a reply into packets, and after a cancel has a new stream without the rest', async () => {
    const { port, reader, send } = await setUp();
    await send('3F');
    expect((await reader.read()).value).toHaveLength(62);
    await reader.cancel();
    await send('65 07');
    const { value } = await port.readable.getReader({ mode: 'byob' }).read(new Uint8Array(8));
    expect([...value]).toEqual([7]);
  });

  it('fails its streams when it is unplugged', async () => {
    const { port, ask, send } = await setUp();
    const listener = vi.fn();
    port.addEventListener('disconnect', listener);
    port.inject({ kind: 'unplug' });
    await expect(ask('65 01')).rejects.toEqual(named('NetworkError'));
    await expect(send('40')).rejects.toEqual(named('NetworkError'));
    expect([port.readable, port.writable, listener.mock.calls.length]).toEqual([null, null, 1]);
    await port.close();
  });
});
