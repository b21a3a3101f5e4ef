import { IOException, LimitExceededException, ZipException } from 'bytewell';
import { Archive, serveResources } from 'bytewell/resource';
import fc from 'fast-check';
import { deflateSync } from 'fflate/browser';
import { describe, expect, it } from 'vitest';
import { assertSameBytes, collect, join, pattern, utf8 } from '../support/bytes.js';
import { entriesOf, failureOf, OPENERS, READERS, resourceIn, textIn, watchedBlob } from './support/reading.js';
import { prose } from './support/samples.js';
import { crc32, zipOf } from './support/zip-writer.js';

// The way in which an entry is inflated depends on its size, so each fault is tried on three.
const SHORT = prose(3000);
const LONG = prose(600_000);
const HUGE = join([SHORT, new Uint8Array(2 << 20), SHORT]);

function faultsOf(content) {
  const data = deflateSync(content, { level: 1 });
  const shortened = content.subarray(0, -1);
  const right = { size: content.length, crc: crc32(content), data };
  return [
    ['a wrong CRC', { crc: 1 }, /CRC-32 is [0-9a-f]{8}, not the stated 00000001/],
    ['a wrong CRC, stored', { crc: 1, method: 0, data: content }, /CRC-32/],
    [
      'a byte too many, which the CRC leaves out',
      { size: shortened.length, crc: crc32(shortened) },
      /past its stated size/,
    ],
    ['a byte too few', { size: content.length + 1 }, /not its stated size/],
    ['content where none is stated', { size: 0, crc: 0 }, /past its stated size of 0/],
    ['two sizes, stored', { method: 0, data: content, size: 5 }, /stated size of 5/],
    ['a size that its data cannot reach', { data: data.subarray(0, 2) }, /cannot give its stated size/],
    ['a deflate stream that is cut off', { data: data.subarray(0, -9) }, /deflate stream is invalid/],
    ['an invalid block', { data: join([[7], data]) }, /deflate stream is invalid/],
    ['much after its last block', { data: join([data, new Uint8Array(2 << 20)]) }, /ends long before/],
    ['data that runs into the directory', { compressedSize: data.length + 9999 }, /runs into the directory/],
    ['a wrong offset', { offset: 1 }, /no header at offset 1/],
    ['an offset past the end', { offset: 2 ** 60, wide: ['offset'] }, /no header/],
    ['two names', { localName: 'bag' }, /another name/],
    ['a password', { flags: 1, method: 0, data: content }, /is encrypted/],
    ['AES', { flags: 1, method: 99 }, /is encrypted/],
    ['bzip2', { method: 12 }, /method 12 \(bzip2\)/],
  ].map(([fault, fields, message]) => [
    `${content.length} bytes with ${fault}`,
    zipOf([
      { name: 'bad', ...right, ...fields },
      { name: 'good', content: 'fine' },
    ]),
    message,
  ]);
}

const FAULTS = [
  ...faultsOf(SHORT),
  ...faultsOf(LONG),
  ...faultsOf(HUGE),
  [
    'no bytes with a wrong CRC',
    zipOf([
      { name: 'bad', crc: 1 },
      { name: 'good', content: 'fine' },
    ]),
    /CRC-32/,
  ],
];

