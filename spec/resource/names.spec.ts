import { IOException } from 'bytewell';
import { Archive, Resource } from 'bytewell/resource';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { collect, fromHex } from '../support/bytes.js';
import { entriesOf, namesOf, resourceIn } from './support/reading.js';
import { unicodePath, zipOf } from './support/zip-writer.js';

const archiveOf = (...names) => Archive.fromZip(zipOf(names.map((name, index) => ({ name, content: `${index}` }))));

describe('a name', () => {
  it.each([
    ['flagged UTF-8', { name: '世界.txt', flags: 0x800 }, undefined, '世界.txt'],
    ['UTF-8 with no flag', { name: 'é💩.txt' }, 'IBM866', 'é💩.txt'],
    ['UTF-8 that holds U+FFFD and a BOM', { name: '\ufeff\ufffd' }, undefined, '\ufeff\ufffd'],
    ['flagged and malformed', { name: fromHex('61 ff'), flags: 0x800 }, undefined, 'a\ufffd'],
    ['code page 437', { name: fromHex('80 82 9b e1 ff') }, undefined, 'Çé¢ß\u00a0'],
    ['code page 850', { name: fromHex('80 9b b5') }, 'cp850', 'ÇøÁ'],
    ['code page 852', { name: fromHex('9d a2 64 ab') }, 'IBM852', 'Łódź'],
    ['MS949', { name: fromHex('8c63 b0a1 41 8141 c652 a141 2e') }, 'cp949', '똠가A갂힣좥.'],
    ['code page 866', { name: fromHex('8c a8 e0') }, 'IBM866', 'Мир'],
    ['Shift_JIS, whose characters hold the byte of a backslash', { name: fromHex('955c 5c 835c') }, 'sjis', '表/ソ'],
    ['a Unicode Path field', { name: '_15.txt', extra: unicodePath('€15.txt', '_15.txt') }, undefined, '€15.txt'],
    ['a stale Unicode Path field', { name: 'new.txt', extra: unicodePath('€.txt', '_.txt') }, undefined, 'new.txt'],
    ['backslashes in the directory alone', { name: 'a\\b.txt', localName: 'a/b.txt' }, undefined, 'a/b.txt'],
  ])('is read from %s', (_, entry, nameCharset, expected) => {
    const archive = Archive.fromZip(zipOf([{ ...entry, content: 'found' }]), { nameCharset });
    expect(namesOf(archive)).toEqual([expected]);
    expect(resourceIn(archive, expected).readLine()).toBe('found');
  });

  it('is only a key, whatever it looks like', () => {
    const names = ['10', '2', 'constructor', '__proto__', '../up', '/root', 'C:/x', 'a\r\nb', '.hidden', 'hidden'];
    const archive = archiveOf(...names);
    expect(namesOf(archive)).toEqual(names);
    expect(names.map((name) => Number(resourceIn(archive, name).readLine()))).toEqual([...names.keys()]);
    expect(['toString', 'up', 'Constructor'].filter((name) => archive.has(name))).toEqual([]);
  });

  it('is not listed or found if it is a directory', () => {
    const archive = archiveOf('./', 'a/', 'b\\', 'a/file');
    expect(namesOf(archive)).toEqual(['a/file']);
    expect(['', 'a', 'a/', 'b/'].filter((name) => archive.has(name))).toEqual([]);
  });

  it('is found in either normal form, with or without a leading ./', () => {
    const spellings = ['caf\u00e9', 'cafe\u0301', './caf\u00e9', '././cafe\u0301'];
    for (const stored of spellings) {
      const archive = archiveOf(stored);
      expect(namesOf(archive)).toEqual([stored]);
      expect(spellings.filter((name) => archive.has(name))).toEqual(spellings);
    }
  });

  it('is found with or without a leading /, and as it is spelt if both are there', () => {
    const archive = archiveOf('/001.jpg', 'both', '/both', 'plain', '\\dos');
    const found = ['001.jpg', '/001.jpg', 'both', '/both', '/plain', 'dos'].map((name) =>
      resourceIn(archive, name).readLine(),
    );
    expect(found).toEqual(['0', '0', '1', '2', '3', '4']);
  });

  it('is that of a directory if the entry is empty and marked as one', () => {
    const entries = [
      { name: 'dos', attributes: 0x10 },
      { name: 'unix', host: 3, attributes: 0o040755 * 0x10000 },
      { name: 'empty', host: 3, attributes: 0o100644 * 0x10000 },
      { name: 'full', attributes: 0x10, content: 'x' },
    ];
    expect(namesOf(Archive.fromZip(zipOf(entries)))).toEqual(['empty', 'full']);
  });

  it.each([
    ['customXml/item1.xml', 'customXML/item1.xml'],
    ['a/b', '/a/b'],
    ['caf\u00e9', 'cafe\u0301'],
    ['caf\u00e9', fromHex('63 61 66 82')],
  ])('is read as %s where the local header has %s', (name, localName) => {
    expect(resourceIn(Archive.fromZip(zipOf([{ name, localName, content: 'found' }])), name).readLine()).toBe('found');
  });

  it('that occurs twice is listed twice, and finds the last', () => {
    const archive = archiveOf('a', 'b', './a');
    expect(Array.from(entriesOf(archive), (resource) => resource.readLine())).toEqual(['0', '1', '2']);
    expect(resourceIn(archive, 'a').readLine()).toBe('2');
  });

  it('is found as a search of the list would find it', () => {
    const unit = fc.constantFrom('a', 'b', '.', '/', './', '\\', '\u00e9', 'e\u0301', '\u212a', 'K', '.class');
    const name = fc.string({ unit, maxLength: 4 });
    const keys = [/^(\.\/)+/, /^(\.?\/)+/].map((start) => (text) => text.replace(start, '').normalize());
    fc.assert(
      fc.property(fc.array(name, { maxLength: 20 }), name, (names, other) => {
        const entries = ['x', ...names].map((name, index) => ({ name, content: new Uint8Array(index) }));
        const archive = Archive.fromZip(zipOf(entries));
        const listed = Array.from(entriesOf(archive), (resource) => [resource.getName(), resource.length()]);
        for (const wanted of [other, ...listed.map(([name]) => name)]) {
          const [exact, loose] = keys.map((key) => listed.findLast(([name]) => key(name) === key(wanted))?.[1]);
          const expected = exact ?? loose;
          expect(archive.has(wanted) ? resourceIn(archive, wanted).length() : undefined).toBe(expected);
        }
      }),
      { numRuns: 300 },
    );
  });
});

