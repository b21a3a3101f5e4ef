import {
  BufferedInputStream,
  ByteArrayInputStream,
  DataInputStream,
  DataOutputStream,
  EOFException,
  FastByteArrayOutputStream,
  IOException,
  LimitExceededException,
  UTFDataFormatException,
} from 'bytewell';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ReadableStream as ForeignReadable } from 'web-streams-polyfill';
import {
  assertSameBytes,
  collect,
  detach,
  join,
  pattern,
  recorder,
  settle,
  split,
  streamOf,
} from '../support/bytes.js';
import { readableContract } from '../sources/contract.js';
import { Ledger } from '../support/subclasses.js';
import { chunking, refilling, tap } from './producers.js';

const over = (bytes, sizes = 3) => new BufferedInputStream(streamOf(refilling(split(Uint8Array.from(bytes), sizes))));

function tapped() {
  const producer = tap();
  return [new BufferedInputStream(producer.stream), producer];
}

readableContract((bytes) => new BufferedInputStream(streamOf([bytes.subarray(0, 1), bytes.subarray(1)])));

describe('sources', () => {
  const bytes = pattern(100);
  const foreign = () => new ForeignReadable({ start: (controller) => (controller.enqueue(bytes), controller.close()) });
  it.each([
    ['bytes', () => bytes],
    ['a Blob', () => new Blob([bytes])],
    ['a Response', () => new Response(bytes)],
    ['a foreign stream', foreign],
    ['an object with .readable', () => ({ readable: streamOf([bytes]) })],
    ['a synchronous source', () => new ByteArrayInputStream(bytes)],
    ['another BufferedInputStream', () => over(bytes)],
    [
      'a generator that refills one array',
      async function* () {
        yield* refilling(split(bytes, 7));
      },
    ],
  ])('reads %s', async (_, source) => {
    expect(await new BufferedInputStream(source()).readAllBytes()).toEqual(pattern(100));
    expect(bytes).toEqual(pattern(100));
  });

  it('copies a chunk while a stream with a queue is already fetching the next into the same array', async () => {
    const shared = new Uint8Array(2);
    let count = 0;
    const pull = async (controller) => {
      await settle();
      if (++count > 3) controller.close();
      else controller.enqueue(shared.fill(count));
    };
    expect(await new BufferedInputStream(new ReadableStream({ pull })).readAllBytes()).toEqual(
      Uint8Array.of(1, 1, 2, 2, 3, 3),
    );
  });

  it('refuses a wrong source or option, and locks nothing', () => {
    const stream = streamOf([]);
    expect(() => new BufferedInputStream('text')).toThrow(TypeError);
    expect(() => new BufferedInputStream(stream, { charset: 'klingon' })).toThrow('klingon');
    expect(() => new BufferedInputStream(stream, { maxLineLength: -1 })).toThrow(RangeError);
    expect(stream.locked).toBe(false);
  });

  it('fails on a chunk that is not bytes, and cancels the source', async () => {
    let cancelled;
    const input = new BufferedInputStream(streamOf(['text'], { cancel: (reason) => void (cancelled = reason) }));
    await expect(input.read()).rejects.toThrow(TypeError);
    expect(cancelled).toBeInstanceOf(TypeError);
  });

  it("gives the bytes before a failure, then the source's own error, and never a short result", async () => {
    const error = new Error('broken');
    const input = new BufferedInputStream(streamOf([Uint8Array.of(1, 2), error]));
    for (const read of [input.readNBytes(3), input.peek(3), input.readAllBytes(), input.readLine()]) {
      await expect(read).rejects.toBe(error);
    }
    expect(await input.readShort()).toBe(0x102);
    await expect(input.read()).rejects.toBe(error);
  });

  it('asks for a chunk only when a read needs one', async () => {
    const [input, producer] = tapped();
    expect([await input.read(new Uint8Array(0)), await input.skip(0), (await input.peek(0)).length]).toEqual([0, 0, 0]);
    await settle();
    expect(producer.pulls).toBe(0);
    producer.send([1, 2]);
    producer.send([3]);
    expect([await input.read(), input.available(), await input.read(), input.available()]).toEqual([1, 1, 2, 0]);
  });
});

