import { IOException, LimitExceededException, ZipException } from 'bytewell';
import { Archive } from 'bytewell/resource';
import { describe, expect, it } from 'vitest';
import { detach, join, pattern, split, streamOf, utf8 } from '../support/bytes.js';
import { failureOf, namesOf, OPENERS, resourceIn, textIn } from './support/reading.js';
import { extraField, zipOf, zipOfFiles } from './support/zip-writer.js';

const ENTRIES = [
  { name: 'a.txt', content: 'deflated' },
  { name: 'dir/' },
  { name: 'dir/b.txt', content: 'stored', method: 0 },
];
const ZIP = zipOf(ENTRIES);
const INNER = zipOfFiles({ 'inner.txt': 'inner' });
const SCRIPT = utf8('#!/bin/sh\nexec java -jar "$0" "$@"\n');
const SPLIT_MARK = utf8('PK\x07\x08');
const each = (fields) => ENTRIES.map((entry) => ({ ...entry, ...fields }));

describe.each(OPENERS)('a ZIP file %s', (_, open) => {
  it.each([
    ['nothing special', ZIP],
    ['the longest comment', zipOf(ENTRIES, { comment: 'x'.repeat(0xffff) })],
    ['a comment that looks like an end record', zipOf(ENTRIES, { comment: `PK\x05\x06${'x'.repeat(30)}` })],
    ['an empty archive for a comment', zipOf(ENTRIES, { comment: zipOf([]) })],
    ['an archive for a comment', zipOf(ENTRIES, { comment: INNER })],
    ['padding after it', join([ZIP, new Uint8Array(10_240)])],
    ['megabytes after it', join([ZIP, pattern(3e6)])],
    ['a script before it', join([SCRIPT, ZIP])],
    ['a script before it that the offsets count', join([SCRIPT, zipOf(ENTRIES, { start: SCRIPT.length })])],
    ['a program before it that knows the signatures', join([utf8('MZ PK\x05\x06 PK\x03\x04'), pattern(999), ZIP])],
    ['another archive before it', join([INNER, ZIP])],
    [
      'the mark of a split archive, and one part',
      join([SPLIT_MARK, zipOf(ENTRIES, { start: 4, comment: 'x'.repeat(0xffff) })]),
    ],
    ['a signature after its directory', zipOf(ENTRIES, { signature: pattern(64) })],
    ['extra data before its directory', zipOf(ENTRIES, { before: utf8('PK\x06\x08\x03\0\0\0abc') })],
    ['Zip64 end records', zipOf(ENTRIES, { zip64: true })],
    ['Zip64 end records and a prefix', join([SCRIPT, zipOf(ENTRIES, { zip64: true })])],
    ['all its numbers in Zip64 fields', zipOf(each({ wide: ['size', 'compressedSize', 'offset'] }))],
    ['the offset alone in a second extra field', zipOf(each({ wide: ['offset'], extra: extraField(0xcafe, []) }))],
    ['data descriptors', zipOf(each({ descriptor: true }))],
    ['longer extra fields in its local headers', zipOf(each({ localExtra: extraField(0x5455, pattern(9)) }))],
  ])('opens with %s', async (_, zip) => {
    const archive = await open(zip);
    expect(namesOf(archive)).toEqual(['a.txt', 'dir/b.txt']);
    expect([await textIn(archive, 'a.txt'), await textIn(archive, 'dir/b.txt')]).toEqual(['deflated', 'stored']);
  });

  it('is found wherever its end record lies in the windows of the search', async () => {
    for (let after = 995; after < 1030; after++) {
      expect((await open(join([ZIP, new Uint8Array(after)]))).has('a.txt')).toBe(true);
    }
  });

  it('may be empty, with or without a prefix', async () => {
    for (const zip of [zipOf([]), zipOf([], { zip64: true }), join([SCRIPT, zipOf([])])]) {
      expect((await open(zip)).has('')).toBe(false);
    }
  });

  it('is not mistaken for a ZIP file that is stored in it', async () => {
    expect(namesOf(await open(zipOfFiles({ 'inner.zip': INNER }, 0)))).toEqual(['inner.zip']);
  });

  it.each([
    ['stored', [], { content: INNER }],
    ['stored with a descriptor', [], { content: INNER, descriptor: true }],
    ['stored behind other bytes', [], { content: join([pattern(99), INNER]) }],
    ['stored, and empty', [], { content: zipOf([]) }],
    ['stored in a self-extractor', SCRIPT, { content: INNER }],
  ])('is refused wherever it is cut, even after a ZIP file that is %s', async (_, prefix, inner) => {
    const entries = [...ENTRIES, { name: 'inner.zip', method: 0, ...inner }];
    const zip = join([prefix, zipOf(entries, { comment: 'note' })]);
    for (let length = prefix.length + 4; length < zip.length; length++) {
      const error = await failureOf(() => open(zip.slice(0, length)));
      expect(error).toBeInstanceOf(ZipException);
      if (prefix.length === 0) expect(error.message).toContain('truncated');
    }
  });

  it.each([
    ['is empty', new Uint8Array(0), /empty.*not a ZIP/],
    ['is a page', utf8('<!doctype html><title>Not found</title>'), /not a ZIP archive: it starts with 3c 21 64 6f/],
    ['is noise', pattern(200_000), /not a ZIP/],
    ['has lost its start', ZIP.slice(10), /damaged: there is no directory/],
    ['states too few entries', zipOf(ENTRIES, { count: 2 }), /damaged.*3 entries.*states 2/],
    ['states too many entries', zipOf(ENTRIES, { count: 9, zip64: true }), /damaged.*3 entries.*states 9/],
    ['is the last part of a split archive', zipOf(ENTRIES, { disk: 2 }), /part 3 of a split archive/],
    ['is a last part with no directory', zipOf(ENTRIES, { disk: 2 }).slice(-30), /part 3 of a split archive/],
    ['is a first part that holds a ZIP file', join([SPLIT_MARK, ZIP.slice(0, 50), INNER]), /part 1 of a split archive/],
    ['is a middle part', pattern(65_536), /part of a split one/],
    ['has an encrypted directory', zipOf(ENTRIES, { zip64: true, version: 62, before: pattern(99) }), /is encrypted/],
    ['has noise for a directory', zipOf(ENTRIES, { zip64: true, before: pattern(99) }), /damaged/],
    ['is all signatures', utf8('PK\x05\x06'.repeat(100_000)), /damaged/],
  ])('is refused if it %s', async (_, bytes, message) => {
    const error = await failureOf(() => open(bytes));
    expect(error).toBeInstanceOf(ZipException);
    expect(error.message).toMatch(message);
  });

  it('is held to maxEntries, whatever count it states', async () => {
    expect((await open(ZIP, { maxEntries: 3 })).has('a.txt')).toBe(true);
    for (const zip of [ZIP, zipOf(ENTRIES, { count: 1 })]) {
      const error = await failureOf(() => open(zip, { maxEntries: 2 }));
      expect([error.constructor, error.limit]).toEqual([LimitExceededException, 2]);
    }
    expect((await failureOf(() => open(zipOf(ENTRIES, { count: 1_000_001, zip64: true })))).limit).toBe(1_000_000);
  });

  it.each([
    [{ listable: 'no' }, TypeError],
    [{ nameCharset: 437 }, TypeError],
    [{ nameCharset: 'martian' }, IOException],
    [{ maxSize: '1' }, TypeError],
    [{ maxEntries: -1 }, RangeError],
    [{ maxEntrySize: 1.5 }, RangeError],
    [null, TypeError],
  ])('refuses the options %j', (options, type) => expect(open(ZIP, options)).rejects.toThrow(type));
});

