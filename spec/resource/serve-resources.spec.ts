import { ZipException } from 'bytewell';
import { Archive, serveResources } from 'bytewell/resource';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assertSameBytes, collect } from '../support/bytes.js';
import { client, textAt } from './support/client.js';
import { OPENERS, watchedBlob } from './support/reading.js';
import { prose } from './support/samples.js';
import { crc32, zipOf, zipOfFiles } from './support/zip-writer.js';

const FILES = { 'index.html': 'home', 'docs/index.html': 'docs', digits: '0123456789', empty: '', 'a b/é%.txt': 'odd' };
const LONG = prose(700_000);

const get = client(Archive.fromZip(zipOfFiles(FILES)), { index: 'index.html' });
const etag = (await get('/digits')).headers.get('etag');

describe('paths', () => {
  it.each([
    ['/', 'home'],
    ['/docs/?page=1#top', 'docs'],
    ['/a%20b/%C3%A9%25.txt', 'odd'],
    ['/a%20b/e%CC%81%25.txt', 'odd'],
    ['/docs', undefined],
    ['/missing', undefined],
    ['//digits', undefined],
    ['/%E9', undefined],
    ['/%', undefined],
    ['/constructor', undefined],
  ])('%s gives %s', async (path, expected) => expect(await textAt(get, path)).toBe(expected));

  it('that end in a slash need an index', async () => {
    expect(await client(Archive.fromFiles(FILES))('/')).toBeUndefined();
  });

  it.each(['/my app', '/my%20app/'])('stay inside the base %s', async (base) => {
    const from = client(Archive.fromFiles({ a: 'in', '../a': 'out', '/a': 'out', 'x/a': 'deep' }), {
      base,
      index: 'a',
    });
    const inside = ['/my%20app/a', '/my%20app/', '/my%20app/x/'];
    expect(await Promise.all(inside.map((path) => textAt(from, path)))).toEqual(['in', 'in', 'deep']);
    for (const path of ['/a', '/my%20app', '/my%20appa', '/my%20app%2Fa', '/my%20app/../a', '/my%20app/..%2Fa']) {
      expect(await from(path)).toBeUndefined();
    }
  });

  it('never reach a class file, and do reach an unlistable archive', async () => {
    const from = client(Archive.fromFiles({ 'Main.class': 'code', a: 'a' }, { listable: false }));
    expect(await Promise.all(['/Main', '/Main.class', '/a'].map((path) => textAt(from, path)))).toEqual([
      undefined,
      undefined,
      'a',
    ]);
  });

  it('follow the banks as they change', async () => {
    const flash = [];
    const serve = serveResources({ rom: [Archive.fromFiles({ a: 'old' })], flash });
    flash.push(Archive.fromFiles({ a: 'new' }));
    expect(await (await serve(new Request('https://site.test/a'))).text()).toBe('new');
  });
});

