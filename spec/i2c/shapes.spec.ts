import { asDelightsBus, asPromisifiedBus } from 'bytewell/i2c';
import { SimulatedBus } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { firmata, outcome, recorder } from './support/rigs.js';

function setUp(shape) {
  const bus = new SimulatedBus([recorder(0x30, [0x81, 0x82, 0x83])]);
  return { bus, shaped: shape(bus) };
}

describe.each([asPromisifiedBus, asDelightsBus].map((shape) => [shape.name, shape]))('%s', (_, shape) => {
  it('moves the given length at the start of a buffer, and gives that buffer back', async () => {
    const { bus, shaped } = setUp(shape);
    const buffer = new Uint8Array(6).subarray(2);
    const results = [
      await shaped.readI2cBlock(0x30, 5, 3, buffer),
      await shaped.i2cRead(0x30, 1, buffer),
      await shaped.writeI2cBlock(0x30, 5, 2, buffer),
      await shaped.i2cWrite(0x30, 4, buffer),
    ];
    await shaped.sendByte(0x30, 7);
    expect(results.map((result) => result.bytesRead ?? result.bytesWritten)).toEqual([3, 1, 2, 4]);
    for (const result of results) expect(result.buffer).toBe(buffer);
    expect(bus.transactions()).toEqual([
      'S 30W 05 Sr 30R 81 82 83- P',
      'S 30R 81- P',
      'S 30W 05 81 82 P',
      'S 30W 81 82 83 00 P',
      'S 30W 07 P',
    ]);
  });

  it('rejects a buffer that is too short, passes a NACK on, scans and closes', async () => {
    const { bus, shaped } = setUp(shape);
    await expect(shaped.i2cRead(0x30, 2, new Uint8Array(1))).rejects.toThrow(RangeError);
    await expect(shaped.i2cWrite(0x30, 2, new Uint8Array(1))).rejects.toThrow(RangeError);
    expect([await outcome(shaped.sendByte(0x31, 0)), await shaped.scan()]).toEqual(['address-nack', [0x30]]);
    await shaped.close();
    expect(bus.closed).toBe(true);
  });
});

describe('asPromisifiedBus', () => {
  it('has the SMBus calls', async () => {
    const { bus, shaped } = setUp(asPromisifiedBus);
    await Promise.all([shaped.writeByte(0x30, 1, 2), shaped.writeWord(0x30, 1, 0x0302), shaped.writeQuick(0x30, 0)]);
    expect(bus.transactions()).toEqual(['S 30W 01 02 P', 'S 30W 01 02 03 P', 'S 30W P']);
    const reads = [shaped.receiveByte(0x30), shaped.readByte(0x30, 1), shaped.readWord(0x30, 1)];
    expect(await Promise.all(reads)).toEqual([0x81, 0x81, 0x8281]);
    expect(await outcome(shaped.writeQuick(0x30, 1))).toBe('unsupported');
  });

  it('takes a callback last, and gives it what i2c-bus does', async () => {
    const { shaped } = setUp(asPromisifiedBus);
    const call = (name, ...args) => new Promise((resolve) => shaped.bus()[name](...args, (...got) => resolve(got)));
    const buffer = new Uint8Array(2);
    expect(await call('readWord', 0x30, 1)).toEqual([null, 0x8281]);
    expect(await call('readI2cBlock', 0x30, 1, 2, buffer)).toEqual([null, 2, Uint8Array.of(0x81, 0x82)]);
    expect(await call('i2cWrite', 0x30, 1, buffer)).toEqual([null, 1, buffer]);
    expect(await call('scan')).toEqual([null, [0x30]]);
    expect(await call('writeByte', 0x31, 1, 2)).toEqual([expect.objectContaining({ kind: 'address-nack' })]);
    expect(await call('writeByte', 0x30, 1, 256)).toEqual([expect.any(RangeError)]);
  });

  it('says why a …Sync call cannot work', () => {
    const { bus, shaped } = setUp(asPromisifiedBus);
    expect(() => shaped.readByteSync(0x30, 1)).toThrow(/readByteSync cannot work.*event loop.*Use readByte/);
    expect(bus.log).toEqual([]);
  });

  it('scans one address or a range', async () => {
    const { shaped } = setUp(asPromisifiedBus);
    const scans = [shaped.scan(0x30), shaped.scan(0x2f), shaped.scan(0x2f, 0x30)];
    expect(await Promise.all(scans)).toEqual([[0x30], [], [0x30]]);
  });

  it('reads a Device ID', async () => {
    const bus = new SimulatedBus([recorder(0x7c, [0x00, 0xa5, 0x10])]);
    expect(await asPromisifiedBus(bus).deviceId(0x50)).toMatchObject({ manufacturer: 0x00a, product: 0x510 });
    expect(bus.transactions()).toEqual(['S 7CW A0 Sr 7CR 00 A5 10- P']);
  });

  it('lists what the adapter can do', async () => {
    const { bus } = await firmata({ firmware: '2.4' }).open([], { timeout: 30_000 });
    expect(await asPromisifiedBus(bus).i2cFuncs()).toMatchObject({ i2c: true, smbusReadByte: false });
    expect(asDelightsBus(bus).supportsMultiByteDataAddress).toBe(false);
  });
});

describe('asDelightsBus', () => {
  it('takes a command of two bytes, and makes a buffer when given none', async () => {
    const { bus, shaped } = setUp(asDelightsBus);
    const { buffer } = await shaped.readI2cBlock(0x30, [1, 2], 2);
    await shaped.writeI2cBlock(0x30, [1, 2], 2, buffer);
    expect([buffer instanceof ArrayBuffer, shaped.supportsMultiByteDataAddress]).toEqual([true, true]);
    expect(bus.transactions()).toEqual(['S 30W 01 02 Sr 30R 81 82- P', 'S 30W 01 02 81 82 P']);
  });
});