describe('Archive.fromZip', () => {
  it('takes any view or buffer', async () => {
    const padded = join([pattern(8), ZIP, INNER]);
    for (const bytes of [new DataView(padded.buffer, 8, ZIP.length), ZIP.slice().buffer, [...ZIP]]) {
      expect(await textIn(Archive.fromZip(bytes), 'a.txt')).toBe('deflated');
    }
  });

  it('reads names and lines from resizable memory', () => {
    const zip = zipOfFiles({ 'é.txt': 'ü\nö\n' }, 0);
    const memory = new Uint8Array(new ArrayBuffer(zip.length, { maxByteLength: 9999 }));
    memory.set(zip);
    expect([...resourceIn(Archive.fromZip(memory), 'é.txt').lines()]).toEqual(['ü', 'ö']);
  });

  it('says so when its memory has been transferred', () => {
    const zip = ZIP.slice();
    const archive = Archive.fromZip(zip);
    const resource = resourceIn(archive, 'a.txt');
    detach(zip);
    expect(() => resource.read()).toThrow(/bytes of the archive have gone/);
    expect(() => archive.has('a.txt')).toThrow(/bytes of the archive have gone/);
  });

  it('points a Blob to open', () => {
    expect(() => Archive.fromZip(new Blob([ZIP]))).toThrow(/Archive.open/);
    expect(() => Archive.fromZip('a.zip')).toThrow(TypeError);
    expect(() => new Archive(ZIP)).toThrow(/fromZip/);
  });
});

