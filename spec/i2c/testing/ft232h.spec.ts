import { simulateFT232H } from 'bytewell/i2c/testing';
import { describe, expect, it, vi } from 'vitest';
import { fromHex } from '../../support/bytes.js';
import { claim, dataOf, named, registers, staysPending, vendor } from './support.js';

const SET_UP = '8A 97 8C 85 9E 07 00 86 C7 00 80 03 03';
const levels = (values, repeats = 10) => values.map((value) => `80 0${value} 03 `.repeat(repeats)).join('');
const START = levels([3, 1, 0]);
const STOP = levels([0, 1, 3]);
const put = (...bytes) => bytes.map((byte) => `11 00 00 ${byte} 80 02 03 22 00 `).join('');
const get = (ack) => `20 00 00 13 00 ${ack ? '00' : 'FF'} 80 02 03 `;
const READ_TWO = START + put('40', '00') + START + put('41') + get(true) + get(false) + STOP;

async function setUp(options?, commands = SET_UP) {
  const device = await claim(simulateFT232H([registers()], options));
  const control = (request, value) => device.controlTransferOut(vendor(request, value, 1));
  const send = (text) => device.transferOut(2, fromHex(text));
  const receive = async (length = 512) => dataOf(await device.transferIn(1, length));
  const ask = async (text) => (await send(`${text} 87`), fromHex(await receive()).slice(2));
  await control(0x0b, 0x0200);
  await send(commands);
  return { device, wire: device.wire, control, send, receive, ask };
}

describe('simulateFT232H', () => {
  it('reads a register in one batch, with old bits above each ACK', async () => {
    const { ask, wire, device } = await setUp();
    const reply = await ask(READ_TWO);
    expect([...reply.slice(0, 3).map((ack) => ack & 1), ...reply.slice(3)]).toEqual([0, 0, 0, 0xde, 0xad]);
    expect(reply[0]).not.toBe(0);
    expect([wire.transactions(), wire.speed, device.misuse]).toEqual([['S 20W 00 Sr 20R DE AD- P'], 100_000, []]);
  });

  it('clocks on past a NACK', async () => {
    const { ask, wire } = await setUp();
    expect([...(await ask(START + put('42', '01') + STOP))].map((ack) => ack & 1)).toEqual([1, 1]);
    expect(wire.transactions()).toEqual(['S 21W- 01- P']);
  });

  it('rejects an unknown opcode, and lets a half-sent command swallow what follows', async () => {
    const { ask, send, control } = await setUp();
    expect([...(await ask('AA'))]).toEqual([0xfa, 0xaa]);
    await send('11 FF 00');
    expect([...(await ask('AA'))]).toEqual([]);
    await control(0x0b, 0);
    await control(0x0b, 0x0200);
    expect([...(await ask('AB'))]).toEqual([0xfa, 0xab]);
  });

  it('begins every packet with the status, which also comes alone', async () => {
    const { send, receive, device } = await setUp({ packetSize: 64 });
    expect(await receive()).toBe('32 60');
    await send('83'.repeat(63));
    expect(await receive()).toBe(`32 60${' FF'.repeat(62)} 32 60 FF`);
    await send('83 83 87');
    expect((await device.transferIn(1, 3)).status).toBe('babble');
  });

  it('takes no more commands while 1024 replies and 1024 commands wait', async () => {
    const { send, receive } = await setUp();
    await send('83'.repeat(2049));
    const more = send('83');
    expect(await staysPending(more)).toBe(true);
    await receive();
    await more;
  });

  it.each([1, 2])('purges its replies on value %i only', async (purgeReceive) => {
    const { send, receive, control } = await setUp({ purgeReceive });
    for (const value of [1, 2]) {
      await send('83');
      await control(0, value);
      expect(await receive()).toBe(value === purgeReceive ? '32 60' : '32 60 FF');
    }
  });

  it('has both base clocks', async () => {
    expect((await setUp({}, '8B 8C 86 27 00')).wire.speed).toBe(100_000);
  });

  it('seems acknowledged while SDA is stuck, until it is clocked free', async () => {
    const { ask, wire } = await setUp();
    wire.inject({ kind: 'sda-low', clocks: 15 });
    const [pins, ack] = await ask(`81 ${START} ${put('42')}`);
    expect([pins & 5, ack & 1]).toEqual([1, 0]);
    expect((await ask(`${put('FF')} ${STOP} 81`))[1] & 5).toBe(5);
  });

  it('ignores a stretch, and reads wrong bytes', async () => {
    const { ask, wire } = await setUp();
    wire.inject({ kind: 'stretch', after: 4, ms: 60_000 });
    expect([...(await ask(READ_TWO)).slice(3)]).toEqual([0xde, 0xff]);
    wire.clearFaults();
  });

  it('waits for a stretch with adaptive clocking and the extra wire, and for ever without that', async () => {
    const { ask, wire } = await setUp({ clockFeedback: true }, `${SET_UP} 96`);
    wire.inject({ kind: 'stretch', after: 4, ms: 60_000 });
    expect((await ask(READ_TWO)).at(-1)).toBe(0xde);
    wire.clearFaults();
    expect([...(await ask(''))]).toEqual([0xad]);
    expect(await (await setUp({}, `${SET_UP} 96`)).ask(READ_TWO)).toHaveLength(0);
  });

  it('loses a repeated START to a stretch after the ACK, even with adaptive clocking, and so writes', async () => {
    const { send, wire } = await setUp({ clockFeedback: true }, `${SET_UP} 96`);
    wire.inject({ kind: 'stretch', at: 'after-ack', after: 2, us: 20 });
    await send(READ_TWO);
    await vi.waitFor(() => expect(wire.transactions()).toEqual(['S 20W 00 41 FF FF P']));
  });

  it.each([
    [4, 'S 20W P'],
    [20, 'S 20W'],
  ])('times a stretch of %i µs before a STOP by the commands that it runs', async (us, transaction) => {
    const { send, wire } = await setUp();
    wire.inject({ kind: 'stretch', at: 'after-ack', after: 1, us });
    await send(START + put('40') + STOP);
    expect(wire.transactions()).toEqual([transaction]);
  });

  it.each([
    ['START hold', SET_UP, levels([3]) + levels([1], 4) + levels([0])],
    ['START set-up', SET_UP, START + put('40') + levels([3], 9) + levels([1])],
    ['STOP set-up', SET_UP, START + put('40') + levels([0, 1, 3], 4)],
    ['three-phase', `${SET_UP} 8D 86 2B 01`, START + put('40')],
    ['open-drain', `${SET_UP} 9E 00 00`, START + put('40')],
  ])('notes a mistake with %s', async (words, commands, batch) => {
    const { send, device } = await setUp({}, commands);
    await send(batch);
    expect(device.misuse).toEqual([expect.stringContaining(words)]);
  });

  it('loses the data of a reply, and not its status', async () => {
    const { ask, device } = await setUp();
    device.inject({ kind: 'lost-reply' });
    expect([[...(await ask('AA'))], [...(await ask('AB'))]]).toEqual([[], [0xfa, 0xab]]);
  });
});