describe('reads', () => {
  const kinds = ['byte', 'some', 'readNBytes', 'into', 'peek', 'readFully', 'skip', 'mark', 'reset'];
  const steps = fc.array(fc.tuple(fc.constantFrom(...kinds), fc.integer({ min: 1, max: 60 })), { size: 'medium' });

  it('agree with a plain array, however it is chunked', async () => {
    const property = fc.asyncProperty(fc.nat(1500), chunking, steps, async (length, sizes, steps) => {
      const bytes = pattern(length);
      const input = over(bytes, sizes);
      let [at, mark, limit] = [0, 0, -1];
      for (const [kind, count] of steps) {
        const next = bytes.slice(at, at + count);
        const target = new Uint8Array(count);
        if (kind === 'byte') expect(await input.read()).toBe(at < length ? bytes[at++] : -1);
        else if (kind === 'peek') expect(await input.peek(count)).toEqual(next);
        else if (kind === 'mark') input.mark((([mark, limit] = [at, count]), count));
        else if (kind === 'reset' && at - mark > limit) expect(() => input.reset()).toThrow(IOException);
        else if (kind === 'reset') [at] = [mark, input.reset()];
        else if (kind === 'some') {
          const got = await input.read(target);
          expect(Math.sign(got)).toBe(next.length > 0 ? 1 : -1);
          expect(target.slice(0, Math.max(got, 0))).toEqual(bytes.slice(at, (at += Math.max(got, 0))));
        } else if (kind === 'readFully' && next.length < count) {
          await expect(input.readFully(target)).rejects.toThrow(EOFException);
        } else {
          if (kind === 'readFully') expect(await input.readFully(target).then(() => target)).toEqual(next);
          if (kind === 'readNBytes') expect(await input.readNBytes(count)).toEqual(next);
          if (kind === 'into') expect(target.slice(0, await input.readNBytes(target, 0, count))).toEqual(next);
          if (kind === 'skip') expect(await input.skip(count)).toBe(next.length);
          at += next.length;
        }
      }
      expect(await input.readAllBytes()).toEqual(bytes.slice(at));
    });
    await fc.assert(property);
  });

  it('agree with DataInputStream on every typed read, and consume nothing when they fail', async () => {
    const names = Object.getOwnPropertyNames(DataInputStream.prototype).filter((name) =>
      /^read(?!$|Into|Fully|Line|Until|String)/.test(name),
    );
    expect(names).toHaveLength(25);
    const bytes = fc.array(fc.oneof(fc.nat(3), fc.nat(255)), { maxLength: 60, size: 'max' });
    const property = fc.asyncProperty(
      bytes,
      chunking,
      fc.array(fc.constantFrom(...names)),
      async (data, sizes, calls) => {
        const source = new ByteArrayInputStream(data);
        const [expected, input] = [new DataInputStream(source), over(data, sizes)];
        for (const name of calls) {
          source.mark();
          const outcome = await (async () => expected[name]())().catch((error) => (source.reset(), error.name));
          expect(await input[name]().catch((error) => error.name)).toBe(outcome);
        }
        expect(await input.readAllBytes()).toEqual(source.readAllBytes());
      },
    );
    await fc.assert(property, { numRuns: 300 });
  });

  it('refuse malformed strings and varints by name', async () => {
    await expect(over([0, 1, 0xff]).readUTF()).rejects.toThrow(UTFDataFormatException);
    await expect(over(Array(11).fill(0x80)).readVarint()).rejects.toThrow('varint');
  });

  it('are served in call order, a refused one included', async () => {
    const [input, producer] = tapped();
    const reads = [
      input.readInt(),
      input.peek(1),
      input.readFully(9).catch((e) => e.name),
      input.skip(1),
      input.read(),
    ];
    producer.send([0, 0]);
    await settle();
    reads.push(input.read());
    producer.send([0, 1, 2, 3, 4]);
    producer.end();
    expect(await Promise.all(reads)).toEqual([1, Uint8Array.of(2), 'EOFException', 1, 3, 4]);
  });

  it('hand out arrays of their own', async () => {
    const input = over(pattern(30), 30);
    input.mark(30);
    for (const bytes of [await input.peek(5), await input.readFully(5), await input.readAllBytes()]) {
      expect(bytes.buffer.byteLength).toBe(bytes.length);
      detach(bytes.fill(0));
    }
    input.reset();
    expect(await input.readAllBytes()).toEqual(pattern(30));
  });

  it('take memory for the bytes that came, not for those asked for', async () => {
    const input = over([1, 2, 3]);
    await expect(input.readFully(2 ** 40)).rejects.toThrow(EOFException);
    expect(await input.readNBytes(2 ** 40)).toEqual(Uint8Array.of(1, 2, 3));
  });

  it('hold readAllBytes to maxSize without waiting for the end, and lose nothing', async () => {
    const [input, producer] = tapped();
    producer.send([1, 2, 3]);
    await expect(input.readAllBytes({ maxSize: 2 })).rejects.toMatchObject({
      name: 'LimitExceededException',
      limit: 2,
    });
    producer.end();
    expect(await input.readAllBytes({ maxSize: 3 })).toEqual(Uint8Array.of(1, 2, 3));
  });

  it('lose nothing to a target that is detached while they wait', async () => {
    const [input, producer] = tapped();
    const target = new Uint8Array(2);
    const read = input.readFully(target);
    detach(target);
    producer.send([1, 2]);
    await expect(read).rejects.toThrow(TypeError);
    expect(await input.readShort()).toBe(0x102);
  });

  it.each([
    [TypeError, (input) => input.read(null)],
    [TypeError, (input) => input.read([0])],
    [TypeError, (input) => input.readFully()],
    [TypeError, (input) => input.readInt(null)],
    [TypeError, (input) => input.readLine({ signal: 'stop' })],
    [TypeError, (input) => input.transferTo(null)],
    [RangeError, (input) => input.read(new Uint8Array(2), 1, 2)],
    [RangeError, (input) => input.readNBytes(-1)],
    [RangeError, (input) => input.peek(0.5)],
    [RangeError, (input) => input.skip(NaN)],
  ])('reject a wrong argument, and do not throw: case %#', async (error, call) => {
    const input = over([1, 2]);
    await expect(call(input)).rejects.toThrow(error);
    expect(await input.read()).toBe(1);
  });
});

