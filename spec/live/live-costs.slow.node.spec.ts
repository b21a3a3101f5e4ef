import { BufferedInputStream, BufferedOutputStream, LimitExceededException, SocketInputStream } from 'bytewell';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { DelimiterSearch } from '../../lib/core/delimiter-search.js';
import { LineScanner } from '../../lib/core/text/line-scanner.js';
import { detach, pattern, split, streamOf, utf8 } from '../support/bytes.js';
import { flood, heldBytes, MiB } from '../support/memory.js';
import { countWork } from './count-work.js';

describe('memory, with 256 MiB flowing', () => {
  it.each([0, 8 * MiB])('stays within a mark of %i bytes and a few chunks', async (readLimit) => {
    const source = await flood(256 * MiB);
    const input = new BufferedInputStream(new SocketInputStream(source.stream));
    do input.mark(readLimit);
    while ((await input.skip(readLimit || MiB)) > 0);
    expect(source.peak).toBeLessThan(readLimit * 1.125 + MiB);
  });

  it('falls back once a mark has been passed', async () => {
    const source = await flood(256 * MiB);
    const input = new BufferedInputStream(source.stream);
    input.mark(8 * MiB);
    expect(await input.transferTo(new WritableStream())).toBe(256 * MiB);
    expect(source.peak).toBeLessThan(MiB);
  });

  it.each([
    ['read', (stream) => stream.pipeTo(new WritableStream())],
    ['cancelled', (stream) => stream.cancel()],
  ])('stays at a few chunks in a readStream that is %s', async (_, use) => {
    const source = await flood(256 * MiB);
    const input = new BufferedInputStream(source.stream);
    await use(input.readStream(256 * MiB - 1));
    expect([await input.read(), await input.read()]).toEqual([0xff, -1]);
    expect(source.peak).toBeLessThan(MiB);
  });

  it('stays at a few chunks with each flush awaited', async () => {
    const source = await flood(256 * MiB);
    const output = new BufferedOutputStream(new WritableStream({ write: () => new Promise(setImmediate) }));
    for await (const chunk of source.stream) {
      output.write(chunk);
      await output.flush();
    }
    expect(source.peak).toBeLessThan(MiB);
  });

  it('is all held by tee(), which shows that the measure works', async () => {
    const source = await flood(256 * MiB);
    const [read, unread] = source.stream.tee();
    await read.pipeTo(new WritableStream());
    expect([source.peak > 250 * MiB, unread.locked]).toEqual([true, false]);
  });
});

it('gives back the memory of one large read', async () => {
  const input = new BufferedInputStream((await flood(64 * MiB)).stream);
  const before = await heldBytes();
  await input.readFully(32 * MiB).then(() => {});
  expect((await heldBytes()) - before).toBeLessThan(MiB);
  expect(await input.read()).toBe(0);
});

describe.each([
  ['a stream', (chunk) => streamOf([chunk])],
  ['a socket', (chunk) => new SocketInputStream(streamOf([chunk]))],
])('one huge chunk from %s', (_, sourceOf) => {
  it.each([
    ['readLine', (input) => input.readLine()],
    ['lines', (input) => input.lines().next()],
    ['readUntil', (input) => input.readUntil(10)],
    ['readAllBytes', (input) => input.readAllBytes({ maxSize: 16 * MiB })],
  ])('is refused by %s before it is copied', async (_, read) => {
    const input = new BufferedInputStream(sourceOf(new Uint8Array(500 * MiB).fill(0x61, 0, 4)));
    const { copied } = await countWork(async () => {
      for (let i = 0; i < 2; i++) await expect(read(input)).rejects.toThrow(LimitExceededException);
    });
    expect([copied < 20 * MiB, input.available()]).toEqual([true, 500 * MiB]);
  });

  const refused = async (chunk) => {
    const input = new BufferedInputStream(sourceOf(chunk));
    await expect(input.readAllBytes({ maxSize: 9 })).rejects.toThrow(LimitExceededException);
    return input;
  };

  it.each([(input) => input.readAllBytes(), (input) => input.release()])('is not lost: case %#', async (rest) => {
    const chunk = pattern(3 * MiB);
    expect(Buffer.compare(await rest(await refused(chunk)), chunk)).toBe(0);
  });

  it('fails the stream if it is detached after a refusal', async () => {
    const chunk = new Uint8Array(3 * MiB);
    const input = await refused(chunk);
    detach(chunk);
    await expect(input.readAllBytes()).rejects.toThrow('detached');
  });

  it('is copied whole once a read has succeeded, so that its producer may refill it', async () => {
    const chunk = new Uint8Array(3 * MiB).fill(10);
    const input = new BufferedInputStream(sourceOf(chunk));
    await input.readUntil(10, { maxLength: 9 });
    chunk.fill(0);
    expect((await input.readAllBytes()).at(-1)).toBe(10);
  });
});

describe('work is linear', () => {
  const SIZE = 40_000;
  const inTinyChunks = (text, sizes = 2) => new BufferedInputStream(streamOf(split(utf8(text), sizes)));

  it('for a long line in tiny chunks', async () => {
    const input = inTinyChunks(`${'short\n'.repeat(200)}${'x'.repeat(SIZE)}\n`);
    let searched = 0;
    const { findEnd } = LineScanner.prototype;
    const spy = vi.spyOn(LineScanner.prototype, 'findEnd').mockImplementation(function (bytes, from, to) {
      const end = findEnd.call(this, bytes, from, to);
      searched += end - from;
      return end;
    });
    onTestFinished(() => spy.mockRestore());
    const { copied, decoded } = await countWork(async () => {
      for (let i = 0; i < 200; i++) await input.readLine();
      expect(await input.readLine()).toHaveLength(SIZE);
    });
    for (const count of [copied, decoded, searched]) expect(count / SIZE).toSatisfy((ratio) => ratio >= 1 && ratio < 4);
  });

  it.each([0, 100, SIZE])('for a large exact read in tiny chunks, with a mark of %i', async (readLimit) => {
    const input = inTinyChunks('x'.repeat(SIZE));
    input.mark(readLimit);
    const { copied } = await countWork(() => input.readFully(new Uint8Array(SIZE)));
    expect(copied).toBeLessThan(12 * SIZE);
  });

  it('for a wide window that slides by one byte', async () => {
    const input = inTinyChunks('x'.repeat(SIZE));
    const { copied } = await countWork(async () => {
      for (let i = 0; i < SIZE / 4; i++) {
        input.mark(SIZE / 2);
        await input.skip(SIZE / 2);
        input.reset();
        await input.read();
      }
    });
    expect(copied).toBeLessThan(12 * SIZE);
  });

  it('for a delimiter that nearly matches at every byte, in tiny chunks', async () => {
    const input = inTinyChunks(`${'a'.repeat(SIZE)}b`);
    const spy = vi.spyOn(DelimiterSearch.prototype, 'find');
    onTestFinished(() => spy.mockRestore());
    expect(await input.readUntil(`${'a'.repeat(SIZE / 2)}b`)).toHaveLength(SIZE + 1);
    expect(spy.mock.calls.reduce((sum, [, start, end]) => sum + end - start, 0)).toBe(SIZE + 1);
  });

  it('for lines between binary data', async () => {
    const input = inTinyChunks('size 4\nabcd'.repeat(SIZE / 10), SIZE);
    const { decoded } = await countWork(async () => {
      while (await input.readLine()) await input.skip(4);
    });
    expect(decoded).toBeLessThan(SIZE);
  });
});
