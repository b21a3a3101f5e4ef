// The same traffic in Chromium through a service worker that wraps both messages, and through `fetch(event.request)`.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createSecureServer } from 'node:http2';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { chromiumPath, launchChromium } from '../support/chromium.js';
import { sha256 } from '../support/server.js';
import { TEXT, upstream } from './upstream.js';
import { openPage, withWorkers } from './workers.js';

const FILES = {
  '/v2/site.css': ['text/css', '@import "colours.css";'],
  '/v2/main.js': ['text/javascript', 'import "./part.js";'],
  '/v2/part.js': ['text/javascript', ''],
};

/** What the server has got since the last action. */
let received = [];

const listener = withWorkers(async (request, response) => {
  const [path] = request.url.split('?');
  if (path === '/favicon.ico') response.writeHead(404).end();
  else if (FILES[`/v2${path}`]) response.writeHead(302, { location: `/v2${path}` }).end();
  else if (FILES[path])
    response.writeHead(200, { 'content-type': FILES[path][0], 'cache-control': 'no-store' }).end(FILES[path][1]);
  else await upstream(request, response, (got) => received.push(got));
});

function createTlsServer() {
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -keyout -';
  const pem = execFileSync('openssl', request.split(' '), { stdio: 'pipe' });
  return createSecureServer({ key: pem, cert: pem }, listener);
}

// These run in the page.

async function call([url, { bytes, ...init } = {} as never]) {
  const response = await fetch(url, { ...init, ...(bytes && { body: new Uint8Array(bytes).fill(200) }) });
  const { status, statusText, type, redirected } = response;
  // The length of a decoded body is no longer known.
  const coded = url.includes('coding=') ? ['content-encoding', 'content-length'] : [];
  const ignored = ['date', 'x-got', 'connection', 'keep-alive', 'transfer-encoding', ...coded];
  const headers = [...response.headers].filter(([name]) => !ignored.includes(name));
  const text = await response.text();
  return {
    status,
    statusText,
    opaque: type.startsWith('opaque'),
    redirected,
    headers: Object.fromEntries(headers),
    length: text.length,
  };
}

function load([tag, properties]) {
  const element = Object.assign(document.createElement(tag), properties);
  return new Promise((resolve) => {
    element.onload = element.onerror = ({ type }) => resolve(type);
    document.body.append(element);
  });
}

function submit([action, method]) {
  document.body.innerHTML = `<form method=${method} action="${action}"><input name=a value=1></form>`;
  document.forms[0].submit();
}