describe('aborts', () => {
  it.each([
    ['readLong', []],
    ['readFully', [new Uint8Array(9)]],
    ['readFully', [new Uint8Array(9), 1, 8]],
    ['readNBytes', [9]],
    ['peek', [9]],
    ['readAllBytes', []],
    ['readLine', []],
    ['readUTF', []],
    ['readVarint', []],
    ['readVarString', []],
    ['readString', [9]],
    ['readString', [9, 'latin1']],
    ['readUntil', [0]],
    ['readUntil', [0, { maxLength: 9 }]],
  ])('leave the bytes of %s for the next read', async (name, args) => {
    const [input, producer] = tapped();
    const controller = new AbortController();
    const read = input[name](...args, { signal: controller.signal });
    producer.send([0x81, 0x82]);
    await settle();
    controller.abort('stop');
    await expect(read).rejects.toBe('stop');
    producer.send([3]);
    producer.end();
    expect(await input.readAllBytes()).toEqual(Uint8Array.of(0x81, 0x82, 3));
  });

  it('do not wait their turn, and reject even if the bytes are there', async () => {
    const [input, producer] = tapped();
    const controller = new AbortController();
    const [first, second, third] = [input.read(), input.read(controller), input.read()];
    controller.abort('stop');
    await expect(second).rejects.toBe('stop');
    producer.send([1, 2, 3]);
    expect([await first, await third]).toEqual([1, 2]);
    await expect(input.read(controller)).rejects.toBe('stop');
    expect(input.available()).toBe(1);
  });

  it('keep the progress of skip and transferTo', async () => {
    const [input, producer] = tapped();
    const destination = recorder();
    for (const call of [(options) => input.skip(9, options), (options) => input.transferTo(destination, options)]) {
      const controller = new AbortController();
      const moving = call({ signal: controller.signal });
      producer.send([1, 2]);
      await settle();
      controller.abort('stop');
      await expect(moving).rejects.toBe('stop');
    }
    producer.send([3]);
    expect([await input.read(), join(destination.chunks)]).toEqual([3, Uint8Array.of(1, 2)]);
    expect(destination.writable.locked).toBe(false);
  });
});

