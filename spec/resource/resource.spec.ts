import { EOFException, IllegalStateException, IOException } from 'bytewell';
import { Archive, Resource } from 'bytewell/resource';
import { describe, expect, it } from 'vitest';
import { assertSameBytes, collect, pattern } from '../support/bytes.js';
import { failureOf, resourceIn, resourceOf, text, watchedBlob } from './support/reading.js';
import { prose } from './support/samples.js';
import { zipOfFiles } from './support/zip-writer.js';

const { ROMACCESS, FLASHACCESS } = Resource;
const hidden = (files) => Archive.fromFiles(files, { listable: false });
const banks = {
  rom: [
    Archive.fromFiles({}),
    Archive.fromFiles({ a: 'rom a', b: 'rom b', shared: 'rom' }),
    hidden({ secret: 'hidden', other: '' }),
    Archive.fromZip(zipOfFiles({ 'dir/': '' })),
    Archive.fromFiles({ b: 'later b', c: 'rom c' }),
    hidden({ last: '' }),
  ],
  flash: [Archive.fromFiles({ shared: 'first' }), Archive.fromFiles({ shared: 'second', f: '' })],
};

function listAll(resource) {
  const names = [];
  for (; resource; resource = resource.next() ?? resource.nextArchive()) names.push(resource.getName());
  return names;
}