describe('the names of an archive', () => {
  // The first is valid UTF-8 too.
  const GBK = ['c4bfc2bc', 'cbb5c3f7'].map((hex) => ({ name: fromHex(`${hex} 2e747874`) }));

  it('are all in nameCharset if one is not UTF-8, but for those that are flagged', () => {
    const archive = Archive.fromZip(zipOf([...GBK, { name: 'é', flags: 0x800 }]), { nameCharset: 'GBK' });
    expect([archive.has('目录.txt'), namesOf(archive)]).toEqual([true, ['目录.txt', '说明.txt', 'é']]);
  });

  it('are all UTF-8 if those with no flag are valid as such', () => {
    const zip = zipOf([{ name: '目录' }, { name: [0xff], flags: 0x800 }]);
    expect(namesOf(Archive.fromZip(zip, { nameCharset: 'GBK' }))).toEqual(['目录', '\ufffd']);
  });

  it('are decided one by one without nameCharset', () => {
    expect(namesOf(Archive.fromZip(zipOf([{ name: 'é' }, { name: [0x81] }])))).toEqual(['é', 'ü']);
  });
});

describe('a class file', () => {
  const archive = archiveOf('org/Main.class', 'org/.class', 'a.classic');

  it('is listed and found without its extension', () => {
    expect(namesOf(archive)).toEqual(['org/Main', 'org/.class', 'a.classic']);
    expect([archive.has('org/Main'), archive.has('org/Main.class')]).toEqual([true, false]);
  });

  it('cannot be read in any way', async () => {
    const resource = resourceIn(archive, Resource.ROMACCESS);
    expect(resource.length()).toBe(1);
    for (const read of [
      (r) => r.read(),
      (r) => r.read(new Uint8Array(1)),
      (r) => r.readLine(),
      (r) => r.readAllBytes(),
    ]) {
      expect(() => read(resource)).toThrow(IOException);
    }
    await expect(resource.load()).rejects.toThrow(/class file/);
    await expect(collect(resource.readable)).rejects.toThrow(/class file/);
  });
});
