import { SMBus } from 'bytewell/i2c';
import { SimulatedBus } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { pattern } from '../support/bytes.js';
import { failure, firmata, recorder } from './support/rigs.js';

function setUp(replies, options?) {
  const target = recorder(0x5a, [...replies, ...new Array(260).fill(0xff)]);
  const bus = new SimulatedBus([target]);
  return { bus, target, smbus: new SMBus(bus, 0x5a, options) };
}

/** The CRC as the remainder of a long division, which shares no steps with the shift register under test. */
function remainder(bytes) {
  let rest = bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n) << 8n;
  while (rest > 0xffn) rest ^= 0x107n << BigInt(rest.toString(2).length - 9);
  return Number(rest);
}

const [W, R] = [0xb4, 0xb5];

const WRITES = [
  ['sendByte', [0x12], [0x12]],
  ['writeByte', [1, -1], [1, 0xff]],
  ['writeWord', [1, 0x1234], [1, 0x34, 0x12]],
  ['writeWord', [1, -2], [1, 0xfe, 0xff]],
  ['writeBlock', [1, [7, 8]], [1, 2, 7, 8]],
  ['writeBlock', [1, pattern(32)], [1, 32, ...pattern(32)]],
  ['writeBlock', [1, pattern(255)], [1, 255, ...pattern(255)]],
];

const READS = [
  ['receiveByte', [], [0x92], 0x92],
  ['readByte', [1], [0x92], 0x92],
  ['readWord', [1], [0x34, 0x92], 0x9234],
  ['readBlock', [1], [0], new Uint8Array(0)],
  ['readBlock', [1], [2, 7, 8], Uint8Array.of(7, 8)],
  ['readBlock', [1], [32, ...pattern(32)], pattern(32)],
];

describe('SMBus', () => {
  it.each(WRITES)('%s %j writes its bytes, and a PEC if asked to', async (method, args, bytes) => {
    for (const pec of [false, true]) {
      const { smbus, target } = setUp([], { pec });
      await smbus[method](...args);
      expect(target.writes).toEqual([pec ? [...bytes, remainder([W, ...bytes])] : bytes]);
    }
  });

  it.each(READS)('%s %j reads %j in one transaction, and checks any PEC', async (method, args, reply, value) => {
    const pec = remainder([...(args.length > 0 ? [W, ...args] : []), R, ...reply]);
    for (const { smbus, bus } of [setUp(reply), setUp([...reply, pec], { pec: true })]) {
      expect(await smbus[method](...args)).toEqual(value);
      expect(bus.transactions()).toHaveLength(1);
    }
    const { smbus } = setUp([...reply, pec ^ 1], { pec: true });
    expect(await failure(smbus[method](...args))).toMatchObject({ kind: 'pec-mismatch', address: 0x5a });
  });

  it.each([
    ['processCall', [1, 0x1234], [1, 0x34, 0x12], [0x78, 0x96], 0x9678],
    ['blockProcessCall', [1, [7, 8]], [1, 2, 7, 8], [1, 9], Uint8Array.of(9)],
    ['blockProcessCall', [1, [], { maxLength: 40 }], [1, 0], [40, ...pattern(40)], pattern(40)],
    ['readBlock', [1, { maxLength: 34 }], [1], [34, ...pattern(34)], pattern(34)],
    ['readBlock', [1, { maxLength: 255 }], [1], [255, ...pattern(255)], pattern(255)],
  ])('%s %j is one transaction, with one PEC over all of it', async (method, args, written, reply, value) => {
    const pec = remainder([W, ...written, R, ...reply]);
    for (const { smbus, bus, target } of [setUp(reply), setUp([...reply, pec], { pec: true })]) {
      expect([await smbus[method](...args), target.writes, bus.transactions().length]).toEqual([value, [written], 1]);
    }
    expect((await failure(setUp([...reply, pec ^ 1], { pec: true }).smbus[method](...args))).kind).toBe('pec-mismatch');
  });

  it('clocks in no more than maxLength, and says to raise it for a longer block', async () => {
    const { smbus, bus } = setUp([3, 7, 8, 9]);
    await expect(smbus.readBlock(1, { maxLength: 2 })).rejects.toThrow(/3 bytes is over 2.*maxLength/);
    await expect(smbus.readBlock(1, { maxLength: 256 })).rejects.toThrow(RangeError);
    expect(bus.transactions()).toEqual(['S 5AW 01 Sr 5AR 03 07 08- P']);
  });

  it('names the maxLength that fits an adapter with short reads', async () => {
    const { bus } = await firmata().open([recorder(0x5a, [1, 7, ...new Array(30).fill(0)])], { timeout: 30_000 });
    await expect(new SMBus(bus, 0x5a, { pec: true }).readBlock(1)).rejects.toThrow(/up to 30 bytes.*maxLength/);
    expect(await new SMBus(bus, 0x5a).readBlock(1, { maxLength: 31 })).toEqual(Uint8Array.of(7));
  });

  it('has the CRC whose check value is 0xF4', () => {
    expect(remainder([...'123456789'].map((digit) => digit.charCodeAt(0)))).toBe(0xf4);
  });

  it('gives a block in memory of its own, and fails on a count over 32', async () => {
    expect((await setUp([2, 7, 8]).smbus.readBlock(1)).buffer.byteLength).toBe(2);
    await expect(setUp([33]).smbus.readBlock(1)).rejects.toThrow('33 bytes is over 32');
  });

  it('rejects values that do not fit, and stays off the bus', async () => {
    const { smbus, bus } = setUp([]);
    const calls = [smbus.sendByte(256), smbus.readByte(0.5), smbus.writeWord(1, 0x10000)];
    for (const call of [...calls, smbus.writeBlock(1, pattern(256))]) await expect(call).rejects.toThrow(RangeError);
    await expect(smbus.writeByte(1)).rejects.toThrow(TypeError);
    expect(() => new SMBus(bus, 0x80)).toThrow(RangeError);
    expect(bus.log).toEqual([]);
  });
});