describe('mark and reset', () => {
  it('hold for exactly readLimit bytes, any number of times', async () => {
    const input = over(pattern(9), 9);
    expect(input.markSupported()).toBe(true);
    expect(() => input.reset()).toThrow(IOException);
    expect(() => input.mark(-1)).toThrow(RangeError);
    input.mark(4);
    for (let i = 0; i < 3; i++, input.reset()) expect(await input.readNBytes(4)).toEqual(pattern(4));
    await input.skip(5);
    expect(() => input.reset()).toThrow('readLimit');
    expect(await input.read()).toBe(pattern(9)[5]);
  });

  it('work across many chunks, and after the end', async () => {
    const bytes = pattern(1_000_000);
    const input = over(bytes, 7001);
    await input.skip(10);
    input.mark(Infinity);
    await input.readAllBytes();
    input.reset();
    assertSameBytes(await collect(input.readable), bytes.subarray(10));
  });

  it('serve a read that is waiting', async () => {
    const [input, producer] = tapped();
    producer.send([7]);
    input.mark(1);
    await input.read();
    const waiting = input.read();
    await settle();
    input.reset();
    expect(await waiting).toBe(7);
  });

  it('fail the .readable from before, which then takes nothing', async () => {
    const [input, producer] = tapped();
    input.mark(9);
    const old = input.readable.getReader();
    producer.send([1]);
    await old.read();
    const waiting = old.read();
    await settle();
    input.reset();
    await expect(waiting).rejects.toThrow(IOException);
    await old.cancel().catch(() => {});
    producer.send([2]);
    producer.end();
    expect(await collect(input.readable)).toEqual(Uint8Array.of(1, 2));
  });
});

describe('transferTo', () => {
  it('fills a sink or a stream, with progress', async () => {
    const [sink, destination, progress] = [new FastByteArrayOutputStream(), recorder(), []];
    expect(await over(pattern(7)).transferTo(sink)).toBe(7);
    await over(pattern(7)).transferTo(destination, { close: true, onProgress: (count) => progress.push(count) });
    expect([sink.toByteArray(), join(destination.chunks)]).toEqual([pattern(7), pattern(7)]);
    expect([progress, destination.state]).toEqual([[3, 6, 7], 'closed']);
  });

  class Full extends Ledger {
    writeFrom(bytes) {
      if (this.pieces.length > 0) throw new LimitExceededException('Full', 3);
      super.writeFrom(bytes);
    }
  }

  it.each([
    ['a sink', (sink) => sink, () => new FastByteArrayOutputStream({ maxSize: 4 })],
    ['a DataOutputStream', (sink) => new DataOutputStream(sink), () => new FastByteArrayOutputStream({ maxSize: 4 })],
    ["a user's sink", (sink) => sink, () => new Full()],
  ])('keeps the chunk that %s refuses', async (_, wrap, create) => {
    const [input, sink] = [over(pattern(7)), create()];
    await expect(input.transferTo(wrap(sink))).rejects.toThrow(LimitExceededException);
    expect([sink.toByteArray(), await input.readAllBytes()]).toEqual([pattern(3), pattern(7).slice(3)]);
  });

  it('closes a sink only if asked to', async () => {
    const sink = new Ledger();
    await over([1]).transferTo(sink);
    await over([2]).transferTo(sink, { close: true });
    expect(sink.calls).toEqual(['close']);
  });

  it('obeys backpressure, and is ended by close() meanwhile', async () => {
    const [input, producer] = tapped();
    const moving = input.transferTo(recorder({ write: () => new Promise(() => {}) }));
    const outcomes = Promise.allSettled([moving, input.read()]);
    producer.send([1]);
    await settle();
    const { pulls } = producer;
    await settle();
    expect(producer.pulls).toBe(pulls);
    await input.close();
    for (const { reason } of await outcomes) expect(reason).toBeInstanceOf(IOException);
  });
});

