import { EOFException, FastByteArrayOutputStream, LimitExceededException, OutputStream } from 'bytewell';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { WritableStream as ForeignWritable } from 'web-streams-polyfill';
import {
  assertSameBytes,
  chunksOf,
  collect,
  detach,
  hasByteStreams,
  join,
  pattern,
  recorder,
  settle,
} from '../support/bytes.js';

const LARGE = pattern(200_000);

/** What `.readable` promises on every source, live ones included. `create(bytes)` makes a source of those bytes. */
export function readableContract(create) {
  describe('.readable', () => {
    it.each([0, 1, LARGE.length])('gives all of %i bytes, in plain arrays that are not empty', async (length) => {
      const chunks = await chunksOf(create(LARGE.slice(0, length)).readable);
      assertSameBytes(join(chunks), LARGE.subarray(0, length));
      for (const chunk of chunks) {
        expect(Object.getPrototypeOf(chunk)).toBe(Uint8Array.prototype);
        expect(chunk.length).toBeGreaterThan(0);
      }
    });

    it("is the runtime's own class, and the same stream until it ends", async () => {
      const source = create(pattern(5));
      const first = source.readable;
      expect(Object.getPrototypeOf(first)).toBe(ReadableStream.prototype);
      expect(source.readable).toBe(first);
      await collect(first);
      expect(source.readable).not.toBe(first);
      expect(await collect(source.readable)).toHaveLength(0);
    });

    it('shares the position and reads nothing ahead', async () => {
      const source = create(Uint8Array.of(1, 2, 3));
      const stream = source.readable;
      await settle();
      expect(await source.read()).toBe(1);
      expect(await collect(stream)).toEqual(Uint8Array.of(2, 3));
    });

    it("gives chunks that the reader may overwrite and detach, and leaves the caller's array alone", async () => {
      const given = LARGE.slice();
      const reader = create(given).readable.getReader();
      const copies = [];
      for (let read; !(read = await reader.read()).done;) {
        copies.push(read.value.slice());
        new Uint8Array(read.value.buffer).fill(0xee);
        detach(read.value);
      }
      assertSameBytes(join(copies), LARGE);
      assertSameBytes(given, LARGE);
    });

    describe.skipIf(!hasByteStreams())('with a BYOB reader', () => {
      it('takes no more than the view holds', async () => {
        const source = create(Uint8Array.of(1, 2, 3, 4, 5));
        const reader = source.readable.getReader({ mode: 'byob' });
        const { value } = await reader.read(new Uint8Array(new ArrayBuffer(9), 4, 3), { min: 3 });
        expect(new Uint8Array(value.buffer)).toEqual(Uint8Array.of(0, 0, 0, 0, 1, 2, 3, 0, 0));
        expect(await source.read()).toBe(4);
      });

      it('ends a pending read at the end of the input, with the bytes that there were', async () => {
        const reader = create(Uint8Array.of(1, 2)).readable.getReader({ mode: 'byob' });
        expect(await reader.read(new Uint8Array(8), { min: 5 })).toEqual({ done: true, value: Uint8Array.of(1, 2) });
        const empty = create(new Uint8Array(0)).readable.getReader({ mode: 'byob' });
        expect((await empty.read(new Uint8Array(8))).done).toBe(true);
      });
    });
  });

  it('refuses to be a body itself', () => {
    const source = create(pattern(3));
    expect(() => new Response(source)).toThrow(TypeError);
    expect(() => new Request('http://localhost/', { method: 'POST', body: source })).toThrow('.readable');
  });
}

