import { Archive, serveResources } from 'bytewell/resource';
import { deflateSync, gunzipSync } from 'fflate/browser';
import { describe, expect, it, vi } from 'vitest';
import { assertSameBytes, collect, fromHex, join, pattern, utf8 } from '../support/bytes.js';
import { client, textAt } from './support/client.js';
import { OPENERS, watchedBlob } from './support/reading.js';
import { prose } from './support/samples.js';
import { zipOf, zipOfFiles } from './support/zip-writer.js';

const NAMES = ['index.html', 'about.html', 'about.txt', 'docs/index.html', 'docs.html', 'é/index.html', 'assets/a.js'];
const SITE = Archive.fromZip(
  zipOfFiles(
    Object.fromEntries([
      ['secret', 'secret'],
      ['distant', 'distant'],
      ...NAMES.map((name) => [`./dist/${name}`, name]),
    ]),
  ),
);
const site = (options) => client(SITE, { root: 'dist', index: 'index.html', ...options });
const PAGE = { accept: 'text/html,application/xhtml+xml,*/*;q=0.8' };

describe('root', () => {
  it.each(['dist', 'dist/', '/dist', './dist/', 'dist\\'])('%s stands at the base', async (root) => {
    const get = site({ root, base: '/app/' });
    expect([await textAt(get, '/app/'), await textAt(get, '/app/assets/a.js')]).toEqual(['index.html', 'assets/a.js']);
  });

  it.each(['/secret', '/ant', '/..%2Fsecret', '/..%5Csecret', '//secret', '/dist/about.html'])(
    'hides %s',
    async (path) => {
      expect(await site()(path)).toBeUndefined();
    },
  );
});

it('serves an entry whose name starts with a slash', async () => {
  const get = client(Archive.fromFiles({ '/001.jpg': 'photo' }));
  expect([await textAt(get, '/001.jpg'), await textAt(get, '//001.jpg')]).toEqual(['photo', 'photo']);
});

it('takes a symbolic link for a missing name, if a system that has links says that it is one', async () => {
  const attributes = 0o120777 * 0x10000;
  const get = client(
    Archive.fromZip(zipOf([3, 19, 0].map((host) => ({ name: `${host}`, content: 'x', host, attributes })))),
  );
  expect(await Promise.all(['/3', '/19', '/0'].map((path) => textAt(get, path)))).toEqual([undefined, undefined, 'x']);
});

describe('redirect', () => {
  it.each([
    ['/', '/docs?a=1&b=%20', '/docs/?a=1&b=%20'],
    ['/', '/%C3%A9', '/%C3%A9/'],
    ['/app/', '/app?a', '/app/?a'],
  ])('under %s sends %s to %s', async (base, path, location) => {
    const response = await site({ base, redirect: true, extensions: ['html'] })(path);
    expect([response.status, response.headers.get('location')]).toEqual([308, location]);
  });

  it('is off by default, and needs an index', async () => {
    expect(await site()('/docs')).toBeUndefined();
    expect(await site({ redirect: true })('/assets')).toBeUndefined();
  });

  it('never names another host', async () => {
    const get = client(Archive.fromFiles({ '/other.test/index.html': '' }), { redirect: true, index: 'index.html' });
    expect(await get('//other.test')).toBeUndefined();
  });
});

it('tries the extensions in turn, for a name that is missing', async () => {
  const get = site({ extensions: ['htm', '.txt', 'html'] });
  const paths = ['/about', '/docs', '/about.html', '/about/'];
  expect(await Promise.all(paths.map((path) => textAt(get, path)))).toEqual([
    'about.txt',
    'docs.html',
    'about.html',
    undefined,
  ]);
  expect((await get('/docs')).headers.get('content-type')).toBe('text/html; charset=utf-8');
});

describe('fallback', () => {
  const get = site({ base: '/app/', fallback: 'index.html' });

  it.each(['/app/users/7', '/app/users/', '/app/users/a.b'])('is the page at %s', async (path) => {
    const response = await get(path, PAGE);
    expect([response.status, response.headers.get('vary'), await response.text()]).toEqual([
      200,
      'Accept',
      'index.html',
    ]);
  });

  it('does not hide a file', async () => expect(await textAt(get, '/app/about.txt', PAGE)).toBe('about.txt'));

  it.each(['*/*', 'text/*', 'image/png', 'text/html;q=0', 'text/htmlx', ''])(
    'is not given to Accept: %s',
    async (accept) => {
      expect(await get('/app/missing.js', { accept })).toBeUndefined();
    },
  );

  it.each(['/elsewhere', '/app', '/app/%', '/app/..%2Fa'])('is not given at %s', async (path) => {
    expect(await get(path, PAGE)).toBeUndefined();
  });
});