describe('ending', () => {
  it.each([
    ['close()', (input) => input.close()],
    ['cancelling .readable', (input) => input.readable.cancel()],
    ['await using', (input) => input[Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose')]()],
  ])('%s cancels the source and rejects all reads', async (_, close) => {
    const [input, producer] = tapped();
    producer.send([1]);
    const outcomes = Promise.allSettled([input.readInt(), input.readLine()]);
    await settle();
    await close(input);
    for (const { reason } of await outcomes) expect(reason).toBeInstanceOf(IOException);
    await expect(input.read()).rejects.toThrow(IOException);
    expect([producer.cancelled, producer.stream.locked, input.available()]).toEqual([true, false, 0]);
    await input.close();
  });

  it('close() does not wait for the other branch of a tee', async () => {
    const input = new BufferedInputStream(tap().stream.tee()[0]);
    await expect(input.close()).resolves.toBeUndefined();
  });

  it('release() returns the unread bytes, and leaves the rest in the source', async () => {
    const [input, producer] = tapped();
    producer.send([1, 2, 3]);
    await input.read();
    const waiting = input.readInt();
    await settle();
    expect(input.release()).toEqual(Uint8Array.of(2, 3));
    await expect(waiting).rejects.toThrow(IOException);
    await input.close();
    producer.send([4]);
    producer.end();
    expect(await collect(producer.stream)).toEqual(Uint8Array.of(4));
  });

  it('release() straight after a read has begun loses no chunk', async () => {
    const [input, producer] = tapped();
    producer.send([1]);
    producer.end();
    const read = input.read();
    expect(input.release()).toHaveLength(0);
    await expect(read).rejects.toThrow(IOException);
    expect(await collect(producer.stream)).toEqual(Uint8Array.of(1));
  });

  it('a second release() gives the chunk that an iterator was already asked for', async () => {
    let arrive;
    const input = new BufferedInputStream({
      [Symbol.asyncIterator]: () => ({ next: () => new Promise((resolve) => (arrive = resolve)) }),
    });
    const read = input.read().catch(() => {});
    await settle();
    input.release();
    arrive({ value: Uint8Array.of(5) });
    await Promise.all([read, settle()]);
    expect(input.release()).toEqual(Uint8Array.of(5));
  });

  it('a reader that leaves .readable with a read pending takes nothing along', async () => {
    const [input, producer] = tapped();
    const reader = input.readable.getReader();
    const read = reader.read().catch(() => {});
    await settle();
    reader.releaseLock();
    producer.send([1, 2]);
    producer.end();
    await read;
    expect(await input.read()).toBe(1);
    expect(await collect(input.readable)).toEqual(Uint8Array.of(2));
  });
});

it.each([
  ['.readable', (input) => input.readable],
  ['readStream', (input) => input.readStream(2)],
])('a reader that leaves %s straight after its read strands no buffered byte', async (name, streamIn) => {
  const input = over([1, 2, 3]);
  await input.peek(3);
  const stream = streamIn(input);
  await settle();
  const reader = stream.getReader();
  reader.read().catch(() => {});
  reader.releaseLock();
  await settle();
  expect(input.position).toBe(0);
  expect(await (name === 'readStream' ? collect(stream) : input.readFully(2))).toEqual(Uint8Array.of(1, 2));
});

it('searches again from the mark when a reset comes while readUntil waits', async () => {
  const [input, producer] = tapped();
  producer.send('a;bc');
  input.mark(9);
  await input.skip(2);
  const read = input.readUntil(';');
  await settle();
  input.reset();
  expect(await read).toEqual(Uint8Array.of(0x61, 0x3b));
});

it('refuses noise with advice that works, and passes it with readUntil', async () => {
  const bytes = Uint8Array.from('\x9c\xe0boot\r\nOK\r\n', (character) => character.charCodeAt(0));
  const input = over(bytes);
  await expect(input.readLine()).rejects.toThrow('fatal: false');
  await input.readUntil('\r\n');
  expect(await input.readLine()).toBe('OK');
  expect(await new BufferedInputStream(bytes, { fatal: false }).readLine()).toBe('\ufffd\ufffdboot');
});