describe('a simulated USB device', () => {
  it('refuses what WebUSB refuses', async () => {
    const device = simulateFT232H();
    await expect(device.selectConfiguration(1)).rejects.toEqual(named('InvalidStateError'));
    await device.open();
    await expect(device.claimInterface(0)).rejects.toEqual(named('InvalidStateError'));
    await device.selectConfiguration(1);
    await expect(device.claimInterface(1)).rejects.toEqual(named('NotFoundError'));
    await expect(device.transferIn(1, 512)).rejects.toEqual(named('NotFoundError'));
    await device.claimInterface(0);
    await expect(device.transferIn(2, 512)).rejects.toEqual(named('NotFoundError'));
    await expect(device.transferOut(2, [0x87])).rejects.toThrow(TypeError);
    expect((await device.controlTransferOut(vendor(0x09, 0, 1))).status).toBe('stall');
  });

  it('fails where the operating system would', async () => {
    await expect(claim(simulateFT232H([], { access: 'denied' }))).rejects.toEqual(named('SecurityError'));
    await expect(claim(simulateFT232H([], { access: 'claimed' }))).rejects.toEqual(named('NetworkError'));
  });

  it('aborts a transfer on close, which then takes no later reply', async () => {
    const { device, receive, ask } = await setUp();
    const aborted = expect(receive()).rejects.toEqual(named('AbortError'));
    await device.close();
    await aborted;
    await claim(device);
    expect([...(await ask('AA'))]).toEqual([0xfa, 0xaa]);
  });

  it('fails transfers when it is unplugged', async () => {
    const { device, ask } = await setUp();
    device.inject({ kind: 'unplug' });
    await expect(ask('AA')).rejects.toEqual(named('NetworkError'));
    await expect(device.open()).rejects.toEqual(named('NotFoundError'));
  });
});