/** Every way to inflate must meet these with the same errors. */
export function damageContract() {
  it('stops reading an entry where it passes its stated size', async () => {
    const data = deflateSync(new Uint8Array(8e6), { level: 0 });
    const blob = watchedBlob([zipOf([{ name: 'bad', data, size: 300_000 }])]);
    await expect(resourceIn(await Archive.open(blob), 'bad').load()).rejects.toThrow(/past its stated size/);
    expect(blob.bytesRead()).toBeLessThan(4e6);
  });

  describe.each(OPENERS)('an archive %s', (_, open) => {
    it.each(FAULTS)('refuses an entry of %s each time, and still reads the next', async (_, zip, message) => {
      const archive = await open(zip);
      const serve = serveResources({ rom: [archive] }, { gzip: true });
      const fetchBad = (headers) => async () => {
        const response = await serve({ url: 'https://site.test/bad', method: 'GET', headers: new Headers(headers) });
        await collect(response.body);
      };
      const messages = new Set();
      for (const headers of [{}, { 'accept-encoding': 'gzip' }])
        messages.add((await failureOf(fetchBad(headers))).message);
      messages.add((await failureOf(() => resourceIn(Archive.fromZip(zip), 'bad').readAllBytes())).message);
      for (const [, read] of READERS) {
        const resource = resourceIn(archive, 'bad');
        for (const error of [await failureOf(() => read(resource)), await failureOf(() => read(resource))]) {
          expect(error).toBeInstanceOf(ZipException);
          expect(error.message).toMatch(message);
          expect(error.message).toContain('"bad"');
          messages.add(error.message);
        }
        expect(resource.position).toBeLessThan(Math.max(resource.length(), 1));
      }
      expect(messages.size).toBe(1);
      expect(await textIn(archive, 'good')).toBe('fine');
    });

    it.each([0, 8])('finds damage in the part that a stream skipped, with method %i', async (method) => {
      const damaged = LONG.with(5, 0);
      const resource = resourceIn(
        await open(zipOf([{ name: 'bad', content: damaged, crc: crc32(LONG), method }])),
        'bad',
      );
      resource.seek(LONG.length - 10, true);
      await expect(resource.readable.getReader().read()).rejects.toThrow(/CRC-32/);
    });

    it('gives nothing past the stated size of an entry that inflates far beyond it', async () => {
      const resource = resourceIn(await open(zipOf([{ name: 'bad', content: new Uint8Array(9e6), size: 5e6 }])), 'bad');
      await expect(resource.load()).rejects.toThrow(/past its stated size of 5000000/);
      await expect(collect(resource.readable)).rejects.toThrow(/past its stated size/);
      expect(resource.position).toBeLessThan(5e6);
    });

    it.each([SHORT, LONG, HUGE])('reads an entry with some bytes after its last block (%#)', async (content) => {
      const data = join([deflateSync(content, { level: 1 }), pattern(9)]);
      const zip = zipOf([{ name: 'a', content, data }]);
      for (const [, read] of READERS) assertSameBytes(await read(resourceIn(await open(zip), 'a')), content);
    });

    it('reads an empty entry that has no deflate stream at all', async () => {
      const archive = await open(zipOf([{ name: 'a', data: utf8('') }]));
      for (const [, read] of READERS) expect(await read(resourceIn(archive, 'a'))).toHaveLength(0);
    });

    it('holds loading to maxEntrySize before it looks at the data, and streams whatever that is', async () => {
      const zip = zipOf([
        { name: 'real', content: SHORT },
        { name: 'huge', size: 2 ** 29 + 1 },
      ]);
      const limited = resourceIn(await open(zip, { maxEntrySize: SHORT.length - 1 }), 'real');
      await expect(limited.load()).rejects.toThrow(LimitExceededException);
      expect(() => limited.read()).toThrow(LimitExceededException);
      assertSameBytes(await collect(limited.readable), SHORT);
      await resourceIn(await open(zip, { maxEntrySize: SHORT.length }), 'real').load();
      expect((await failureOf(async () => resourceIn(await open(zip), 'huge').load())).limit).toBe(2 ** 29);
    });

    it('gives the right bytes or a named error, however it is damaged', async () => {
      const files = { 'a.txt': prose(700), 'b/é.bin': pattern(90), empty: utf8(''), 'c.zip': zipOf([{ name: 'd' }]) };
      const zeros = { name: 'zeros', content: new Uint8Array(300_000) };
      const entries = (fields) => Object.entries(files).map(([name, content]) => ({ name, content, ...fields }));
      const contents = new Map([...Object.entries(files), [zeros.name, zeros.content]]);
      const zips = [
        zipOf([...entries(), zeros]),
        zipOf(entries({ method: 0 }), { comment: 'note' }),
        zipOf(entries({ descriptor: true, wide: ['size', 'compressedSize', 'offset'] }), { zip64: true }),
      ];
      const harms = {
        flip: (zip, at, value) => zip.with(at, zip[at] ^ (1 << (value % 8))),
        fill: (zip, at, value) => zip.slice().fill(value & 1 ? 0xff : 0, at, at + 1 + (value % 9)),
        insert: (zip, at, value) => join([zip.subarray(0, at), pattern(value % 50, value), zip.subarray(at)]),
        remove: (zip, at, value) => join([zip.subarray(0, at), zip.subarray(at + (value % 50))]),
        cut: (zip, at) => zip.subarray(0, at + 1),
      };
      const kind = fc.constantFrom('flip', 'flip', 'flip', 'fill', 'fill', 'insert', 'remove', 'cut');
      const harm = fc.tuple(kind, fc.noBias(fc.nat()), fc.nat(255));
      const outcomes = { right: 0, refused: 0 };
      const refused = (error) => {
        expect(error).toBeInstanceOf(IOException);
        outcomes.refused++;
      };
      const property = fc.asyncProperty(
        fc.constantFrom(...zips),
        fc.array(harm, { minLength: 1, maxLength: 3 }),
        fc.constantFrom(...READERS),
        async (zip, steps, [, read]) => {
          for (const [kind, at, value] of steps) if (zip.length > 0) zip = harms[kind](zip, at % zip.length, value);
          try {
            for (const resource of entriesOf(await open(zip))) {
              const bytes = await read(resource).catch(refused);
              if (!bytes) continue;
              assertSameBytes(bytes, contents.get(resource.getName().toLowerCase().replace('\\', '/')));
              outcomes.right++;
            }
          } catch (error) {
            refused(error);
          }
        },
      );
      await fc.assert(property, { numRuns: 600 });
      expect(Math.min(outcomes.right, outcomes.refused)).toBeGreaterThan(200);
    });
  });
}
