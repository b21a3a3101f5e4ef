import { ByteArrayInputStream, ByteArrayOutputStream, IllegalStateException, LimitExceededException } from 'bytewell';
import { expect, it } from 'vitest';
import { assertSameBytes, chunksOf, collect, detach, hex, join, pattern, recorder } from '../support/bytes.js';

const LARGE = pattern(300_000);

it("reads the caller's array in place", () => {
  const bytes = Uint8Array.of(1, 2);
  const source = new ByteArrayInputStream(bytes);
  bytes[0] = 9;
  expect(source.read()).toBe(9);
});

it('counts its position from the start of the array, and clamps a length to the end', () => {
  const source = new ByteArrayInputStream([1, 2, 3, 4], 1, 99);
  expect([source.position, source.available(), source.read(), source.position]).toEqual([1, 3, 2, 2]);
});

it.each([
  [[null], TypeError],
  [['text'], TypeError],
  [[[1], 2], RangeError],
  [[[1], -1, 1], RangeError],
  [[[1], 0, -1], RangeError],
  [[[1], 0, 0.5], RangeError],
])('refuses to be made with %j', (args, error) => {
  expect(() => new ByteArrayInputStream(...args)).toThrow(error);
});

it('tees into an independent source with the same position and mark', () => {
  const source = new ByteArrayInputStream([1, 2, 3, 4]);
  source.skip(1);
  source.mark();
  source.skip(1);
  const twin = source.tee();
  expect(hex(source.readAllBytes())).toBe('0304');
  expect(twin.read()).toBe(3);
  twin.reset();
  expect([hex(twin.readAllBytes()), source.read()]).toEqual(['020304', -1]);
});

it('lets an upload in flight and its retry both get all their bytes', async () => {
  const source = new ByteArrayInputStream(LARGE);
  const first = source.readable.getReader();
  const { value: head } = await first.read();
  first.releaseLock();
  const old = source.readable;
  source.reset();
  const retry = source.readable;
  expect(retry).not.toBe(old);
  assertSameBytes(join([head, await collect(old)]), LARGE);
  expect([source.position, source.readable]).toEqual([0, retry]);
  assertSameBytes(await collect(retry), LARGE);
});

it('forks a transferTo in flight as well', async () => {
  const source = new ByteArrayInputStream(LARGE);
  const destination = recorder();
  await source.transferTo(destination, { onProgress: () => source.reset() });
  assertSameBytes(join(destination.chunks), LARGE);
  expect(source.position).toBe(0);
});

it('makes a Blob of the unread bytes, which moves nothing and outlives a change', async () => {
  const bytes = Uint8Array.of(1, 2, 3);
  const source = new ByteArrayInputStream(bytes);
  source.read();
  const blob = source.toBlob('image/png');
  bytes.fill(0);
  expect([hex(new Uint8Array(await blob.arrayBuffer())), blob.type, source.position]).toEqual(['0203', 'image/png', 1]);
});

it('moves nothing when a limit refuses the rest', () => {
  const source = new ByteArrayInputStream(LARGE);
  const sink = new ByteArrayOutputStream({ maxSize: LARGE.length - 1 });
  expect(() => source.readAllBytes({ maxSize: 10 })).toThrow(LimitExceededException);
  expect(() => source.transferTo(sink)).toThrow(LimitExceededException);
  expect([source.position, sink.size()]).toEqual([0, 0]);
});

it('fails, and does not end short, once its array is detached', async () => {
  const bytes = pattern(10);
  const source = new ByteArrayInputStream(bytes);
  detach(bytes);
  for (const use of ['read', 'readAllBytes', 'toBlob']) expect(() => source[use]()).toThrow(IllegalStateException);
  await expect(collect(source.readable)).rejects.toThrow(IllegalStateException);
});

it('streams the first MiB in chunks of 64 KiB, and the rest in chunks of 256 KiB', async () => {
  const bytes = pattern((1 << 20) + 300_000);
  const chunks = await chunksOf(new ByteArrayInputStream(bytes).readable);
  expect(chunks.map(({ length }) => length)).toEqual([...Array(16).fill(65_536), 262_144, 37_856]);
  assertSameBytes(join(chunks), bytes);
});
