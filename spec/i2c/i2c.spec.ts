import { IOException } from 'bytewell';
import { I2C } from 'bytewell/i2c';
import { SimulatedBus } from 'bytewell/i2c/testing';
import { describe, expect, it, vi } from 'vitest';
import { streamOf } from '../support/bytes.js';
import { failure, firmata, registers } from './support/rigs.js';
import { pause, useVirtualTime } from './support/virtual-time.js';

function setUp() {
  const bus = new SimulatedBus([registers(0x20, { content: Uint8Array.from({ length: 256 }, (_, i) => i) })]);
  return { bus, target: new I2C(bus, 0x20) };
}

useVirtualTime();

describe('I2C', () => {
  it('checks its bus, address and mode', () => {
    const { bus } = setUp();
    expect(() => new I2C(0x48)).toThrow(/bus must be an I2CBus/);
    expect(() => new I2C(bus, 0x80)).toThrow(RangeError);
    expect(() => new I2C(bus, 0x400, I2C.MODE_10BIT)).toThrow(RangeError);
    expect(() => new I2C(bus, 0x20, 2)).toThrow(RangeError);
  });

  it('writes in four forms', async () => {
    const { bus, target } = setUp();
    await target.write(0x1ff);
    await target.write([1, -2]);
    await target.write(Uint8Array.of(1, 2, 3, 4), 1, 2);
    await target.write([9], Uint8Array.of(1, 2, 3, 4), 2, 2);
    await target.write(null, [5, 6], 0, 1);
    const writes = ['FF', '01 FE', '02 03', '09 03 04', '05'];
    expect(bus.transactions()).toEqual(writes.map((bytes) => `S 20W ${bytes} P`));
  });

  it('reads in four forms, into the range given alone', async () => {
    const { bus, target } = setUp();
    const data = new Uint8Array(8).fill(0xee);
    expect(await target.read([0x90], data, 1, 2)).toBe(2);
    expect(await target.read()).toBe(0x92);
    expect(await target.read(data, 4, 1)).toBe(1);
    expect(await target.read(new DataView(data.buffer, 6, 1))).toBe(1);
    expect(await target.read(null, data, 7, 1)).toBe(1);
    expect([...data]).toEqual([0xee, 0x90, 0x91, 0xee, 0x93, 0xee, 0x94, 0x95]);
    expect(bus.transactions().slice(0, 2)).toEqual(['S 20W 90 Sr 20R 90 91- P', 'S 20R 92- P']);
  });

  it('reads into a new array, after a command or none', async () => {
    const { bus, target } = setUp();
    const reads = [await target.readBytes([5], 2), await target.readBytes(null, 1), await target.readBytes([9], 0)];
    expect(reads).toEqual([Uint8Array.of(5, 6), Uint8Array.of(7), new Uint8Array(0)]);
    await expect(target.readBytes([5], -1)).rejects.toThrow(RangeError);
    expect(bus.transactions()).toEqual(['S 20W 05 Sr 20R 05 06- P', 'S 20R 07- P']);
  });

  it('uses a 10-bit address', async () => {
    const bus = new SimulatedBus([registers(0x2a5, { tenBit: true })]);
    await new I2C(bus, 0x2a5, I2C.MODE_10BIT).write([1], [2], 0, 1);
    expect(bus.transactions()).toEqual(['S 7AW A5 01 02 P']);
  });

  it('stays off the bus for a read of no bytes, and for arguments that it rejects', async () => {
    const { bus, target } = setUp();
    const data = new Uint8Array(2);
    expect([await target.read(new Uint8Array(0)), await target.read([1], data, 2, 0)]).toEqual([0, 0]);
    for (const call of [target.read(data, 1, 2), target.write(data, -1, 1), target.write(0.5)]) {
      await expect(call).rejects.toThrow(RangeError);
    }
    for (const call of [target.read([1, 2]), target.read(null), target.write('a'), target.write([1], null, 0, 0)]) {
      await expect(call).rejects.toThrow(TypeError);
    }
    expect(bus.log).toEqual([]);
  });

  it('leaves the array alone when a read fails', async () => {
    const data = Uint8Array.of(7);
    expect(await failure(new I2C(setUp().bus, 0x21).read(data))).toMatchObject({ kind: 'address-nack' });
    expect(data[0]).toBe(7);
  });

  it('has no mark, skip or buffer, and is no body', async () => {
    const { target } = setUp();
    expect([target.available(), target.markSupported(), target.mark(1)]).toEqual([0, false, undefined]);
    await target.flush();
    await expect(target.skip(1)).rejects.toThrow(IOException);
    await expect(target.reset()).rejects.toThrow(IOException);
    expect(() => new Response(target)).toThrow('.readable');
  });

  it('fails pending and later calls once it is closed, and leaves the bus open', async () => {
    const { bus, target } = setUp();
    const data = Uint8Array.of(7);
    const pending = [target.read(data), target.write(1)].map(failure);
    await target[Symbol.asyncDispose]();
    const later = [target.read(), target.read(new Uint8Array(0)), target.readable.getReader().read()].map(failure);
    for (const error of await Promise.all([...pending, ...later])) expect(error).toBeInstanceOf(IOException);
    await bus.transfer({ address: 0x20 });
    expect([data[0], bus.transactions()]).toEqual([7, ['S 20R 00- P', 'S 20W P']]);
  });

  it('makes a transaction of each chunk written, and closes with its stream', async () => {
    const { bus, target } = setUp();
    await expect(target.writable.getWriter().write('text')).rejects.toThrow(TypeError);
    await streamOf([Uint8Array.of(1, 2), Uint8Array.of(3)]).pipeTo(target.writable);
    expect(bus.transactions()).toEqual(['S 20W 01 02 P', 'S 20W 03 P']);
    await expect(target.read()).rejects.toThrow('closed');
  });

  it('makes a transaction of each read of its stream, and none ahead', async () => {
    const { bus, target } = setUp();
    const reader = target.readable.getReader();
    expect((await reader.read()).value).toEqual(Uint8Array.of(0));
    await reader.cancel();
    const { value } = await target.readable.getReader({ mode: 'byob' }).read(new Uint8Array(3));
    await pause(10);
    expect([value, bus.transactions()]).toEqual([Uint8Array.of(1, 2, 3), ['S 20R 00- P', 'S 20R 01 02 03- P']]);
  });
});

