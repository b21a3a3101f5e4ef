import { simulateCP2112 } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { fromHex } from '../../support/bytes.js';
import { pause, until, useVirtualTime } from '../support/virtual-time.js';
import { dataOf, named, registers, spaced } from './support.js';

const settings = ({ autoSend = '00', timeout = '00', sclLow = '00', attempts = '01' } = {}) =>
  `00 06 1A 80 02 ${autoSend} 00 ${timeout} 00 ${timeout} ${sclLow} 00 ${attempts}`;

async function setUp(options?, text = settings()) {
  const device = simulateCP2112([registers()], options);
  const inbox = [];
  device.addEventListener('inputreport', ({ reportId, data }) =>
    inbox.push([reportId, ...new Uint8Array(data.buffer)]),
  );
  await device.open();
  await device.sendFeatureReport(0x06, fromHex(text));
  const send = (report) => device.sendReport(fromHex(report)[0], fromHex(report).slice(1));
  const take = (length = 7) => until(() => inbox.length).then(() => spaced(inbox.shift().slice(0, length)));
  const ask = (report, length?) => send(report).then(() => take(length));
  return { device, wire: device.wire, send, take, ask, status: () => ask('15 01', 3) };
}

useVirtualTime();

describe('simulateCP2112', () => {
  it('reads a register, gives its result once, and its bytes as they are fetched', async () => {
    const { send, ask, wire, device } = await setUp({ busyPolls: 1 });
    await send('11 40 00 03 01 01');
    const statuses = [await ask('15 01'), await ask('15 01'), await ask('15 01')];
    expect(statuses).toEqual(['16 01 02 00 00 00 03', '16 02 05 00 00 00 03', '16 00 00 00 00 00 00']);
    const pieces = [await ask('12 00 02', 5), await ask('12 00 3D', 4), await ask('12 00 01', 3)];
    expect(pieces).toEqual(['13 00 02 AD BE', '13 00 01 EF', '13 00 00']);
    expect([wire.transactions(), wire.speed, device.misuse]).toEqual([['S 20W 01 Sr 20R AD BE EF- P'], 400_000, []]);
  });

  it('gives its version and its settings behind their IDs', async () => {
    const { device } = await setUp({ version: 2 });
    const read = async (id) => dataOf({ data: await device.receiveFeatureReport(id) });
    expect([await read(0x05), await read(0x06)]).toEqual(['05 0C 02', `06 ${settings()}`]);
  });

  it.each([
    ['address-nack', '16 03 00'],
    ['arbitration-lost', '16 03 02'],
    ['data-nack', '16 03 04'],
  ])('reports %s', async (kind, expected) => {
    const { send, status, wire } = await setUp();
    wire.inject({ kind });
    await send('14 40 01 00');
    expect(await status()).toBe(expected);
  });

  it('with no limit on attempts, tries an absent target until it is cancelled', async () => {
    const { send, status, wire } = await setUp({}, settings({ attempts: '00' }));
    await send('10 42 00 01');
    expect([await status(), await status(), wire.transactions().length]).toEqual(['16 01 01', '16 01 01', 3]);
    await send('17 01');
    expect(await status()).toBe('16 03 03');
  });

  it.each([
    [{}, '16 01 00'],
    [{ sclLow: '01' }, '16 03 01'],
    [{ timeout: '14' }, '16 03 01'],
  ])('with %j, has the status %s once SCL has been low for 30 ms', async (limit, expected) => {
    const { send, status, wire } = await setUp({}, settings(limit));
    wire.inject({ kind: 'scl-low' });
    await send('14 40 01 00');
    await pause(30);
    expect(await status()).toBe(expected);
  });

  it.each([
    [3, 'AD BE'],
    [2, '01 BE'],
  ])('in version %i, sends %s by itself with auto-send', async (version, bytes) => {
    const { ask } = await setUp({ version }, settings({ autoSend: '01' }));
    expect(await ask('11 40 00 02 01 01', 5)).toBe(`13 02 02 ${bytes}`);
  });

  it('in version 1, puts a STOP where the repeated START belongs', async () => {
    const { send, wire } = await setUp({ version: 1 });
    await send('11 40 00 01 01 00');
    expect(wire.transactions()).toEqual(['S 20W 00 P', 'S 20R DE- P']);
  });

  it('can send stray reports after new settings', async () => {
    const { take } = await setUp({ strayReports: true });
    expect([await take(3), await take(3)]).toEqual(['16 00 00', '13 00 00']);
  });

  it.each([
    ['length', ['14 40 00']],
    ['length', ['14 40 3E']],
    ['length', ['10 40 02 01']],
    ['length', ['11 40 00 01 11']],
    ['lowest bit', ['10 41 00 01']],
    ['during another', ['14 40 01 00', '14 40 01 01']],
  ])('notes a mistake with %s in %j', async (words, reports) => {
    const { send, device, wire } = await setUp({ busyPolls: 1 });
    for (const report of reports) await send(report);
    expect([device.misuse, wire.transactions().length]).toEqual([[expect.stringContaining(words)], reports.length - 1]);
  });

  it('notes bad settings and a write to its one-time memory, and is gone after a reset', async () => {
    const { device } = await setUp({}, settings().replace('06', '07'));
    await device.sendFeatureReport(0x20, fromHex('00'));
    await device.sendFeatureReport(0x01, fromHex('01'));
    expect([device.misuse.join(), device.connected]).toEqual([expect.stringMatching(/range.*one-time/), false]);
  });

  it('refuses a report that it does not declare', async () => {
    const { device, send } = await setUp();
    for (const call of [() => send('00 01'), () => send('18 01'), () => device.receiveFeatureReport(0x30)]) {
      await expect(call()).rejects.toEqual(named('NotAllowedError'));
    }
  });
});
