import { simulateCH341A } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { fromHex } from '../../support/bytes.js';
import { claim, dataOf, registers, staysPending } from './support.js';

async function setUp(options?) {
  const device = await claim(simulateCH341A([registers()], options));
  const send = (...packets) =>
    device.transferOut(
      2,
      Uint8Array.from(packets.flatMap((text, index) => pad(fromHex(text), index < packets.length - 1))),
    );
  const receive = async (length = 32) => dataOf(await device.transferIn(2, length));
  return { device, wire: device.wire, send, receive, ask: (text) => send(text).then(() => receive()) };
}

/** What follows the end of a packet's commands is ignored, and the vendor's driver leaves rubbish there. */
const pad = (bytes, whole) => [...bytes, ...new Array(whole ? 32 - bytes.length : 0).fill(0x75)];

describe('simulateCH341A', () => {
  it('gives an ACK in bit 7, and then the bytes read', async () => {
    const { ask, wire, device } = await setUp();
    expect(await ask('AA 74 4A 82 40 01 74 51 80 41 C1 C0 75 00')).toBe('7F AD BE');
    expect([wire.transactions(), device.misuse]).toEqual([['S 20W 01 Sr 20R AD BE- P'], []]);
  });

  it('goes on past a NACK, and reads an absent target as 0xFF', async () => {
    const { ask, wire } = await setUp();
    expect(await ask('AA 74 82 42 01 74 80 43 C0 75 00')).toBe('FF FF');
    expect(wire.transactions()).toEqual(['S 21W- 01- Sr 21R- FF- P']);
  });

  it('joins full packets into one transfer, which a short one ends', async () => {
    const { send, receive } = await setUp();
    const sending = send('AA 74 81 41 E0 00', 'AA C1 00', 'AA C0 75 00');
    expect([fromHex(await receive(96)).length, await receive()]).toEqual([33, '00']);
    await sending;
  });

  it('takes no third packet while two replies are unread, and sends nothing when none is due', async () => {
    const { send, receive } = await setUp();
    const sending = send('A0', 'A0', 'AA 61 00');
    expect(await staysPending(sending)).toBe(true);
    await Promise.all([receive(), receive(), sending]);
    expect(await staysPending(receive())).toBe(true);
  });

  it('shows the lines in the third byte of its pins, with SCL low within a transaction', async () => {
    const { ask, send, wire } = await setUp();
    const lines = async () => fromHex(await ask('A0'))[2] >> 6;
    expect(await lines()).toBe(0b11);
    await send('AA 74 00');
    expect(await lines()).toBe(0b10);
    await send('AA 75 00');
    wire.inject({ kind: 'sda-low' });
    expect(await lines()).toBe(0b01);
  });

  it.each([
    ['ignores', '7F FF'],
    ['waits', '7F DE'],
  ])('%s while SCL is held, if that is the reading chosen', async (heldClock, reply) => {
    const { ask, wire } = await setUp({ heldClock });
    wire.inject({ kind: 'stretch', after: 1, ms: 5 });
    expect(await ask('AA 74 80 41 C0 75 00')).toBe(reply);
  });

  it.each([
    ['own 0xAA', ['AA 61 00', '61 00']],
    ['past the end', ['AA 74 83 40']],
    ['several ACKs', ['AA 74 80 40 80 00 75 00']],
    ['32 fit', ['AA 74 80 41 DF C0 75 00']],
    ['no I2C command', ['AA 76 00']],
  ])('notes a mistake: %s', async (words, packets) => {
    const { send, device } = await setUp();
    await staysPending(send(...packets));
    expect(device.misuse).toEqual([expect.stringContaining(words)]);
  });
});
