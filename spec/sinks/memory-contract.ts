import {
  ByteArrayInputStream,
  ByteArrayOutputStream,
  IllegalStateException,
  LimitExceededException,
  SegmentPool,
} from 'bytewell';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assertSameBytes, detach, hex, join, pattern, recorder, split, streamOf } from '../support/bytes.js';
import { Ledger } from '../support/subclasses.js';

/** Every way to see a sink's content, each giving the arrays that it handed out. */
const VIEWS = {
  toByteArray: (sink) => [sink.toByteArray()],
  toByteArrayUnsafe: (sink) => [sink.toByteArrayUnsafe()],
  getInputStream: (sink) => [sink.getInputStream().readAllBytes()],
  toBlob: async (sink) => [new Uint8Array(await sink.toBlob().arrayBuffer())],
  async writeToStream(sink) {
    const destination = recorder();
    await sink.writeTo(destination);
    return destination.chunks;
  },
  writeToUserSink(sink) {
    const kept = [];
    sink.writeTo(Object.assign(new Ledger(), { writeFrom: (bytes) => kept.push(bytes) }));
    return kept;
  },
  writeToOwnSink(sink) {
    const other = new ByteArrayOutputStream();
    sink.writeTo(other);
    return [other.toByteArray()];
  },
};

function filled(Sink, bytes, options) {
  const sink = new Sink(options);
  for (const piece of split(bytes, 100)) sink.write(piece);
  return sink;
}