describe('Archive.open', () => {
  it('reads a Response or a stream into memory, where the synchronous reads work at once', async () => {
    for (const source of [new Response(ZIP), streamOf(split(ZIP, 7)), ZIP]) {
      expect(resourceIn(await Archive.open(source), 'a.txt').readLine()).toBe('deflated');
    }
  });

  it('stops an endless source at maxSize, and lets go of it', async () => {
    let [sent, cancelled] = [0, false];
    const endless = new ReadableStream({
      pull: (controller) => ((sent += 1000), controller.enqueue(new Uint8Array(1000))),
      cancel: () => void (cancelled = true),
    });
    const error = await failureOf(() => Archive.open(new Response(endless), { maxSize: 100_000 }));
    expect([error.constructor, error.limit, cancelled]).toEqual([LimitExceededException, 100_000, true]);
    expect(sent).toBeLessThan(110_000);
  });

  it('takes just maxSize bytes, and any Blob', async () => {
    const zip = zipOfFiles({ a: pattern(200_000) }, 0);
    for (const source of [() => zip, () => streamOf(split(zip, 7000))]) {
      await resourceIn(await Archive.open(source(), { maxSize: zip.length }), 'a').load();
      await expect(Archive.open(source(), { maxSize: zip.length - 1 })).rejects.toThrow(/maxSize/);
    }
    expect((await Archive.open(new Blob([zip]), { maxSize: 1 })).has('a')).toBe(true);
  });

  it('copies bytes', async () => {
    const zip = ZIP.slice();
    const opening = Archive.open(zip);
    zip.fill(0);
    expect(await textIn(await opening, 'a.txt')).toBe('deflated');
  });

  it('names the status of a Response that is not ok, and lets go of its body', async () => {
    let cancelled = false;
    const body = streamOf([ZIP], { cancel: () => void (cancelled = true) });
    const error = await failureOf(() => Archive.open(new Response(body, { status: 404, statusText: 'Not Found' })));
    expect([error.constructor, cancelled]).toEqual([IOException, true]);
    expect(error.message).toContain('404 Not Found');
  });

  it("rejects with a failed source's own error, and refuses what is no source", async () => {
    const broken = new Error('broken');
    await expect(Archive.open(streamOf([ZIP, broken]))).rejects.toBe(broken);
    for (const place of ['a.zip', new URL('https://site.test/a.zip')]) {
      const error = await failureOf(() => Archive.open(place));
      expect([error.constructor, error.message]).toEqual([TypeError, expect.stringContaining('fetch(url)')]);
    }
    await expect(Archive.open(7)).rejects.toThrow(TypeError);
  });
});

describe('Archive.fromFiles', () => {
  it('copies text and bytes', async () => {
    const bytes = utf8('bytes');
    const archive = Archive.fromFiles({ text: 'é', bytes, numbers: [65], empty: '' });
    bytes.fill(0);
    const contents = await Promise.all(namesOf(archive).map((name) => textIn(archive, name)));
    expect(contents).toEqual(['é', 'bytes', 'A', '']);
  });

  it('keeps the order of a Map', () => {
    expect(namesOf(Archive.fromFiles(new Map(['10', '2'].map((name) => [name, '']))))).toEqual(['10', '2']);
  });

  it.each([
    [null, TypeError],
    ['a.txt', TypeError],
    [ZIP, TypeError],
    [new Blob([]), TypeError],
    [['a.txt'], TypeError],
    [{ a: 1 }, TypeError],
    [{ '': 'x' }, RangeError],
    [{ 'dir/': 'x' }, RangeError],
  ])('refuses bad files (%#)', (files, type) => expect(() => Archive.fromFiles(files)).toThrow(type));

  it('is held to the limits', () => {
    expect(() => Archive.fromFiles({ a: '', b: '' }, { maxEntries: 1 })).toThrow(LimitExceededException);
    const archive = Archive.fromFiles({ a: 'abc' }, { maxEntrySize: 2 });
    expect(() => resourceIn(archive, 'a').read()).toThrow(LimitExceededException);
  });
});