/** What every synchronous source promises. */
export function sourceContract(create) {
  readableContract(create);

  it('agrees with a plain array on any sequence of reads', () => {
    const step = fc.tuple(
      fc.constantFrom('byte', 'read', 'readNBytes', 'fill', 'skip'),
      fc.integer({ min: 1, max: 40 }),
    );
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 300, size: 'max' }), fc.array(step, { maxLength: 30 }), (bytes, steps) => {
        const source = create(bytes.slice());
        let at = 0;
        for (const [kind, count] of steps) {
          const rest = bytes.slice(at, at + count);
          const target = new Uint8Array(count + 2);
          if (kind === 'byte') expect(source.read()).toBe(at < bytes.length ? bytes[at++] : -1);
          else if (kind === 'read') {
            const got = source.read(target, 1, count);
            expect(got === -1).toBe(rest.length === 0);
            expect(got).not.toBe(0);
            expect(target.slice(1, 1 + Math.max(got, 0))).toEqual(rest.slice(0, Math.max(got, 0)));
            at += Math.max(got, 0);
          } else {
            if (kind === 'skip') expect(source.skip(count)).toBe(rest.length);
            if (kind === 'readNBytes') expect(source.readNBytes(count)).toEqual(rest);
            if (kind === 'fill') expect(target.slice(1, 1 + source.readNBytes(target, 1, count))).toEqual(rest);
            at += rest.length;
          }
          expect([target[0], target.at(-1)]).toEqual([0, 0]);
        }
        expect(source.readAllBytes()).toEqual(bytes.slice(at));
      }),
    );
  });

  it('reads into any view or buffer, within its bounds', () => {
    const source = create(Uint8Array.of(1, 2, 3, 4, 5, 6));
    const memory = new ArrayBuffer(8);
    source.readNBytes(new Uint16Array(memory, 2, 1));
    source.readNBytes(new DataView(memory, 5, 3), 1, 2);
    source.readNBytes(memory, 0, 1);
    expect(new Uint8Array(memory)).toEqual(Uint8Array.of(5, 0, 1, 2, 0, 0, 3, 4));
  });

  it('returns arrays that show nothing more through their buffer', () => {
    const source = create(pattern(100));
    for (const bytes of [source.readNBytes(7), source.readAllBytes(), source.readAllBytes()]) {
      expect(bytes.buffer.byteLength).toBe(bytes.length);
    }
  });

  it('takes memory for the bytes that there are, not for those asked for', () => {
    expect(create(pattern(3)).readNBytes(2 ** 40)).toEqual(pattern(3));
  });

  it('holds readAllBytes to maxSize', () => {
    expect(create(pattern(10)).readAllBytes({ maxSize: 10 })).toEqual(pattern(10));
    expect(() => create(pattern(11)).readAllBytes({ maxSize: 10 })).toThrow(LimitExceededException);
  });

  it('skips exactly, or throws EOFException', () => {
    const source = create(Uint8Array.of(1, 2, 3));
    source.skipNBytes(-4);
    source.skipNBytes(1);
    expect(source.read()).toBe(2);
    expect(() => source.skipNBytes(2)).toThrow(EOFException);
  });

  const gone = new Uint8Array(4);
  detach(gone);
  it.each([
    ['null', TypeError, (source) => source.read(null)],
    ['a string', TypeError, (source) => source.read('ab')],
    ['an array of numbers', TypeError, (source) => source.read([0, 0])],
    ['a detached array', TypeError, (source) => source.read(gone)],
    ['a detached buffer', TypeError, (source) => source.readNBytes(gone.buffer)],
    ['an offset that is a string', TypeError, (source) => source.read(new Uint8Array(4), '1', 1)],
    ['a negative offset', RangeError, (source) => source.read(new Uint8Array(4), -1, 1)],
    ['a range past the end', RangeError, (source) => source.read(new Uint8Array(4), 2, 3)],
    ['a fractional length', RangeError, (source) => source.readNBytes(new Uint8Array(4), 0, 1.5)],
    ['a negative count', RangeError, (source) => source.readNBytes(-1)],
    ['a skip of NaN', RangeError, (source) => source.skip(NaN)],
    ['a negative maxSize', RangeError, (source) => source.readAllBytes({ maxSize: -1 })],
    ['no destination', TypeError, (source) => source.transferTo(null)],
  ])('refuses %s and stays where it was', (_, error, call) => {
    const source = create(pattern(8));
    expect(() => call(source)).toThrow(error);
    expect(source.readAllBytes()).toEqual(pattern(8));
  });

  it('gives a new stream after a cancel, which loses nothing', async () => {
    const source = create(pattern(9));
    await source.readable.cancel();
    expect(await collect(source.readable)).toEqual(pattern(9));
  });

  describe('transferTo', () => {
    it('writes to a sink at once', () => {
      const sink = new FastByteArrayOutputStream();
      expect(create(LARGE).transferTo(sink)).toBe(LARGE.length);
      assertSameBytes(sink.toByteArray(), LARGE);
    });

    it("gives a user's sink arrays that it may keep", () => {
      const kept = [];
      const Keeper = class extends OutputStream {
        writeFrom = (bytes) => void kept.push(bytes);
      };
      create(LARGE).transferTo(new Keeper());
      assertSameBytes(join(kept), LARGE);
    });

    it('pumps into a stream, reports progress, and leaves it open and unlocked', async () => {
      const destination = recorder();
      const progress = [];
      const moved = await create(LARGE).transferTo(destination, { onProgress: (count) => progress.push(count) });
      expect([moved, progress.at(-1), progress.length]).toEqual([
        LARGE.length,
        LARGE.length,
        destination.chunks.length,
      ]);
      assertSameBytes(join(destination.chunks), LARGE);
      expect([destination.state, destination.writable.locked]).toEqual(['open', false]);
    });

    it("lets a foreign stream detach its chunks, and the caller's array survives", async () => {
      const given = LARGE.slice();
      const copies = [];
      const write = (chunk) => (copies.push(chunk.slice()), detach(chunk));
      expect(await create(given).transferTo(new ForeignWritable({ write }), { close: true })).toBe(LARGE.length);
      assertSameBytes(join(copies), LARGE);
      assertSameBytes(given, LARGE);
    });

    it('takes nothing for a destination that is locked or has failed', async () => {
      const source = create(pattern(8));
      const locked = new WritableStream();
      locked.getWriter();
      await expect(source.transferTo(locked)).rejects.toThrow(/destination stream is locked/);
      const failed = new WritableStream({ start: (controller) => controller.error('broken') });
      await expect(source.transferTo(failed)).rejects.toBe('broken');
      expect(source.readAllBytes()).toEqual(pattern(8));
    });
  });
}
