import { EEPROM } from 'bytewell/i2c';
import { SimulatedEEPROM } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { assertSameBytes, collect, pattern, split, streamOf } from '../support/bytes.js';
import { DONGLES, failure, firmata, named, outcome, simulatedBus } from './support/rigs.js';
import { until, useVirtualTime } from './support/virtual-time.js';

async function setUp(model = '24C32', options = {}, rig = simulatedBus) {
  const chip = new SimulatedEEPROM(0x50, model, { writeCycle: { polls: 2 }, ...options });
  const opened = await rig.open([chip]);
  return { ...opened, chip, eeprom: new EEPROM(opened.bus, 0x50, model) };
}

useVirtualTime();

describe('EEPROM', () => {
  it.each(['01', '02', '04', '08', '16', '32', '64', '128', '256', '512'])(
    'fills a 24C%s a page at a time',
    async (n) => {
      const { chip, eeprom } = await setUp(`24C${n}`, { writeCycle: { polls: 1 } });
      expect([eeprom.size, eeprom.pageSize]).toEqual([Number(n) * 128, chip.pageSize]);
      const image = pattern(eeprom.size);
      await eeprom.write(0, image);
      assertSameBytes(chip.memory, image);
      assertSameBytes(await eeprom.read(1, eeprom.size - 1), image.subarray(1));
      expect(chip.writeCycles).toBe(eeprom.size / eeprom.pageSize);
    },
  );

  it.each([
    ['24C1024', 0x20000],
    ['24CM02', 0x40000],
    [{ size: 0x20000, pageSize: 128 }, 0x20000],
    [{ size: 512, pageSize: 8 }, 512],
  ])('reaches across the addresses of a %j', async (model, size) => {
    const { chip, eeprom } = await setUp(model);
    const offset = size / 2 - 200;
    await eeprom.write(offset, pattern(400));
    await eeprom.write(size - 1, [7]);
    expect([eeprom.size, eeprom.pageSize, chip.memory.at(-1)]).toEqual([size, chip.pageSize, 7]);
    expect([chip.memory.slice(offset, offset + 400), await eeprom.read(offset, 400)]).toEqual([
      pattern(400),
      pattern(400),
    ]);
  });

  it.each([
    ['smaller pages', { size: 4096, pageSize: 16 }, 32],
    ['less memory', { size: 4096, pageSize: 32 }, 4128],
  ])('finds, with verify, a chip with %s than its model has', async (_, geometry, length) => {
    const { bus, chip, eeprom } = await setUp(geometry, { writeCycle: { polls: 1 } });
    const error = await failure(new EEPROM(bus, 0x50, '24C64').write(0, pattern(length), { verify: true }));
    expect(error).toMatchObject({
      kind: 'data-nack',
      address: 0x50,
      message: expect.stringMatching(/Offset 0 .*pages/),
    });
    await eeprom.write(0, pattern(64), { verify: true });
    expect(chip.memory.slice(0, 64)).toEqual(pattern(64));
  });

  it('tells its progress in bytes', async () => {
    const { eeprom } = await setUp();
    const steps = [];
    const onProgress = (done, total) => steps.push(`${done}/${total}`);
    await eeprom.write(30, pattern(40), { onProgress, verify: true });
    await eeprom.read(0, 2100, { onProgress });
    expect(steps).toEqual(['2/40', '34/40', '40/40', '1024/2100', '2048/2100', '2100/2100']);
  });

  it.each([
    { size: 1000, pageSize: 8 },
    { size: 256, pageSize: 512 },
    { size: 256, pageSize: 12 },
    { size: 2 ** 20, pageSize: 8 },
  ])('refuses the geometry %j', async (geometry) => {
    const { bus } = await setUp();
    expect(() => new EEPROM(bus, 0x50, geometry)).toThrow(RangeError);
  });

  it('splits a write at pages, and polls until each is stored', async () => {
    const { wire, eeprom } = await setUp();
    await eeprom.write(0x011f, [1, 2]);
    const polls = ['S 50W- P', 'S 50W- P', 'S 50W P'];
    expect(wire.transactions()).toEqual(['S 50W 01 1F 01 P', ...polls, 'S 50W 01 20 02 P', ...polls]);
  });

  it('refuses to pass the end, and stays off the bus for that and for no bytes', async () => {
    const { wire, eeprom } = await setUp('24C02');
    const calls = [eeprom.read(250, 7), eeprom.read(257, 0), eeprom.read(-1, 1), eeprom.write(255, [1, 2])];
    for (const call of calls) await expect(call).rejects.toThrow(RangeError);
    await expect(eeprom.write(undefined, [1])).rejects.toThrow(TypeError);
    expect([await eeprom.read(256, 0), await eeprom.write(256, [])]).toEqual([new Uint8Array(0), undefined]);
    expect(wire.log).toEqual([]);
  });

  it('checks its model and address', async () => {
    const { bus } = await setUp();
    expect(() => new EEPROM(bus, 0x50, 'toString')).toThrow(/one of 24C01, .*24C512/);
    expect(() => new EEPROM(bus, 0x50)).toThrow(TypeError);
    expect(() => new EEPROM(bus, 0x52, '24C08')).toThrow('a multiple of 4');
  });

  it('serves the overlapping calls of all its objects in call order, from the bytes as they were', async () => {
    const { bus, eeprom } = await setUp();
    const other = new EEPROM(bus, 0x50, '24C32');
    const bytes = pattern(70);
    const calls = [eeprom.write(0, bytes), other.read(0, 70), other.write(0, [9]), eeprom.read(0, 1)];
    bytes.fill(0);
    expect(await Promise.all(calls)).toEqual([undefined, pattern(70), undefined, Uint8Array.of(9)]);
  });

  it('times out on a write cycle that does not end', async () => {
    const { eeprom } = await setUp('24C32', { writeCycle: 10_000 });
    expect(await failure(eeprom.write(0, [1]))).toMatchObject({ kind: 'timeout', address: 0x50 });
  });

  it('waits out the write cycle of a call that was aborted', async () => {
    const { chip, eeprom } = await setUp('24C32', { writeCycle: 20 });
    const controller = new AbortController();
    const write = failure(eeprom.write(0, pattern(64), { signal: controller.signal }));
    await until(() => chip.writeCycles > 0);
    controller.abort('enough');
    expect(await write).toBe('enough');
    expect(await eeprom.read(31, 2)).toEqual(Uint8Array.of(pattern(32)[31], 0xff));
  });

  it('streams from offset 0 each time, and is no body', async () => {
    const { chip, eeprom } = await setUp();
    for (const image of [pattern(4096), pattern(4096, 2)]) {
      await streamOf(split(image, [1, 100, 0, 777])).pipeTo(eeprom.writable);
      assertSameBytes(chip.memory, image);
      assertSameBytes(await collect(eeprom.readable), image);
    }
    expect(() => new Response(eeprom)).toThrow('.readable');
  });

  it('reads no further than a BYOB view, and ends a read at the end', async () => {
    const { wire, eeprom } = await setUp('24C01');
    const reader = eeprom.readable.getReader({ mode: 'byob' });
    await reader.read(new Uint8Array(2));
    expect(wire.transactions()).toEqual(['S 50W 00 Sr 50R FF FF- P']);
    expect((await reader.read(new Uint8Array(500))).value).toHaveLength(126);
    expect((await reader.read(new Uint8Array(1))).done).toBe(true);
  });

  it('fails a stream that is too long, and does not wrap around', async () => {
    const { chip, eeprom } = await setUp('24C01');
    await expect(streamOf(split(pattern(129), 128)).pipeTo(eeprom.writable)).rejects.toThrow(RangeError);
    expect(chip.memory).toEqual(pattern(128));
  });
});

