import { simulateFT2232H } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { fromHex } from '../../support/bytes.js';
import { dataOf, named, registers, staysPending, vendor } from './support.js';

const hold = (...commands) => commands.map((command) => `80 ${command} `.repeat(10)).join('');
const START = hold('03 03', '01 03', '00 03');
const put = (byte) => `80 00 03 11 00 00 ${byte} 80 00 01 22 00 `;

async function setUp(options?, channel = 0) {
  const device = simulateFT2232H([registers()], options);
  await device.open();
  await device.selectConfiguration(1);
  await device.claimInterface(channel);
  await device.controlTransferOut(vendor(0x0b, 0x0200, channel + 1));
  const send = (text) => device.transferOut(2 * channel + 2, fromHex(text));
  const ask = async (text) => (
    await send(`${text} 87`),
    dataOf(await device.transferIn(2 * channel + 1, 512)).slice(6)
  );
  return { device, wire: device.wire, send, ask };
}

const ready = async (options?, channel?) => {
  const opened = await setUp(options, channel);
  await opened.send('8A 8C 86 C7 00');
  return opened;
};

describe('simulateFT2232H', () => {
  it.each([
    ['A', 0, ['S 20W P']],
    ['A', 1, []],
    ['B', 1, ['S 20W P']],
  ])('wired to channel %s, shows what is sent to interface %i as %j', async (channel, number, transactions) => {
    const { send, wire, device } = await ready({ channel }, number);
    await send(START + put('40') + hold('00 03', '01 03', '03 00'));
    expect([wire.transactions(), device.misuse]).toEqual([transactions, []]);
    await expect(device.transferIn(3 - 2 * number, 512)).rejects.toEqual(named('NotFoundError'));
  });

  it.each([
    ['FT2232H', '9E 07 00', 'FA 9E FA 07 FA 00'],
    ['FT4232H', '83', 'FA 83'],
    ['FT2232D', '8C', 'FA 8C'],
  ])('as an %s, rejects %s', async (model, commands, reply) => {
    const { ask, device } = await setUp({ model });
    expect([await ask(commands), device.misuse]).toEqual([reply, [expect.stringContaining('has no command')]]);
  });

  it('has no engine on the third channel of an FT4232H', async () => {
    expect((await ready({ model: 'FT4232H' }, 2)).device.misuse).toEqual([expect.stringContaining('UART')]);
  });

  it.each([
    ['FT2232H', 4096],
    ['FT4232H', 2048],
  ])('as an %s, has FIFOs of %i bytes', async (model, size) => {
    const { send } = await setUp({ model });
    await send('81'.repeat(2 * size + 1));
    expect(await staysPending(send('81'))).toBe(true);
  });

  it.each([
    ['through an ACK', `${START} 11 00 00 41 22 00`, 'SDA was driven high'],
    [
      'for a moment, with SCL low',
      `${START} ${put('40')} ${put('04')} ${START} ${put('41')} 80 02 03 80 00 01`,
      'SDA was',
    ],
    ['and is then released with its level low', hold('03 03', '00 00'), 'false START'],
  ])('complains when AD1 drives SDA high %s', async (_, commands, words) => {
    const { send, device } = await ready();
    await send(commands);
    expect(device.misuse).toEqual([expect.stringContaining(words)]);
  });

  it.each([
    [true, '7F'],
    [false, '7E'],
  ])('with a diode (%s), senses a held SCL on AD7 alone', async (diode, sample) => {
    const { ask, wire } = await ready({ clockFeedback: true, diode });
    wire.inject({ kind: 'scl-low' });
    expect(await ask('80 03 00 81')).toBe(sample);
  });
});