describe('headers', () => {
  it('are on every answer, and none is left over from the last', async () => {
    const get = site({ redirect: true, headers: { 'Cache-Control': 'no-cache' } });
    const asked = [{ range: 'bytes=0-0' }, { range: 'bytes=99-' }, { 'if-none-match': '*' }, { 'if-match': '"x"' }, {}];
    const responses = [await get('/docs')];
    for (const headers of asked) responses.push(await get('/', headers));
    expect(responses.map(({ status }) => status)).toEqual([308, 206, 416, 304, 412, 200]);
    for (const { headers } of responses) expect(headers.get('cache-control')).toBe('no-cache');
    expect(responses.at(-1).headers.has('content-range')).toBe(false);
  });

  it('come from a function of the whole name of the entry that is served', async () => {
    const headers = vi.fn((name) => (name.endsWith('.js') ? [['content-type', 'text/plain']] : undefined));
    const get = site({ headers, fallback: 'index.html' });
    expect((await get('/assets/a.js')).headers.get('content-type')).toBe('text/plain');
    expect((await get('/missing', PAGE)).headers.get('content-type')).toBe('text/html; charset=utf-8');
    expect(headers.mock.calls).toEqual([['dist/assets/a.js'], ['dist/index.html']]);
  });

  it('that are undefined are left out', async () => {
    const { headers } = await site({ headers: () => ({ 'content-type': undefined, age: undefined, a: 'b' }) })('/');
    expect(['content-type', 'age', 'a'].map((name) => headers.get(name))).toEqual([
      'text/html; charset=utf-8',
      null,
      'b',
    ]);
  });

  it('cannot misstate the body, and add to Vary', async () => {
    const get = site({ gzip: true, headers: { 'content-length': '1', vary: 'Origin' } });
    const { headers } = await get('/');
    expect([headers.get('content-length'), headers.get('vary')]).toEqual(['10', 'Origin, Accept-Encoding']);
  });

  it.each([
    ['"v1"', [304, 200, 206]],
    ['W/"v1"', [304, 412, 200]],
  ])('give the ETag %s that conditions are held against', async (etag, statuses) => {
    const get = site({ headers: { etag } });
    const asked = [{ 'if-none-match': '"v1"' }, { 'if-match': etag }, { 'if-range': etag, range: 'bytes=0-0' }];
    expect(await Promise.all(asked.map(async (headers) => (await get('/', headers)).status))).toEqual(statuses);
  });

  it('are refused as a promise', () => expect(site({ headers: async () => ({}) })('/')).rejects.toThrow(TypeError));
});

describe('a text file', () => {
  it.each([
    ['a.html', '<!doctype html><meta charset=windows-1252>', 'windows-1252'],
    ['a.html', `<META\nCHARSET = 'Shift_JIS'/>`, 'shift_jis'],
    ['a.html', '<meta content="text/html; charset=ISO-8859-2" http-equiv="Content-Type">', 'iso-8859-2'],
    ['a.html', `<!--${' '.repeat(2000)}--><meta name=a content=">"><meta charset="koi8-r">`, 'koi8-r'],
    ['a.html', '<?xml version="1.0" encoding="EUC-JP"?><html>', 'euc-jp'],
    ['a.html', '<!-- <meta charset=koi8-r> --><script>"<meta charset=gbk>"</script>', 'utf-8'],
    ['a.html', '<meta name=description content="charset=koi8-r"><a title="<meta charset=gbk>">', 'utf-8'],
    ['a.html', '<meta charset=utf-16><meta charset="martian"><meta charset="\r\nx: y">', 'utf-8'],
    ['a.html', '\ufeff<meta charset=koi8-r>', 'utf-8'],
    ['a.css', '@charset "ISO-8859-15";', 'iso-8859-15'],
    ['a.xml', `<?xml version='1.0' encoding='windows-1251'?>`, 'windows-1251'],
    ['a.txt', '<meta charset=koi8-r>', 'utf-8'],
    ['a.csv', fromHex('fffe 4100'), 'utf-16le'],
  ])('%s that starts with %j is served in %s, whichever request comes first', async (name, start, charset) => {
    const content = join([typeof start === 'string' ? utf8(start) : start, prose(5000)]);
    for (const method of [0, 8]) {
      for (const request of [
        [{}],
        [{}, 'HEAD'],
        [{ range: 'bytes=0-0' }],
        [{ range: 'bytes=9-' }],
        [{ 'accept-encoding': 'gzip' }],
      ]) {
        const get = client(Archive.fromZip(zipOfFiles({ [name]: content }, method)), { gzip: true });
        expect((await get(`/${name}`, ...request)).headers.get('content-type').split('; ')[1]).toBe(
          `charset=${charset}`,
        );
      }
    }
  });
});

