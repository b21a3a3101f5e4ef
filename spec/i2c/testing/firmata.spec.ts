import { simulateFirmata } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { pause, useVirtualTime } from '../support/virtual-time.js';
import { registers, serialHost, spaced, staysPending } from './support.js';

const pairs = (text) => spaced([...text].flatMap((character) => [character.charCodeAt(0), 0]));
const NAME = `${pairs('StandardFirmata.ino')} F7`;
const TOO_FEW = `F0 71 ${pairs('I2C: Too few bytes received')} F7`;
const READ_TWO = 'F0 76 20 48 00 00 02 00 F7';

async function setUp(options = {}, enable = 'F0 78 00 00 F7') {
  const port = simulateFirmata([registers()], { autoReset: false, ...options });
  const host = await serialHost(port, options.firmware === 'configurable' ? 115_200 : 57_600);
  if (enable) await host.send(enable);
  /** Sends `request`, and expects exactly `reply` ahead of the answer to a version query. */
  const answers = async (request, reply = '') => {
    const expected = `${reply} F9`.trim();
    await host.send(request);
    expect((await host.ask('F9', expected.split(' ').length + 2)).slice(0, -6)).toBe(expected);
  };
  return { port, wire: port.wire, answers, ...host };
}

describe('simulateFirmata', () => {
  it('greets after the reset that opening causes, and loses what the bootloader got', async () => {
    const { ask, take } = await setUp({ autoReset: true }, '');
    expect(await ask('F0 79 F7', 46)).toBe(`F9 02 05 F0 79 02 05 ${NAME}`);
    expect(await staysPending(take(1))).toBe(true);
  });

  it('writes without an answer, and reads back', async () => {
    const { answers, wire, port } = await setUp();
    await answers('F0 76 20 00 10 00 5E 01 2D 01 F7');
    await answers('F0 76 20 48 10 00 02 00 F7', 'F0 77 20 00 10 00 5E 01 2D 01 F7');
    await answers('F0 76 20 08 01 00 F7', 'F0 77 20 00 00 00 00 00 F7');
    await answers('F0 76 21 00 10 00 F7');
    expect(wire.transactions()).toEqual(['S 20W 10 DE AD P', 'S 20W 10 Sr 20R DE AD- P', 'S 20R 00- P', 'S 21W- P']);
    expect(port.misuse).toEqual([]);
  });

  it.each(['2.3', '2.4', '2.5.0'])('%s makes no repeated START', async (firmware) => {
    const { ask, wire } = await setUp({ firmware });
    await ask(READ_TWO, 11);
    expect(wire.transactions()).toEqual(['S 20W 00 P', 'S 20R DE AD- P']);
  });

  it.each([
    ['2.5.9', `${TOO_FEW} F0 77 21 00 00 00 F7`],
    ['2.5', `${TOO_FEW} F0 77 21 00 00 00 5E 01 F7`],
    ['2.3', `F0 71 ${pairs('I2C Read Error: Too many bytes received')} F7 F0 77 21 00 00 00 5E 01 F7`],
    ['configurable', 'F0 77 21 05 00 00 F7'],
  ])('%s answers a read of an absent target in its own way', async (firmware, reply) => {
    const { ask, answers } = await setUp({ firmware });
    await ask(READ_TWO, 11);
    await answers('F0 76 21 0D 01 00 F7', reply);
  });

  it('reads on from where the target was if the register is refused', async () => {
    const { answers, wire } = await setUp();
    wire.inject({ kind: 'data-nack' });
    await answers('F0 76 20 48 03 00 01 00 F7', 'F0 77 20 00 03 00 5E 01 F7');
  });

  it('reads 32 bytes at most, takes the first of three pairs as the count, and has no 10-bit mode', async () => {
    const { answers } = await setUp();
    await answers('F0 76 20 48 40 00 21 00 F7', `${TOO_FEW} F0 77 20 00 40 00${' 00 00'.repeat(32)} F7`);
    await answers('F0 76 20 48 01 00 00 00 04 00 F7', 'F0 77 20 00 00 00 00 00 F7');
    await answers('F0 76 20 28 01 00 F7', `F0 71 ${pairs('10-bit addressing not supported')} F7`);
  });

  it.each([
    ['2.5', 30, [`S 20W${' 01'.repeat(30)} P`]],
    ['2.5', 31, []],
    ['2.5.9', 31, [`S 20W${' 01'.repeat(30)} 81 P`]],
  ])('%s, given %i bytes to write', async (firmware, count, seen) => {
    const { answers, wire, port } = await setUp({ firmware });
    await answers(`F0 76 20 00 ${'01 00 '.repeat(count)} F7`);
    expect([wire.transactions(), port.misuse.length]).toEqual([seen, count - 30]);
  });

  it('carries out a message that a resync cuts short', async () => {
    const { send, answers, wire } = await setUp();
    await send('F0 76 20 00 05 00 FF');
    await answers('F7');
    expect(wire.transactions()).toEqual(['S 20W 05 FF P']);
  });

  it('needs I2C to be enabled in ConfigurableFirmata', async () => {
    const { answers, port } = await setUp({ firmware: 'configurable' }, '');
    await answers(READ_TWO);
    expect(port.misuse).toEqual(['An I2C request came before I2C was enabled']);
  });

  it('answers eight queued reads, and loses the rest', async () => {
    const { ask, take, port } = await setUp();
    await ask(READ_TWO.repeat(20), 8 * 11);
    expect([await staysPending(take(1)), port.misuse.length]).toEqual([true, 1]);
  });

  it('mixes in reports of pins', async () => {
    expect(await (await setUp({ pinReports: true })).ask('F9', 9)).toBe('E0 77 03 90 71 01 F9 02 05');
  });

  it('hangs on a stuck line until it is reset', async () => {
    const { take, ask, port } = await setUp({ autoReset: true }, '');
    await take(46);
    port.inject({ kind: 'sda-low' });
    const reply = ask(`${READ_TWO} F9`, 4);
    expect(await staysPending(reply)).toBe(true);
    port.clearFaults();
    expect(await staysPending(reply)).toBe(true);
    for (const dataTerminalReady of [false, true]) await port.setSignals({ dataTerminalReady });
    expect(await reply).toBe('F9 02 05 F0');
  });

  it('or only until the line is released', async () => {
    const { ask, port } = await setUp({ hang: 'until-released' });
    port.inject({ kind: 'scl-low' });
    const reply = ask(READ_TWO, 2);
    expect(await staysPending(reply)).toBe(true);
    port.clearFaults();
    expect(await reply).toBe('F0 77');
  });
});

describe("simulateFirmata, behind a Mega's boot loader", () => {
  useVirtualTime();

  it.each([
    [[], 830],
    [[100, 1000], 8100],
  ])('greets, after bytes sent at intervals of %j ms, at %i ms', async (intervals, time) => {
    const began = performance.now();
    const { send, take } = await setUp({ autoReset: true, bootLoader: 'mega2560' }, '');
    for (const ms of intervals) await pause(ms).then(() => send('F9'));
    expect([await take(4), performance.now() - began]).toEqual(['F9 02 05 F0', expect.closeTo(time, -1.3)]);
  });
});
