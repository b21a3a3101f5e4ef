import { constants, deflateRawSync } from 'node:zlib';
import { Archive } from 'bytewell/resource';
import { expect, it, vi } from 'vitest';
import { join, pattern } from '../support/bytes.js';
import { heldBytes, MiB } from '../support/memory.js';
import { resourceIn, textIn, watchedBlob } from './support/reading.js';
import { zipOf, zipParts } from './support/zip-writer.js';

it('reads only the directory and the entry from a 500 MB Blob', async () => {
  const large = { method: 0, size: 250e6, data: new Blob(Array(250).fill(new Blob([pattern(1e6)]))) };
  const blob = watchedBlob(
    zipParts([
      { name: 'a', ...large },
      { name: 'small', content: 'found' },
      { name: 'b', ...large },
    ]),
  );
  expect(await textIn(await Archive.open(blob), 'small')).toBe('found');
  expect(blob.size).toBeGreaterThan(500e6);
  expect(blob.bytesRead()).toBeLessThan(2000);
});

it('reads an entry that lies beyond 4 GiB', async () => {
  const start = 5 * 2 ** 30;
  const zip = zipOf([{ name: 'far', content: 'found'.repeat(999), method: 0, wide: ['offset'] }], {
    zip64: true,
    start,
  });
  const tail = new Blob([zip]);
  const blob = {
    size: start + zip.length,
    arrayBuffer() {},
    slice: (from, to) => tail.slice(from - start, to - start),
  };
  expect(await textIn(await Archive.open(blob), 'far')).toBe('found'.repeat(999));
});

it('streams a 1 GiB entry in a few chunks of memory', async () => {
  const piece = deflateRawSync(new Uint8Array(MiB), { finishFlush: constants.Z_FULL_FLUSH });
  const data = join([...Array(1024).fill(piece), deflateRawSync('')]);
  const zip = zipOf([{ name: 'zeros', data, size: 1024 * MiB, crc: 0x5b64c2b0 }]);
  const resource = resourceIn(await Archive.open(new Blob([zip])), 'zeros');
  const before = await heldBytes();
  let [total, chunks, most] = [0, 0, 0];
  for await (const chunk of resource.readable) {
    total += chunk.length;
    if (chunks++ % 2000 === 0) most = Math.max(most, (await heldBytes()) - before);
  }
  expect(total).toBe(1024 * MiB);
  expect(most).toBeLessThan(4 * MiB);
});

it('compares no more names in a look-up among 20,000 entries than among 200', () => {
  const namesCompared = (count) => {
    const nameOf = (index) => `assets/file-${index}.txt`;
    const archive = Archive.fromZip(
      zipOf(Array.from({ length: count }, (_, index) => ({ name: nameOf(index), method: 0 }))),
    );
    // Each name that is hashed or compared is normalised first.
    const normalize = vi.spyOn(String.prototype, 'normalize');
    const found = Array.from({ length: 200 }, (_, index) => archive.has(nameOf(index)));
    const calls = normalize.mock.calls.length;
    normalize.mockRestore();
    expect(found).not.toContain(false);
    return calls;
  };
  expect(namesCompared(20_000)).toBeLessThan(1.5 * namesCompared(200));
});