describe('I2C.poll', () => {
  it('reads at least the interval apart, and only when asked', async () => {
    const { bus, target } = setUp();
    const times = [];
    bus.attach({ address: 0x21, write() {}, read: () => times.push(performance.now()) });
    const command = Uint8Array.of(5);
    const reader = new I2C(bus, 0x21).poll({ command, length: 1, interval: 20.5 }).getReader();
    target.poll({ length: 1 });
    command.fill(0);
    const chunks = await Promise.all([reader.read(), reader.read(), reader.read()]);
    await pause(100);
    expect(chunks.map(({ value }) => value)).toEqual([1, 2, 3].map((count) => Uint8Array.of(count)));
    expect(bus.transactions()).toEqual([1, 2, 3].map((count) => `S 21W 05 Sr 21R 0${count}- P`));
    for (const gap of [times[1] - times[0], times[2] - times[1]]) expect(gap > 20.5 && gap < 25).toBe(true);
  });

  it.each([
    ['cancelled', ({ reader }) => reader.cancel(), { done: true }],
    ['aborted', ({ controller }) => controller.abort({ reason: 1 }), { reason: 1 }],
    ['closed', ({ target }) => target.close(), { name: 'IOException' }],
  ])('ends its wait when it is %s', async (_, stop, result) => {
    const { bus, target } = setUp();
    const controller = new AbortController();
    const reader = target.poll({ length: 2, interval: 60_000, signal: controller.signal }).getReader();
    await reader.read();
    const waiting = reader.read().catch((error) => error);
    await pause(5);
    await stop({ reader, controller, target });
    expect(await waiting).toMatchObject(result);
    await pause(5);
    expect([vi.getTimerCount(), bus.transactions().length]).toEqual([0, 1]);
  });

  it('fails with a transaction, and with a signal that is aborted already', async () => {
    const { bus, target } = setUp();
    const first = (stream) => failure(stream.getReader().read());
    expect(await first(new I2C(bus, 0x21).poll({ length: 1 }))).toMatchObject({ kind: 'address-nack' });
    expect(await first(target.poll({ length: 1, signal: AbortSignal.abort('enough') }))).toBe('enough');
  });

  it('hands each failure to onError, and goes on after the interval', async () => {
    const { bus, target } = setUp();
    bus.inject({ kind: 'address-nack', times: 2 });
    const onError = vi.fn();
    const began = performance.now();
    const { value } = await target
      .poll({ command: [7], length: 1, interval: 20, onError })
      .getReader()
      .read();
    expect([value, onError.mock.calls.map(([error]) => error.kind)]).toEqual([
      Uint8Array.of(7),
      ['address-nack', 'address-nack'],
    ]);
    expect(performance.now() - began).toBeGreaterThanOrEqual(40);
  });

  it('fails in spite of onError if that throws, or the adapter cannot make the read or is gone', async () => {
    const { bus, target } = setUp();
    const first = (onError) => failure(target.poll({ length: 1, onError }).getReader().read());
    bus.inject({ kind: 'address-nack' });
    expect(await first(() => Promise.reject('enough'))).toBe('enough');
    const tooLong = new I2C((await firmata().open()).bus, 0x20).poll({
      length: 33,
      onError: () => expect.unreachable(),
    });
    expect(await failure(tooLong.getReader().read())).toMatchObject({ kind: 'unsupported' });
    await bus.close();
    expect(await first(() => expect.unreachable())).toMatchObject({ kind: 'disconnected' });
  });

  it('checks its options', () => {
    const { target } = setUp();
    for (const options of [{ length: 0 }, { length: 1, interval: -1 }, { length: 1, interval: NaN }]) {
      expect(() => target.poll(options)).toThrow(RangeError);
    }
    for (const options of [undefined, { length: 1, command: 'a' }])
      expect(() => target.poll(options)).toThrow(TypeError);
  });
});
