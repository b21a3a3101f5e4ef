import { Archive } from 'bytewell/resource';
import { afterEach, expect, it, vi } from 'vitest';
import { Extractor } from '../../lib/resource/zip/extractor.js';
import { assertSameBytes, collect, join } from '../support/bytes.js';
import { client } from './support/client.js';
import { OPENERS, READERS, resourceIn } from './support/reading.js';
import { prose, richProse } from './support/samples.js';
import { zipOfFiles } from './support/zip-writer.js';

const FILES = {
  tiny: prose(9),
  short: prose(3000),
  long: prose(600_000),
  huge: join(Array(6).fill(richProse(600_000))),
};
const ZIP = zipOfFiles(FILES);

afterEach(() => vi.restoreAllMocks());

function inResizableMemory(zip) {
  const memory = new Uint8Array(new ArrayBuffer(zip.length, { maxByteLength: 2 * zip.length }));
  memory.set(zip);
  return Archive.fromZip(memory);
}

// A quick way that always failed would go unnoticed, since the extractor would take over.
it.each([...OPENERS, ['in resizable memory', inResizableMemory]])(
  'reads a sound entry %s from start to end without the extractor',
  async (_, open) => {
    const next = vi.spyOn(Extractor.prototype, 'next');
    for (const [name, content] of Object.entries(FILES)) {
      const archive = await open(ZIP);
      for (const [, read] of READERS) assertSameBytes(await read(resourceIn(archive, name)), content);
      assertSameBytes(await collect((await client(archive)(`/${name}`)).body), content);
    }
    expect(next).not.toHaveBeenCalled();
  },
);

it('hands out content that fills its buffer, whoever inflated it', () => {
  for (const name of Object.keys(FILES)) {
    const bytes = resourceIn(Archive.fromZip(ZIP), name).readAllBytes();
    expect([bytes.constructor, bytes.buffer.byteLength]).toEqual([Uint8Array, FILES[name].length]);
  }
});