describe.skipIf(!chromiumPath).each([
  ['HTTP/1', 'http', () => createServer(listener)],
  ['HTTP/2', 'https', createTlsServer],
])('over %s', (protocol, scheme, create) => {
  let browser, server, origin, otherSite;
  const pages = {};

  beforeAll(async () => {
    server = create().listen(0, '127.0.0.1');
    await once(server, 'listening');
    [origin, otherSite] = ['127.0.0.1', 'localhost'].map((host) => `${scheme}://${host}:${server.address().port}`);
    browser = await launchChromium(['--ignore-certificate-errors', '--host-resolver-rules=MAP localhost 127.0.0.1']);
    for (const worker of ['plain', 'wrapping']) {
      pages[worker] = await openPage(browser, origin, worker);
      await pages[worker].evaluate(() =>
        ['lax', 'strict'].map((site) => (document.cookie = `${site}=1; SameSite=${site}`)),
      );
    }
  });

  afterAll(async () => {
    await browser.close();
    server.close();
  });

  /** What the page saw of `action`, and what the server got. */
  async function through(worker, action) {
    received = [];
    const seen = await action(pages[worker]);
    // A difference, with its own test below.
    const isHint = ([name]) => name.startsWith('sec-ch-');
    const comparable = (got) => ({
      ...got,
      headers: Object.fromEntries(Object.entries(got.headers).filter((header) => !isHint(header))),
    });
    return { seen, received: received.map(comparable) };
  }

  async function compare(action, expected) {
    const reference = await through('plain', action);
    expect(reference).toMatchObject(expected);
    expect(await through('wrapping', action)).toEqual(reference);
  }

  const calling =
    (url, init = undefined) =>
    (page) =>
      page.evaluate(call, [url.replace('OTHER', otherSite), init]);
  const whole = { seen: { length: TEXT.length } };
  const post = { method: 'POST', bytes: 50_000 };

  it.each([
    ['GET', '/text', {}, whole],
    ['HEAD', '/text', { method: 'HEAD' }, { seen: { headers: { 'content-length': `${TEXT.length}` } } }],
    ...['POST', 'PUT', 'PATCH', 'DELETE'].map((method) => [method, '/text', { ...post, method }, whole]),
    ['a POST of 300 kB', '/text', { ...post, bytes: 3e5 }, whole],
    ['a POST of nothing', '/text', { method: 'POST' }, whole],
    ['text with a header', '/text', { method: 'POST', body: 'é', headers: { 'x-a': '1' } }, whole],
    ...[
      { keepalive: true },
      { mode: 'no-cors' },
      { credentials: 'omit' },
      { cache: 'reload' },
      { referrerPolicy: 'no-referrer' },
    ].map((init) => [JSON.stringify(init), '/text', { ...post, ...init }, whole]),
    ...[201, 204, 205, 304, 404, 500, 599].map((status) => [
      status,
      `/text?status=${status}`,
      {},
      { seen: { status } },
    ]),
    ...['gzip', 'deflate', 'br', 'zstd', 'gzip,br', 'utf-8'].map((coding) => [
      coding,
      `/text?coding=${coding}`,
      {},
      whole,
    ]),
    ['a range', '/text', { headers: { range: 'bytes=2-5' } }, { seen: { status: 206, length: 4 } }],
    ['a redirect that is not followed', '/moved?status=302', { redirect: 'manual' }, { seen: { opaque: true } }],
    ['another origin', 'OTHER/text?cors&coding=gzip', post, whole],
    ['another origin, without CORS', 'OTHER/text', { mode: 'no-cors' }, { seen: { opaque: true } }],
    ['headers beyond ASCII', '/latin1', { headers: { 'x-name': 'é' } }, whole],
    ['cookies', '/cookies', {}, { received: [{ headers: { cookie: 'lax=1; strict=1' } }] }],
  ])('%s goes as through fetch(event.request)', (_, url, init, expected) => compare(calling(url, init), expected));

  it.runIf(protocol === 'HTTP/1').each([
    ['a status over 599', '/text?status=999', { seen: { status: 999 } }],
    ['a reason beyond ASCII', '/text?status=404&reason=Non%20trouv%C3%A9', { seen: { status: 404 } }],
  ])('so does %s', (_, url, expected) => compare(calling(url), expected));

  it.each([
    ['<audio>', ['audio', { src: '/text' }], { headers: { range: 'bytes=0-' } }],
    ['<img>', ['img', { src: '/text' }], { url: '/text' }],
    ['a redirected style sheet', ['link', { rel: 'stylesheet', href: '/site.css' }], { url: '/v2/colours.css' }],
  ])('so does %s', (_, element, got) => compare((page) => page.evaluate(load, element), { received: [got] }));

  it('so does a redirected module, which is cached too', async () => {
    await compare((page) => page.evaluate(load, ['script', { type: 'module', src: '/main.js' }]), { seen: 'load' });
    await expect
      .poll(() => pages.wrapping.evaluate(async () => (await fetch('/cached')).text()), { timeout: 30_000 })
      .toBe(FILES['/v2/main.js'][1]);
  });

  it.each([
    ['GET', 'this', '/text'],
    ['POST', 'this', '/text'],
    ['POST', 'this', '/moved?status=307'],
    ['GET', 'another', '/text'],
    ['POST', 'another', '/text'],
  ])('so does a form with %s from %s site to %s', async (method, site, path) => {
    const navigate = async (page) => {
      await page.goto(site === 'this' ? origin : otherSite);
      await Promise.all([page.waitForURL(/text/), page.evaluate(submit, [origin + path, method])]);
      const landed = page.url();
      await page.goto(origin);
      return landed;
    };
    await compare(navigate, { seen: expect.stringContaining(`${origin}/text`) });
  });

  it.each(['/text', '/site.css'])(
    'a header that the worker sets on the answer to %s reaches the page',
    async (path) => {
      const [{ seen: plain }, { seen }] = [
        await through('plain', calling(path)),
        await through('wrapping', calling(`${path}?mark`)),
      ];
      expect([seen.headers['x-wrapped'], seen.length]).toEqual(['yes', plain.length]);
    },
  );

  it('a navigation takes a header, and shows a mode that another request can have', async () => {
    const { received } = await through('wrapping', (page) => page.goto(`${origin}/text?mark`));
    await pages.wrapping.goto(origin);
    expect(received[0].headers['x-mode']).toBe('same-origin');
  });

  // Each of the rest is a difference, and has its line in the manual.

  it.each([302, 303, 307, 308])('a %i is followed alike, but the page is not told', async (status) => {
    const action = calling(`/moved?status=${status}`, post);
    const [reference, wrapped] = [await through('plain', action), await through('wrapping', action)];
    expect(reference.received[1].hash).toBe(sha256(new Uint8Array(status < 307 ? 0 : post.bytes).fill(200)));
    expect(wrapped).toEqual({ ...reference, seen: { ...reference.seen, redirected: false } });
  });

  it('an answer from another origin loses its type, and its length, since it may hide a coding', async () => {
    const look = (url) => fetch(url).then(({ type, headers }) => [type, headers.has('content-length')]);
    const seenThrough = (worker) => pages[worker].evaluate(look, `${otherSite}/text?cors&coding=gzip`);
    expect([await seenThrough('plain'), await seenThrough('wrapping')]).toEqual([
      ['cors', true],
      ['basic', false],
    ]);
  });

  it("a script's request with a body loses its client hints", async () => {
    const hintOf = async (worker, init) => (
      await through(worker, calling('/text', init)),
      'sec-ch-ua' in received[0].headers
    );
    expect([await hintOf('plain', post), await hintOf('wrapping', {}), await hintOf('wrapping', post)]).toEqual([
      true,
      true,
      false,
    ]);
  });

  it('with a cacheLimit, a redirected style sheet imports from where it was asked for', async () => {
    const element = ['link', { rel: 'stylesheet', href: '/site.css?limit=99' }];
    const { received } = await through('wrapping', (page) => page.evaluate(load, element));
    expect(received).toMatchObject([{ url: '/colours.css' }]);
  });
});
