import { bodyInit } from 'bytewell/http';
import { Archive } from 'bytewell/resource';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readableContract } from '../sources/contract.js';
import { assertSameBytes, collect, join, pattern, settle } from '../support/bytes.js';
import { OPENERS, resourceIn, resourceOf, text, watchedBlob } from './support/reading.js';
import { prose } from './support/samples.js';
import { zipOfFiles } from './support/zip-writer.js';

/** Words, noise and zeros, so that the deflate stream has every kind of block and of ratio. */
const CONTENT = join([prose(300_000), pattern(200_000), new Uint8Array(900_000), prose(1000)]);
const ZIPS = { stored: zipOfFiles({ a: CONTENT, b: 'next' }, 0), deflated: zipOfFiles({ a: CONTENT, b: 'next' }) };

describe('a deflated entry', () => readableContract(resourceOf));
describe('a stored entry', () => readableContract((bytes) => resourceIn(Archive.fromFiles({ bytes }), 'bytes')));

describe.each(OPENERS)('%s', (_, open) => {
  describe.each(Object.keys(ZIPS))('a long %s entry', (method) => {
    const openEntry = async () => resourceIn(await open(ZIPS[method]), 'a');

    it('streams from wherever seeks, loads and cancels leave the position', async () => {
      const step = fc.tuple(fc.constantFrom('seek', 'seek', 'read', 'cancel', 'load'), fc.nat(CONTENT.length));
      const property = fc.asyncProperty(fc.array(step, { maxLength: 6 }), async (steps) => {
        const resource = await openEntry();
        let at = 0;
        for (const [kind, number] of steps) {
          if (kind === 'seek') at = resource.seek(number, true);
          if (kind === 'cancel') await resource.readable.cancel();
          if (kind === 'load') await resource.load();
          const reader = resource.readable.getReader({ mode: 'byob' });
          const { value } = await reader.read(new Uint8Array(1 + (number % 99_999)));
          reader.releaseLock();
          assertSameBytes(value, CONTENT.subarray(at, (at += value.length)));
          expect(resource.position).toBe(at);
        }
        assertSameBytes(await collect(resource.readable), CONTENT.subarray(at));
      });
      await fc.assert(property, { numRuns: 15 });
    });

    it('is finished by a stream that was handed out before a move, whatever the resource does next', async () => {
      const resource = await openEntry();
      resource.seek(5, true);
      const stream = resource.readable;
      expect(text(await collect(resource.next().readable))).toBe('next');
      resource.close();
      assertSameBytes(await collect(stream), CONTENT.subarray(5));
    });

    it('gives away nothing that it, or a body made from it, reads again', async () => {
      const resource = await (await openEntry()).load();
      resource.readAllBytes().fill(0);
      resource.seek(0, true);
      const body = bodyInit(await resource.load());
      resource.readAllBytes().fill(0);
      resource.seek(0, true);
      assertSameBytes(resource.readAllBytes(), CONTENT);
      assertSameBytes(new Uint8Array(await (await body).body.arrayBuffer()), CONTENT);
    });

    it('hands out chunks that fill their buffers', async () => {
      const reader = (await openEntry()).readable.getReader();
      for (let result; !(result = await reader.read()).done;)
        expect(result.value.buffer.byteLength).toBe(result.value.length);
    });

    it('is left where it was by bodyInit', async () => {
      const resource = await openEntry();
      resource.seek(5, true);
      const { body } = await bodyInit(resource);
      assertSameBytes(new Uint8Array(await body.arrayBuffer()), CONTENT.subarray(5));
      expect(resource.position).toBe(5);
    });
  });
});

describe('a read that is waiting for a Blob', () => {
  async function startRead() {
    const blob = watchedBlob([zipOfFiles({ a: 'abcdef' })]);
    const resource = resourceIn(await Archive.open(blob), 'a');
    let proceed;
    blob.gate = new Promise((resolve) => (proceed = resolve));
    const reader = resource.readable.getReader();
    const read = reader.read().catch(() => {});
    await settle();
    return { resource, reader, read, proceed };
  }

  it.each(['cancel', 'releaseLock'])('takes nothing after %s', async (leave) => {
    const { resource, reader, proceed } = await startRead();
    await reader[leave]();
    proceed();
    await resource.load();
    expect(resource.position).toBe(0);
    expect(text(await collect(resource.readable))).toBe('abcdef');
  });

  it('strands nothing, at whatever moment its reader leaves', async () => {
    const outcomes = new Set();
    for (let ticks = 0; ticks < 100; ticks++) {
      // From memory, the wait is a fixed number of microtasks.
      const resource = resourceOf('abcdef');
      const reader = resource.readable.getReader();
      const read = reader.read().catch(() => ({}));
      for (let tick = 0; tick < ticks; tick++) await undefined;
      reader.releaseLock();
      const { value } = await read;
      await settle();
      outcomes.add(`${text(value)}|${text(resource.readAllBytes())}`);
    }
    expect([...outcomes]).toEqual(['|abcdef', 'abcdef|']);
  });

  it('follows a seek', async () => {
    const { resource, read, proceed } = await startRead();
    resource.seek(4, true);
    proceed();
    expect(text((await read).value)).toBe('ef');
  });
});