describe('opening', () => {
  it('searches flash before ROM, each in order', () => {
    const found = ['shared', 'b', 'secret'].map((name) => new Resource(banks, name).readLine());
    expect(found).toEqual(['first', 'rom b', 'hidden']);
    expect(new Resource({ rom: banks.rom }, 'shared').readLine()).toBe('rom');
  });

  it('fails with IOException for a missing name, or a bank with nothing to list', () => {
    expect(() => new Resource(banks, 'missing')).toThrow(/"missing"/);
    for (const [given, target] of [
      [{}, 'a'],
      [{}, ROMACCESS],
      [{ flash: [hidden({ a: '' })] }, FLASHACCESS],
    ]) {
      expect(() => new Resource(given, target)).toThrow(IOException);
    }
  });

  it.each([
    ['no banks', TypeError, [null, 'a']],
    ['a bank for banks', TypeError, [banks.rom, 'a']],
    ['an archive for banks', /not be an Archive; pass { rom/, [banks.rom[1], 'a']],
    ['an archive for a bank', /not an Archive; pass \[archive]/, [{ rom: banks.rom[1] }, 'a']],
    ['an archive that was not awaited', TypeError, [{ rom: [Promise.resolve()] }, 'a']],
    ['no name', TypeError, [banks]],
    ['an unknown bank', RangeError, [banks, 7]],
    ['a bufferSize of 0', RangeError, [banks, 'a', { bufferSize: 0 }]],
    ['an unknown charset', IOException, [banks, 'a', { charset: 'martian' }]],
  ])('refuses %s', (_, type, args) => expect(() => new Resource(...args)).toThrow(type));
});

describe('listing', () => {
  it('goes through one bank, and skips empty and unlistable archives', () => {
    expect(listAll(new Resource(banks, ROMACCESS))).toEqual(['a', 'b', 'shared', 'b', 'c']);
    expect(listAll(new Resource(banks, FLASHACCESS))).toEqual(['shared', 'shared', 'f']);
  });

  it('goes on from a name, but not within an unlistable archive', () => {
    expect(listAll(new Resource(banks, 'b'))).toEqual(['b', 'shared', 'b', 'c']);
    expect(listAll(new Resource(banks, 'secret'))).toEqual(['secret', 'b', 'c']);
  });

  it('returns the same object at the start of the entry, or null and stays where it was', () => {
    const resource = new Resource(banks, 'a');
    resource.read();
    expect(resource.nextArchive()).toBe(resource);
    expect(resource.next()).toBe(resource);
    expect(resource.read()).toBe('r'.charCodeAt(0));
    expect([resource.next(), resource.nextArchive(), resource.getName()]).toEqual([null, null, 'c']);
    expect(resource.readLine()).toBe('om c');
  });
});

describe('reading', () => {
  it('gives bytes as numbers, and then EOFException', () => {
    const resource = resourceOf([0, 255]);
    expect([resource.read(), resource.read()]).toEqual([0, 255]);
    expect(() => resource.read()).toThrow(EOFException);
    expect(() => resource.read(new Uint8Array(1), 0, 1)).toThrow(EOFException);
    expect([resource.read(new Uint8Array(1), 0, 0), resource.readAllBytes().length]).toEqual([0, 0]);
    expect(() => resourceOf('').read(new Uint8Array(1))).toThrow(EOFException);
  });

  it('fills a range of any view, and less of it near the end', () => {
    const resource = resourceOf([1, 2, 3, 4, 5]);
    const memory = new Uint8Array(9);
    expect(resource.read(new DataView(memory.buffer, 1), 1, 2)).toBe(2);
    expect(resource.read(memory, 5, 4)).toBe(3);
    expect([...memory]).toEqual([0, 0, 1, 2, 0, 3, 4, 5, 0]);
  });

  it.each([
    [TypeError, (resource) => resource.read(null)],
    [TypeError, (resource) => resource.read([0], 0, 1)],
    [RangeError, (resource) => resource.read(new Uint8Array(2), 1, 2)],
    [RangeError, (resource) => resource.seek(0.5, true)],
    [TypeError, (resource) => resource.seek(0)],
    [IOException, (resource) => resource.seek(4, true)],
    [IOException, (resource) => resource.seek(-2, false)],
  ])('refuses a bad call (%#) and stays where it was', (type, call) => {
    const resource = resourceOf([1, 2, 3]);
    resource.read();
    expect(() => call(resource)).toThrow(type);
    expect(resource.read()).toBe(2);
  });

  it('seeks from the start or from the position, up to the length', () => {
    const resource = resourceOf([1, 2, 3, 4]);
    expect([resource.seek(4, true), resource.seek(-3, false), resource.read(), resource.seek(0, false)]).toEqual([
      4, 1, 2, 2,
    ]);
  });

  it.each([
    [0, 100],
    [8, 100],
    [8, 5e6],
  ])('hands out exact copies that later reads leave alone (method %i, %i bytes)', (method, length) => {
    const content = prose(length);
    const archive = Archive.fromZip(zipOfFiles({ a: content, b: pattern(100) }, method));
    const resource = resourceIn(archive, 'a');
    resource.readAllBytes().fill(0);
    resource.seek(0, true);
    const kept = resource.readAllBytes();
    resource.seek(1, true);
    resource.read();
    resourceIn(archive, 'b').readAllBytes();
    assertSameBytes(new Uint8Array(kept.buffer), content);
    assertSameBytes(resource.readAllBytes(), content.subarray(2));
  });
});

describe('close', () => {
  it('fails every read until the next move, and nothing else', async () => {
    const resource = new Resource(banks, 'a');
    const stream = resource.readable;
    resource.read();
    resource.close();
    resource.close();
    const reads = [(r) => r.read(), (r) => r.read(new Uint8Array(0)), (r) => r.readLine(), (r) => r.readAllBytes()];
    for (const read of [...reads, (r) => r.load(), () => collect(stream), (r) => collect(r.readable)]) {
      const error = await failureOf(() => read(resource));
      expect([error.constructor, error.message]).toEqual([IOException, expect.stringContaining('is closed')]);
    }
    expect([resource.getName(), resource.length(), resource.seek(2, true)]).toEqual(['a', 5, 2]);
    expect(resource.next().readLine()).toBe('rom b');
  });

  it('is called by using', () => {
    const resource = resourceOf('a');
    {
      using scoped = resource;
      scoped.seek(0, true);
    }
    expect(() => resource.read()).toThrow(/closed/);
  });

  it('does not wait for pending reads, and rejects them', async () => {
    const blob = watchedBlob([zipOfFiles({ a: 'a' })]);
    const resource = resourceIn(await Archive.open(blob), 'a');
    blob.gate = new Promise(() => {});
    const pending = [resource.load(), collect(resource.readable)].map((call) => failureOf(() => call));
    resource.close();
    for (const error of await Promise.all(pending)) expect(error).toBeInstanceOf(IOException);
  });
});

describe('over a Blob', () => {
  const open = async () => resourceIn(await Archive.open(new Blob([zipOfFiles({ a: 'one', b: 'two' })])), 'a');

  it('the synchronous reads need load() for each entry, and say so', async () => {
    const resource = await open();
    expect(resource.seek(1, true)).toBe(1);
    expect(() => resource.read()).toThrow(IllegalStateException);
    expect((await resource.load()).readLine()).toBe('ne');
    expect(() => resource.next().readLine()).toThrow(/await load\(\)/);
  });

  it('a load that is overtaken by a move does not fill the next entry', async () => {
    const resource = await open();
    const first = resource.load();
    await Promise.all([first, resource.next().load(), resource.load()]);
    expect(text(resource.readAllBytes())).toBe('two');
  });

  it("a read that fails gives the Blob's own error, and can be tried again", async () => {
    const blob = watchedBlob([zipOfFiles({ a: 'one' })]);
    const resource = resourceIn(await Archive.open(blob), 'a');
    const gone = new Error('gone');
    blob.gate = Promise.reject(gone);
    await expect(resource.load()).rejects.toBe(gone);
    blob.gate = undefined;
    expect((await resource.load()).readLine()).toBe('one');
  });
});