describe.each(OPENERS)('gzip from an archive %s', (_, open) => {
  const GZIP = { 'accept-encoding': 'gzip, deflate, br' };
  const FILES = { empty: utf8(''), short: prose(3000), long: join([pattern(600_000), prose(2e6)]) };
  const ZIP = zipOfFiles(FILES);

  it.each(Object.keys(FILES))('is the %s entry as it lies, in a frame', async (name) => {
    const get = client(await open(ZIP), { gzip: true });
    const response = await get(`/${name}`, GZIP);
    const body = await collect(response.body);
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'content-encoding': 'gzip',
      'content-length': `${body.length}`,
      vary: 'Accept-Encoding',
    });
    assertSameBytes(body.subarray(10, -8), deflateSync(FILES[name]));
    assertSameBytes(await collect(new Blob([body]).stream().pipeThrough(new DecompressionStream('gzip'))), FILES[name]);
    expect([...(await get(`/${name}`, GZIP, 'HEAD')).headers]).toEqual([...response.headers]);
  });

  it.each([
    ['GZIP;q=0.5', true],
    ['*', true],
    ['x-gzip', true],
    ['', false],
    ['br', false],
    ['gzip;q=0, *', false],
    ['gzip; q=0.5, identity', false],
  ])('answers Accept-Encoding: %s with gzip: %s', async (accepted, expected) => {
    const { headers } = await client(await open(ZIP), { gzip: true })('/short', { 'accept-encoding': accepted });
    expect([headers.has('content-encoding'), headers.get('vary')]).toEqual([expected, 'Accept-Encoding']);
  });

  it('has an ETag of its own, and a range is of plain bytes', async () => {
    const get = client(await open(ZIP), { gzip: true });
    const [plain, gzip] = [await get('/short'), await get('/short', GZIP)].map(({ headers }) => headers.get('etag'));
    const statusOf = async (headers) => (await get('/short', headers)).status;
    expect([await statusOf({ ...GZIP, 'if-none-match': gzip }), await statusOf({ 'if-none-match': gzip })]).toEqual([
      304, 200,
    ]);
    const range = await get('/short', { ...GZIP, range: 'bytes=5-9', 'if-range': plain });
    assertSameBytes(await collect(range.body), FILES.short.subarray(5, 10));
    expect(await statusOf({ ...GZIP, range: 'bytes=5-9', 'if-range': gzip })).toBe(200);
  });

  it.each([
    ['is off', {}, { gzip: false }],
    ['would be of a stored entry', { method: 0 }],
    ['would be of Deflate64', { method: 9, data: fromHex('01 0100 feff 78') }],
    ['would have bytes after its last block', { data: fromHex('01 0100 feff 78 00') }],
    ['would be on top of an encoding that is given', {}, { headers: { 'content-encoding': 'br' } }],
  ])('is not sent if it %s', async (_, fields, options) => {
    const get = client(await open(zipOf([{ name: 'a', content: 'x', ...fields }])), { gzip: true, ...options });
    expect(await textAt(get, '/a', GZIP)).toBe('x');
  });

  it('is not sent if a long entry has bytes after its last block', async () => {
    const data = join([deflateSync(FILES.long, { level: 0 }), [0]]);
    const get = client(await open(zipOf([{ name: 'a', content: FILES.long, data }])), { gzip: true });
    assertSameBytes(await collect((await get('/a', GZIP)).body), FILES.long);
  });
});

it('checks an entry once for all the requests that take it as gzip', async () => {
  const content = prose(300_000);
  const blob = watchedBlob([zipOfFiles({ a: content })]);
  const get = client(await Archive.open(blob), { gzip: true });
  const fetchIt = async () => gunzipSync(await collect((await get('/a', { 'accept-encoding': 'gzip' })).body));
  for (const fetched of [...(await Promise.all([fetchIt(), fetchIt()])), await fetchIt()])
    assertSameBytes(fetched, content);
  expect(Math.round(blob.bytesRead() / blob.size)).toBe(4);
});

it.each([
  [{ root: 1 }, TypeError],
  [{ redirect: 'yes' }, TypeError],
  [{ extensions: 'html' }, TypeError],
  [{ extensions: [''] }, RangeError],
  [{ fallback: true }, TypeError],
  [{ fallback: '/' }, RangeError],
  [{ headers: 'cache-control: no-cache' }, TypeError],
  [{ headers: { 'no name': '' } }, TypeError],
  [{ gzip: 1 }, TypeError],
])('refuses the options %j', (options, type) => expect(() => serveResources({}, options)).toThrow(type));