describe.each(named([...DONGLES, firmata({ firmware: '2.4' })]))('EEPROM through %s', (_, rig) => {
  it.each(['24C04', '24C256'])('writes and reads a %s across pages and blocks', async (model) => {
    const { chip, eeprom, device } = await setUp(model, {}, rig);
    await eeprom.write(203, pattern(100));
    expect(chip.memory.slice(202, 304)).toEqual(Uint8Array.of(0xff, ...pattern(100), 0xff));
    expect(await eeprom.read(0, 512)).toEqual(chip.memory.slice(0, 512));
    expect(device.misuse).toEqual([]);
  });

  it('is not thrown off by other reads of the same chip', async () => {
    const { bus, eeprom } = await setUp('24C32', { content: pattern(4096) }, rig);
    let read;
    void eeprom.read(0, 100).then(
      (bytes) => (read = bytes),
      (error) => (read = error),
    );
    while (!read) await bus.transfer({ address: 0x50, read: 1 });
    expect(read).toEqual(pattern(100));
  });

  it('reports a chip that is absent or write-protected', async () => {
    const { bus, eeprom } = await setUp('24C32', { writeProtected: true }, rig);
    const absent = new EEPROM(bus, 0x51, '24C32');
    const calls = [absent.read(0, 1), absent.write(0, [1]), eeprom.write(0, [1])];
    expect(await Promise.all(calls.map(outcome))).toEqual(['address-nack', 'address-nack', 'data-nack']);
  });
});
