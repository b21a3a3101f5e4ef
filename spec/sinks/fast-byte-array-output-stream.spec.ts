import { FastByteArrayOutputStream, IOException, LimitExceededException, SegmentPool } from 'bytewell';
import { expect, it } from 'vitest';
import { assertSameBytes, pattern } from '../support/bytes.js';

it('holds its content in one segment after resize, which then fills with no more memory', () => {
  const pool = new SegmentPool();
  const sink = new FastByteArrayOutputStream({ initialSize: 2, pool });
  for (const byte of pattern(100)) sink.write(byte);
  const snapshot = sink.getInputStream();
  sink.resize(1000);
  const { misses } = pool.stats();
  sink.write(pattern(1000), 100);
  assertSameBytes(sink.toByteArrayUnsafe(), pattern(1000));
  assertSameBytes(snapshot.readAllBytes(), pattern(100));
  expect(pool.stats().misses).toBe(misses);
});

it('refuses a capacity below its size or above maxSize, and stays closed through a resize', () => {
  const sink = new FastByteArrayOutputStream({ maxSize: 10 });
  sink.write(pattern(5));
  expect(() => sink.resize(4)).toThrow(RangeError);
  expect(() => sink.resize(11)).toThrow(LimitExceededException);
  sink.close();
  sink.resize(10);
  expect(() => sink.write(1)).toThrow(IOException);
  expect(sink.toByteArray()).toEqual(pattern(5));
});