/** What the four sinks that collect in memory promise. */
export function memorySinkContract(Sink) {
  it('agrees with a plain array, and keeps its promises of ownership while the pool is churned', async () => {
    const step = fc.record({
      owner: fc.nat(2),
      action: fc.oneof(
        { weight: 4, arbitrary: fc.constantFrom('write', 'range', 'byte') },
        { weight: 2, arbitrary: fc.constantFrom('reset', 'release', 'snapshot') },
        { weight: 2, arbitrary: fc.constantFrom(...Object.keys(VIEWS)) },
      ),
      length: fc.nat(600),
    });
    const steps = fc.array(step, { maxLength: 60, size: 'max' });
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 64 }), steps, async (initialSize, steps) => {
        const pool = new SegmentPool({ maxBytes: 4096 });
        const owners = [1, 2, 3].map((tag) => ({ tag, sink: new Sink({ initialSize, pool }), model: [] }));
        const handedOut = [];
        const snapshots = [];
        for (const [index, { owner, action, length }] of steps.entries()) {
          const { tag, sink, model } = owners[owner];
          // The top two bits of every byte tell whose it is.
          const bytes = pattern(length + 2, index).map((byte) => (tag << 6) | (byte & 63));
          if (action === 'write') sink.write(bytes);
          if (action === 'range') sink.write(bytes, 1, length);
          if (action === 'byte') sink.write(bytes[0]);
          model.push(...({ write: bytes, range: bytes.subarray(1, -1), byte: [bytes[0]] }[action] ?? []));
          if (action === 'reset' || action === 'release') model.length = sink[action]() ?? 0;
          if (action === 'snapshot') snapshots.push([sink.getInputStream(), [...model]]);
          if (action in VIEWS) handedOut.push([tag, await VIEWS[action](sink), [...model]]);
          expect(sink.size()).toBe(model.length);
          expect(pool.stats().pooledBytes).toBeLessThanOrEqual(4096);
        }
        for (const { sink, model } of owners) assertSameBytes(sink.toByteArray(), model);
        for (const [source, model] of snapshots) assertSameBytes(source.readAllBytes(), model);
        for (const [tag, views, model] of handedOut) {
          assertSameBytes(join(views), model);
          for (const view of views) expect(new Uint8Array(view.buffer).every((b) => !b || b >> 6 === tag)).toBe(true);
        }
      }),
      { numRuns: 60 },
    );
  });

  it.each(Object.keys(VIEWS))('shows nothing from before a reset through %s', async (name) => {
    const sink = filled(Sink, new Uint8Array(30).fill(0xaa), { pool: new SegmentPool() });
    sink.reset();
    sink.write(1);
    for (const view of await VIEWS[name](sink)) expect(new Uint8Array(view.buffer)).not.toContain(0xaa);
  });

  it.each(Object.keys(VIEWS))('gives nothing through %s when it is empty, and may lose that array', async (name) => {
    const sink = new Sink();
    const views = await VIEWS[name](sink);
    expect(join(views)).toHaveLength(0);
    views.forEach(detach);
    sink.write(1);
    expect(hex(new Sink().toByteArrayUnsafe()) + hex(sink.toByteArray())).toBe('01');
  });

  it('lends the same array until something is written, with no second copy', () => {
    const sink = filled(Sink, pattern(5000));
    const lent = sink.toByteArrayUnsafe();
    expect(sink.toByteArrayUnsafe()).toBe(lent);
    expect(VIEWS.writeToUserSink(sink)[0].buffer).toBe(lent.buffer);
    sink.write(lent);
    assertSameBytes(sink.toByteArrayUnsafe(), join([pattern(5000), pattern(5000)]));
  });

  it('gives a snapshot that is a ByteArrayInputStream, and a Blob of the given type', () => {
    const sink = filled(Sink, pattern(10));
    expect(sink.getInputStream()).toBeInstanceOf(ByteArrayInputStream);
    expect(sink.toBlob('image/png').type).toBe('image/png');
  });

  it('can be written to itself', () => {
    const sink = filled(Sink, pattern(3000));
    sink.writeTo(sink);
    assertSameBytes(sink.toByteArray(), join([pattern(3000), pattern(3000)]));
  });

  it('returns its memory to the pool at the end of a using block, and stays usable', () => {
    const pool = new SegmentPool();
    const sink = filled(Sink, pattern(20), { pool });
    {
      using held = sink;
      held.close();
    }
    expect([sink.size(), pool.stats().pooledBytes >= 20]).toEqual([0, true]);
    sink.writeBytes([5]);
    expect(hex(sink.toByteArray())).toBe('05');
  });

  it('takes no new memory in a warm loop of writing and resetting', () => {
    const pool = new SegmentPool();
    const sink = new Sink({ pool });
    const round = () => {
      for (let i = 0; i < 300; i++) sink.write(pattern(1000));
      sink.toByteArray();
      sink.writeTo(new ByteArrayOutputStream());
      sink.reset();
      return pool.stats().misses;
    };
    const cold = round();
    expect(cold).toBeGreaterThan(0);
    expect([round(), round()]).toEqual([cold, cold]);
  });

  it("shows a subclass's writeFrom and write every byte", async () => {
    for (const method of ['writeFrom', 'write']) {
      let calls = 0;
      const sink = new (class extends Sink {
        [method](...args) {
          calls++;
          super[method](...args);
        }
      })();
      sink.write(1);
      sink.write(2);
      sink.writeBytes(Uint8Array.of(3));
      sink.writeString('a');
      await sink.readFrom([4]);
      expect([calls, hex(sink.toByteArray())]).toEqual([5, '0102036104']);
    }
  });

  it.each([
    [-1, RangeError],
    [1.5, RangeError],
    ['32', TypeError],
    [{ initialSize: NaN }, RangeError],
    [{ maxSize: -1 }, RangeError],
    [{ pool: {} }, TypeError],
  ])('refuses to be made with %j', (options, error) => {
    expect(() => new Sink(options)).toThrow(error);
  });

  describe('maxSize', () => {
    it('refuses a write whole, before taking memory, and then takes one that fits', () => {
      const pool = new SegmentPool();
      const sink = filled(Sink, pattern(7), { maxSize: 10, pool });
      const { misses } = pool.stats();
      expect(() => sink.write(pattern(4))).toThrow(
        expect.objectContaining({ name: 'LimitExceededException', limit: 10 }),
      );
      expect(() => filled(Sink, pattern(4000)).writeTo(sink)).toThrow(LimitExceededException);
      expect([sink.size(), pool.stats().misses]).toEqual([7, misses]);
      sink.write(pattern(3));
      expect(() => sink.write(0)).toThrow(/11 is over the maxSize of 10/);
    });

    it('stops a stream that passes it, and keeps the bytes before', async () => {
      const sink = new Sink({ maxSize: 10 });
      let reason;
      const source = streamOf(split(pattern(100), 4), { cancel: (given) => void (reason = given) });
      await expect(sink.readFrom(source)).rejects.toThrow(LimitExceededException);
      expect(reason).toBeInstanceOf(LimitExceededException);
      expect(sink.toByteArray()).toEqual(pattern(8));
    });
  });

  describe('writeTo a stream', () => {
    it('sends the content as of the call', async () => {
      const sink = filled(Sink, pattern(9000));
      const destination = recorder();
      const sent = sink.writeTo(destination, { close: true });
      sink.release();
      sink.write(pattern(9000, 2));
      expect([await sent, destination.state]).toEqual([9000, 'closed']);
      assertSameBytes(join(destination.chunks), pattern(9000));
    });

    it.each(['at once', 'later'])('makes the sink and its snapshots throw if a chunk is detached %s', async (when) => {
      const sink = filled(Sink, pattern(9000));
      const snapshot = sink.getInputStream();
      const destination = recorder(when === 'at once' ? { write: detach } : {});
      expect(await sink.writeTo(destination)).toBe(9000);
      destination.chunks.slice(0, 1).forEach(detach);
      for (const use of ['size', 'toByteArray', 'toByteArrayUnsafe', 'toString', 'toBlob', 'getInputStream']) {
        expect(() => sink[use]()).toThrow(IllegalStateException);
      }
      expect(() => sink.write(1)).toThrow(IllegalStateException);
      expect(() => snapshot.readAllBytes()).toThrow(IllegalStateException);
      await expect(sink.writeTo(recorder())).rejects.toThrow(IllegalStateException);
      sink.reset();
      sink.write(1);
      expect(hex(sink.toByteArray())).toBe('01');
    });

    it('fails, and does not end short, if the rest of a long segment is detached', async () => {
      const sink = new Sink(3 << 20);
      sink.write(new Uint8Array(3 << 20));
      const destination = recorder({ write: detach });
      await expect(sink.writeTo(destination, { close: true })).rejects.toThrow(IllegalStateException);
      expect(destination.state).toBe('aborted');
    });
  });
}
