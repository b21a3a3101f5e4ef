import { FastByteArrayOutputStream, SegmentPool } from 'bytewell';
import { expect, it } from 'vitest';

function use(pool, initialSize, length = 1) {
  using sink = new FastByteArrayOutputStream({ initialSize, pool });
  sink.write(new Uint8Array(length));
}

it('counts hits and misses, and forgets its memory on clear', () => {
  const pool = new SegmentPool();
  use(pool, 64);
  use(pool, 64);
  use(pool, 128);
  expect(pool.stats()).toEqual({ pooledBytes: 192, hits: 1, misses: 2 });
  pool.clear();
  use(pool, 64);
  expect(pool.stats()).toEqual({ pooledBytes: 64, hits: 1, misses: 3 });
});

it('keeps at most 16 MiB by default, and nothing if told so', () => {
  use(SegmentPool.default, 256, 40 << 20);
  expect(SegmentPool.default.stats().pooledBytes).toBeGreaterThan(8 << 20);
  expect(SegmentPool.default.stats().pooledBytes).toBeLessThanOrEqual(16 << 20);
  const pool = new SegmentPool({ maxBytes: 0 });
  use(pool, 64);
  expect(pool.stats().pooledBytes).toBe(0);
  expect(() => new SegmentPool({ maxBytes: -1 })).toThrow(RangeError);
});

it('serves a warm loop even after it was filled with a size that nobody wants', () => {
  const pool = new SegmentPool({ maxBytes: 1 << 20 });
  use(pool, (1 << 20) - 300_000);
  use(pool, 256, 700_000);
  const { misses } = pool.stats();
  use(pool, 256, 700_000);
  expect(pool.stats().misses).toBe(misses);
});

it('does not take back a segment that was lent', () => {
  const pool = new SegmentPool();
  const sink = new FastByteArrayOutputStream({ pool });
  sink.write(1);
  sink.getInputStream();
  sink.release();
  expect(pool.stats().pooledBytes).toBe(0);
});