describe('headers', () => {
  it.each([
    ['a.html', 'text/html; charset=utf-8'],
    ['a.min.JS', 'text/javascript; charset=utf-8'],
    ['a.wasm', 'application/wasm'],
    ['a.svg', 'image/svg+xml'],
    ['a.flac', 'audio/flac'],
    ['a.m4v', 'video/x-m4v'],
    ['a.mkv', 'video/x-matroska'],
    ['a.m3u8', 'application/vnd.apple.mpegurl'],
    ['a.docx', 'application/vnd.openxmlformats-officedocument.wordprocessingml.document'],
    ['a.xlsx', 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet'],
    ['favicon.ico', 'image/x-icon'],
    ['html', 'application/octet-stream'],
    ['a.html/b', 'application/octet-stream'],
    ['a.constructor', 'application/octet-stream'],
    ['a.txt\r\nx-injected: 1', 'application/octet-stream'],
  ])('of %j have the type %s, and nothing of the name', async (name, type) => {
    const response = await client(Archive.fromFiles({ [name]: 'abc' }))(`/${encodeURIComponent(name)}`);
    const expected = { 'accept-ranges': 'bytes', 'content-length': '3', 'content-type': type, etag: '"3-352441c2"' };
    expect(Object.fromEntries(response.headers)).toEqual(expected);
  });

  it('have an ETag that follows the content alone', async () => {
    const tagOf = async (files) => (await client(Archive.fromFiles(files))('/other')).headers.get('etag');
    expect(await tagOf({ other: FILES.digits })).toBe(etag);
    expect(await tagOf({ other: '0123456798' })).not.toBe(etag);
  });

  it('are the same for HEAD, which reads nothing', async () => {
    const blob = watchedBlob([zipOfFiles(FILES)]);
    const from = client(await Archive.open(blob));
    blob.reads.length = 0;
    const head = await from('/digits', { range: 'bytes=0-1' }, 'HEAD');
    expect([head.status, head.body, blob.reads]).toEqual([200, null, []]);
    expect([...head.headers]).toEqual([...(await from('/digits')).headers]);
  });
});

it.each(['POST', 'PUT', 'DELETE', 'OPTIONS'])('leaves %s to others', async (method) => {
  expect(await get('/digits', {}, method)).toBeUndefined();
});

it.each([
  [{ 'if-none-match': etag }, 304, ''],
  [{ 'if-none-match': `"a,b", W/${etag}`, range: 'bytes=0-1' }, 304, ''],
  [{ 'if-none-match': '*' }, 304, ''],
  [{ 'if-none-match': '"other"' }, 200, FILES.digits],
  [{ 'if-match': etag }, 200, FILES.digits],
  [{ 'if-match': `W/${etag}` }, 412, ''],
  [{ range: 'bytes=2-4' }, 206, '234', 'bytes 2-4/10'],
  [{ range: 'bytes=7-' }, 206, '789', 'bytes 7-9/10'],
  [{ range: 'bytes=-2' }, 206, '89', 'bytes 8-9/10'],
  [{ range: 'bytes=-99' }, 206, FILES.digits, 'bytes 0-9/10'],
  [{ range: `BYTES=9-${'9'.repeat(400)}` }, 206, '9', 'bytes 9-9/10'],
  [{ range: 'bytes=10-' }, 416, '', 'bytes */10'],
  [{ range: 'bytes=-0' }, 416, '', 'bytes */10'],
  ...['bytes=4-2', 'bytes=-', 'bytes=a-b', 'lines=1-2', 'bytes=0-1,4-5'].map((range) => [{ range }, 200, FILES.digits]),
  [{ range: 'bytes=0-0', 'if-range': etag }, 206, '0', 'bytes 0-0/10'],
  ...['"old"', `W/${etag}`, new Date(0).toUTCString()].map((tag) => [
    { range: 'bytes=99-', 'if-range': tag },
    200,
    FILES.digits,
  ]),
])('answers %j with %i', async (headers, status, body, range = null) => {
  const response = await get('/digits', headers);
  expect([response.status, await response.text(), response.headers.get('content-range')]).toEqual([
    status,
    body,
    range,
  ]);
  expect(response.headers.get('etag')).toBe(etag);
  expect(Number(response.headers.get('content-length'))).toBe(body.length);
});

it('serves an empty file, of which there is no range', async () => {
  const responses = await Promise.all(
    [{}, { range: 'bytes=-1' }, { range: 'bytes=0-' }].map((headers) => get('/empty', headers)),
  );
  expect(responses.map(({ status }) => status)).toEqual([200, 200, 416]);
  expect(responses[0].headers.get('content-length')).toBe('0');
});

describe.each(OPENERS)('from an archive %s', (_, open) => {
  it.each([0, 8])('serves any range of a long entry of method %i, whatever maxEntrySize is', async (method) => {
    const from = client(await open(zipOfFiles({ long: LONG }, method), { maxEntrySize: 1 }));
    assertSameBytes(await collect((await from('/long')).body), LONG);
    const place = fc.nat(LONG.length - 1);
    const property = fc.asyncProperty(place, place, async (a, b) => {
      const [first, last] = [Math.min(a, b), Math.max(a, b)];
      const response = await from('/long', { range: `bytes=${first}-${last}` });
      assertSameBytes(await collect(response.body), LONG.subarray(first, last + 1));
    });
    await fc.assert(property, { numRuns: 25 });
  });

  it('fails the call or the body for an entry that cannot be trusted', async () => {
    const damaged = { content: LONG.with(5, 0), crc: crc32(LONG) };
    const entries = [
      { name: 'short', content: 'abc', crc: 1 },
      { name: 'locked', flags: 1 },
      { name: 'deflated', ...damaged },
      { name: 'stored', ...damaged, method: 0 },
    ];
    const from = client(await open(zipOf(entries)));
    await expect(from('/short')).rejects.toThrow(ZipException);
    await expect(from('/locked', {}, 'HEAD')).rejects.toThrow(/encrypted/);
    for (let tries = 0; tries < 2; tries++)
      await expect(from('/deflated', { range: 'bytes=0-9' })).rejects.toThrow(/CRC/);
    await expect(collect((await from('/deflated')).body)).rejects.toThrow(/CRC/);
    await expect(collect((await from('/stored', { range: 'bytes=0-' })).body)).rejects.toThrow(/CRC/);
  });
});

describe('what a range reads', () => {
  async function bytesReadFor(method, ...ranges) {
    const blob = watchedBlob([zipOfFiles({ long: LONG }, method)]);
    const from = client(await Archive.open(blob));
    const counts = [];
    for (const range of ranges) {
      blob.reads.length = 0;
      await (await from('/long', { range })).arrayBuffer();
      counts.push(blob.bytesRead() - 30 - 'long'.length);
    }
    return counts;
  }

  it('is that range alone, and the header, for a stored entry', async () => {
    expect(await bytesReadFor(0, 'bytes=0-9', 'bytes=1000-400999', 'bytes=-7')).toEqual([10, 400_000, 7]);
  });

  it('is all of a deflated entry once, to check it, and then only its start', async () => {
    const blob = watchedBlob([zipOfFiles({ long: prose(3e6) })]);
    const from = client(await Archive.open(blob));
    await from('/long', { range: 'bytes=0-9' });
    expect(blob.bytesRead()).toBeGreaterThan(blob.size);
    blob.reads.length = 0;
    await from('/long', { range: 'bytes=0-9' });
    expect(blob.bytesRead()).toBeLessThan(blob.size / 2);
  });
});

it('refuses bad arguments', async () => {
  expect(() => serveResources([])).toThrow(TypeError);
  expect(() => serveResources({}, { index: true })).toThrow(TypeError);
  for (const base of ['app/', '', 'https://site.test/', '/a?b', '/%']) {
    expect(() => serveResources({}, { base })).toThrow(RangeError);
  }
  await expect(serveResources({})('/digits')).rejects.toThrow(/must be a Request/);
});
