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

/** A file of `parts`, among which `{ size }` stands for that many zeros. It refuses to give more than 2 MiB in all. */
function sparseBlob(parts) {
  let size = 0;
  const places = parts.map((part) => [(size += part.length ?? part.size) - (part.length ?? part.size), part]);
  let allowed = 2 * MiB;
  const read = (from, to) => {
    if ((allowed -= to - from) < 0) throw new Error('Too much was read');
    const bytes = new Uint8Array(to - from);
    for (const [at, part] of places) {
      if (part.length && at < to) bytes.set(part.subarray(Math.max(0, from - at), to - at), Math.max(0, at - from));
    }
    return bytes.buffer;
  };
  return { size, arrayBuffer() {}, slice: (from, to) => ({ arrayBuffer: async () => read(from, to) }) };
}

const zeros = (name, size) => ({ name, method: 0, size, data: { size } });

it('reads an archive of over 4 GiB whose offsets have wrapped around, as macOS writes it', async () => {
  const entries = [0, 1, 2, 3].flatMap((i) => [{ name: `${i}`, content: `file ${i}` }, zeros(`film ${i}`, 3e9)]);
  const archive = await Archive.open(sparseBlob(zipParts(entries)));
  for (const i of [0, 1, 2, 3]) expect(await textIn(archive, `${i}`)).toBe(`file ${i}`);
});

it('does not take a prefix of just 4 GiB for offsets that have wrapped around', async () => {
  const archive = await Archive.open(sparseBlob([{ size: 2 ** 32 }, zipOf([{ name: 'a', content: 'found' }])]));
  expect(await textIn(archive, 'a')).toBe('found');
});

it('refuses at once an archive in which a size has wrapped around', async () => {
  await expect(Archive.open(sparseBlob(zipParts([zeros('film', 5e9)])))).rejects.toThrow(/over 4 GiB.*no Zip64/);
});

it('refuses at once the first part of a large split archive', async () => {
  await expect(Archive.open(sparseBlob([Uint8Array.of(0x50, 0x4b, 7, 8), { size: 4e9 }]))).rejects.toThrow(/part 1 of/);
});

it('keeps a bounded number of checkpoints, however many entries are sought in', async () => {
  const piece = deflateRawSync(new Uint8Array(MiB), { finishFlush: constants.Z_FULL_FLUSH });
  const data = join([...Array(128).fill(piece), deflateRawSync('')]);
  const names = ['a', 'b', 'c', 'd', 'e', 'f'];
  const archive = Archive.fromZip(zipOf(names.map((name) => ({ name, data, size: 128 * MiB }))));
  const before = await heldBytes();
  const held = [];
  for (const name of names) {
    const resource = resourceIn(archive, name);
    resource.seek(127 * MiB, true);
    await resource.readable.getReader().read();
    resource.close();
    held.push((await heldBytes()) - before);
  }
  expect(held[0]).toBeLessThan(6 * MiB);
  expect(held.at(-1)).toBeLessThan(15 * MiB);
});

it('streams a 1 GiB entry in a few chunks of memory', { timeout: 180_000 }, async () => {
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
