import { Archive } from 'bytewell/resource';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { Extractor } from '../../lib/resource/zip/extractor.js';
import { assertSameBytes, collect, join } from '../support/bytes.js';
import { client } from './support/client.js';
import { OPENERS, resourceIn } from './support/reading.js';
import { prose } from './support/samples.js';
import { zipOfFiles } from './support/zip-writer.js';

const KiB = 1024;
const CONTENT = join(Array.from({ length: 8 }, (_, seed) => prose(1024 * KiB, seed + 1)));
const ZIP = zipOfFiles({ sound: CONTENT });

afterEach(() => vi.restoreAllMocks());

/** Gives a function that tells how many KiB have been inflated since it was last called. */
function watchWork() {
  const next = vi.spyOn(Extractor.prototype, 'next');
  let seen = 0;
  return () => 64 * (-seen + (seen = next.mock.calls.length));
}

async function expectRange(get, from, length) {
  const response = await get('/sound', { range: `bytes=${from}-${from + length - 1}` });
  assertSameBytes(await collect(response.body), CONTENT.subarray(from, from + length));
}

describe.each(OPENERS)('a deflated entry of 8 MiB %s', (_, open) => {
  it('is inflated once to check it, and about once more for all its ranges', async () => {
    const get = client(await open(ZIP));
    const work = watchWork();
    for (let from = 0; from < CONTENT.length; from += 256 * KiB) await expectRange(get, from, 256 * KiB);
    expect(work()).toBeLessThan(2.3 * 8192);
  });

  it('is checked once for ranges that come together', async () => {
    const get = client(await open(ZIP));
    const work = watchWork();
    await Promise.all([0, 1, 2, 3].map((from) => expectRange(get, from, 2)));
    expect(work()).toBeLessThan(1.1 * 8192);
  });

  it('is sought in quickly, back and forth, and each of two readers goes on from where it stopped', async () => {
    const get = client(await open(ZIP));
    await expectRange(get, 0, 2);
    const work = watchWork();
    for (const from of [8100 * KiB, 1001 * KiB, 5000 * KiB, 4000 * KiB]) {
      await expectRange(get, from, 1000);
      expect(work()).toBeLessThanOrEqual(576);
    }
    for (const from of [1001 * KiB, 5000 * KiB]) {
      await expectRange(get, from + 1000, 1000);
      expect(work()).toBe(64);
    }
  });

  it('keeps its checkpoints through more ranges than an archive has room for', async () => {
    const get = client(await open(ZIP));
    await expectRange(get, 0, 2);
    for (let from = 0; from < 400; from++) await expectRange(get, from, 2);
    const work = watchWork();
    await expectRange(get, 8100 * KiB, 2);
    expect(work()).toBeLessThanOrEqual(576);
  });

  it('is sought back in quickly by a resource, and by the next', async () => {
    const archive = await open(ZIP);
    const work = watchWork();
    const readAt = async (resource, position) => {
      resource.seek(position, true);
      const reader = resource.readable.getReader();
      const { value } = await reader.read();
      await reader.cancel();
      assertSameBytes(value, CONTENT.subarray(position, position + value.length));
      return work();
    };
    const resource = resourceIn(archive, 'sound');
    await readAt(resource, 8000 * KiB);
    expect(await readAt(resource, 7000 * KiB)).toBeLessThanOrEqual(576);
    expect(await readAt(resource, 1000 * KiB)).toBeLessThanOrEqual(576);
    expect(await readAt(resource, 7900 * KiB)).toBeLessThanOrEqual(576);
    expect(await readAt(resourceIn(archive, 'sound'), 6000 * KiB)).toBeLessThanOrEqual(576);
  });
});

/** Calls `task` in a task of its own, which a loop over promises never lets run. */
function inNextTask(task) {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => (port1.close(), task());
  port2.postMessage(0);
}

describe('long work on an archive in memory', () => {
  it.each([
    ['the check for a range', (archive) => client(archive)('/sound', { range: 'bytes=0-1' })],
    ['the check for gzip', (archive) => client(archive, { gzip: true })('/sound', { 'accept-encoding': 'gzip' })],
    ['a load', (archive) => resourceIn(archive, 'sound').load()],
    ['a stream', (archive) => collect(resourceIn(archive, 'sound').readable)],
  ])('lets other tasks run during %s', async (_, work) => {
    let ran = false;
    inNextTask(() => (ran = true));
    await work(Archive.fromZip(ZIP));
    expect(ran).toBe(true);
  });

  it('is stopped by an abort of its request, and taken up by the next', async () => {
    const get = client(Archive.fromZip(ZIP));
    const work = watchWork();
    const aborting = new AbortController();
    inNextTask(() => aborting.abort('gone'));
    await expect(get('/sound', { range: 'bytes=0-1' }, 'GET', aborting.signal)).rejects.toBe('gone');
    const done = work();
    expect(done).toBeLessThan(8192);
    await expectRange(get, 0, 2);
    expect(done + work()).toBeLessThan(1.1 * 8192);
  });

  it('fails a body that is under way when its request is aborted', async () => {
    const aborting = new AbortController();
    const { body } = await client(Archive.fromZip(ZIP))('/sound', { range: 'bytes=0-99999' }, 'GET', aborting.signal);
    const work = watchWork();
    inNextTask(() => aborting.abort('gone'));
    await expect(collect(body)).rejects.toBe('gone');
    expect(work()).toBeLessThan(8000);
  });

  it('is stopped by closing the resource', async () => {
    const resource = resourceIn(Archive.fromZip(ZIP), 'sound');
    const loading = resource.load();
    resource.close();
    await expect(loading).rejects.toThrow(/is closed/);
  });
});
