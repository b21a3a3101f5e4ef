import {
  ByteArrayBuilder,
  ByteArrayOutputStream,
  DataOutputStream,
  DrainableOutputStream,
  FastByteArrayOutputStream,
  IOException,
  ReusableByteBuffer,
  SegmentPool,
} from 'bytewell';
import { describe, expect, it } from 'vitest';
import { hex, pattern } from '../support/bytes.js';
import { Ledger } from '../support/subclasses.js';
import { sinkContract } from './contract.js';
import { memorySinkContract } from './memory-contract.js';

const withContent = (sink, holder = sink) => [sink, () => holder.toByteArray()];
const inFrontOf = (Filter, out) => withContent(new Filter(out), out);

describe.each([
  { Sink: ByteArrayOutputStream, firstBlock: 32, closes: false, keepsFirst: true },
  { Sink: FastByteArrayOutputStream, firstBlock: 256, closes: true, keepsFirst: false },
  { Sink: ReusableByteBuffer, firstBlock: 1024, closes: true, keepsFirst: true },
  { Sink: ByteArrayBuilder, firstBlock: 500, closes: false, keepsFirst: true },
])('$Sink.name', ({ Sink, firstBlock, closes, keepsFirst }) => {
  sinkContract(() => withContent(new Sink()));
  memorySinkContract(Sink);

  it(`takes a first block of ${firstBlock} bytes at the first write, which reset ${keepsFirst ? 'keeps' : 'returns'}`, () => {
    const pool = new SegmentPool();
    const sink = new Sink({ pool });
    expect(pool.stats().misses).toBe(0);
    sink.write(1);
    sink.reset();
    expect(pool.stats().pooledBytes).toBe(keepsFirst ? 0 : firstBlock);
    sink.release();
    expect(pool.stats().pooledBytes).toBe(firstBlock);
  });

  it.skipIf(Sink === ByteArrayOutputStream)(
    'keeps at most 256 KiB through a reset, however large the first write',
    () => {
      const pool = new SegmentPool({ maxBytes: Infinity });
      const sink = new Sink({ pool });
      sink.write(new Uint8Array(20 << 20));
      sink.reset();
      const { pooledBytes } = pool.stats();
      sink.release();
      expect(pool.stats().pooledBytes - pooledBytes).toBeLessThanOrEqual(262_144);
    },
  );

  it('holds a small message in one block from the second time on', () => {
    const pool = new SegmentPool();
    const sink = new Sink({ pool });
    const taken = [1, 2].map(() => {
      sink.reset();
      for (let i = 0; i < 64; i++) sink.write(pattern(32));
      return pool.stats();
    });
    expect(taken[1].misses).toBe(taken[0].misses);
    expect(taken[1].hits - taken[0].hits).toBe(keepsFirst ? 0 : 1);
  });

  it(closes ? 'refuses writes between close and reset' : 'is still writable after close', () => {
    const sink = new Sink();
    sink.write(1);
    sink.close();
    sink.toByteArrayUnsafe();
    for (const write of [
      () => sink.write(2),
      () => sink.write(Uint8Array.of(3)),
      () => new DataOutputStream(sink).writeShort(4),
    ]) {
      if (closes) expect(write).toThrow(IOException);
      else write();
    }
    expect(hex(sink.toByteArray())).toBe(closes ? '01' : '0102030004');
    sink.reset();
    sink.write(5);
    expect(hex(sink.toByteArray())).toBe('05');
  });

  it.skipIf(Sink === ByteArrayOutputStream).each([1000, 70_000, 3 << 20])(
    'retains at most 1.1 N + 256 KiB, in writes of %i',
    (size) => {
      const piece = pattern(size);
      for (const total of [1, 262_145, 1 << 20, 2_700_000, 11_000_000, 24_000_000]) {
        const pool = new SegmentPool({ maxBytes: Infinity });
        const sink = new Sink({ pool });
        while (sink.size() < total) sink.write(piece, 0, Math.min(size, total - sink.size()));
        sink.release();
        expect(pool.stats().pooledBytes).toBeLessThanOrEqual(1.1 * total + 262_144);
        expect(pool.stats().misses).toBeLessThan(16 + total / 262_144);
      }
    },
  );
});

describe.each([
  ["a user's sink", () => withContent(new Ledger())],
  ['DataOutputStream over a sink in memory', () => inFrontOf(DataOutputStream, new FastByteArrayOutputStream(2))],
  ["DataOutputStream over a user's sink", () => inFrontOf(DataOutputStream, new Ledger())],
  ["DrainableOutputStream's copy", () => withContent(new DrainableOutputStream(new Ledger()))],
  ["DrainableOutputStream's destination", () => inFrontOf(DrainableOutputStream, new ByteArrayOutputStream())],
])('%s', (_, create) => sinkContract(create));

it('keeps the bytes of a writeTo whose onProgress empties and refills the sink', () => {
  const pool = new SegmentPool();
  const [source, destination] = [new FastByteArrayOutputStream({ pool, initialSize: 4 }), new ByteArrayOutputStream()];
  const fill = (seed) => pattern(5000, seed).forEach((byte) => source.write(byte));
  fill(1);
  source.writeTo(destination, { onProgress: () => (source.reset(), fill(2)) });
  expect(destination.toByteArray()).toEqual(pattern(5000, 1));
});
