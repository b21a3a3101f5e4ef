// The same traffic through a gateway made of the wrappers and through Hono's proxy(), over HTTP/1 and HTTP/2.
import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import { buffer } from 'node:stream/consumers';
import { createAdaptorServer } from '@hono/node-server';
import { ContentCachingRequestWrapper, ContentCachingResponseWrapper } from 'bytewell/http';
import { Hono } from 'hono';
import { proxy } from 'hono/proxy';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { pattern } from '../support/bytes.js';
import { sha256 } from '../support/server.js';
import { encodeAs, TEXT, upstream } from './upstream.js';

const UPLOAD = pattern(200_000);
const servers = [];
const ports = {};
let origin;

async function start(server) {
  servers.push(server.listen(0, '127.0.0.1'));
  await once(server, 'listening');
  return server.address().port;
}

const GATEWAYS = {
  async wrappers(request, url, options) {
    const wrapper = new ContentCachingRequestWrapper(request);
    return new ContentCachingResponseWrapper(await fetch(await wrapper.toRequest({ url, ...options }))).toResponse();
  },
  streaming: (request, url, options) =>
    GATEWAYS.wrappers(request, url, { stream: true, redirect: 'follow', ...options }),
  hono: (request, url, options) => proxy(url, { raw: request, ...options }),
};

beforeAll(async () => {
  origin = `http://127.0.0.1:${await start(http.createServer(upstream))}`;
  const app = new Hono().onError((error, c) => c.text(error.message, 500));
  app.all('*', ({ req }) => {
    const { pathname, search } = new URL(req.url);
    const [, gateway, ...path] = pathname.split('/');
    const redirect = req.query('redirect');
    return GATEWAYS[gateway](req.raw, `${origin}/${path.join('/')}${search}`, redirect && { redirect });
  });
  // As `serve` does by default, these replace the global Request and Response with Hono's stand-ins.
  ports['HTTP/1'] = await start(createAdaptorServer({ fetch: app.fetch }));
  ports['HTTP/2'] = await start(createAdaptorServer({ fetch: app.fetch, createServer: http2.createServer }));
});

afterAll(() => servers.forEach((server) => (server.close(), server.closeAllConnections?.())));

/** Clients that add nothing to a request and decode nothing of its answer. */
const CLIENTS = {
  async 'HTTP/1'(port, path, { method, headers, body }) {
    const request = http.request({ host: '127.0.0.1', port, path, method, headers, agent: false });
    const [response] = await once(request.end(body), 'response');
    return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
  },
  async 'HTTP/2'(port, path, { method, headers, body }) {
    const session = http2.connect(`http://127.0.0.1:${port}`);
    try {
      const stream = session.request({ ':path': path, ':method': method, ...headers }, { endStream: !body });
      if (body) stream.end(body);
      const [{ ':status': status, ...fields }] = await once(stream, 'response');
      return { status, headers: Object.fromEntries(Object.entries(fields)), body: await buffer(stream) };
    } finally {
      session.destroy();
    }
  },
};

const without = (headers, ...names) =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !names.includes(name)));

describe.each(Object.keys(CLIENTS))('over %s', (protocol) => {
  /** What the client gets, and in `sent` what the upstream got, apart from what belongs to one connection. */
  async function through(gateway, path, { method = 'GET', headers = {}, body = undefined } = {}) {
    if (body) headers = { 'content-length': body.length, ...headers };
    const answer = await CLIENTS[protocol](ports[protocol], `/${gateway}${path}`, { method, headers, body });
    const { headers: sentHeaders = {}, ...sent } = JSON.parse(answer.headers['x-got'] ?? '{}');
    return {
      status: answer.status,
      headers: without(answer.headers, 'date', 'x-got', 'connection'),
      hash: sha256(answer.body),
      sent: { ...sent, headers: without(sentHeaders, 'connection') },
    };
  }

  const upload = (method, headers = {}) => ({ method, headers, body: UPLOAD });
  const statuses = [200, 201, 204, 205, 304, 400, 401, 404, 410, 418, 429, 500, 503, 599];

  it.each([
    ...['GET', 'HEAD'].map((method) => [
      method,
      '/text',
      { method },
      { headers: { 'content-length': `${TEXT.length}` } },
    ]),
    ...['POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'PROPFIND'].map((method) => [
      method,
      '/text',
      upload(method, { 'content-type': 'a/B' }),
      { sent: { method, hash: sha256(UPLOAD), headers: { 'content-length': '200000' } } },
    ]),
    ['an empty POST', '/text', { method: 'POST', headers: { 'content-length': 0 } }, { status: 200 }],
    [
      'a compressed upload',
      '/text',
      { ...upload('POST', { 'content-encoding': 'gzip' }), body: encodeAs('gzip') },
      { status: 200 },
    ],
    ...statuses.map((status) => [`status ${status}`, `/text?status=${status}`, {}, { status }]),
    ...['gzip', 'x-gzip', 'GZIP', 'deflate', 'br', 'gzip,br'].flatMap((coding) => [
      [coding, `/text?coding=${coding}`, {}, { hash: sha256(TEXT) }],
      [`HEAD of ${coding}`, `/text?coding=${coding}`, { method: 'HEAD' }, { status: 200 }],
    ]),
    ['an answer in chunks', '/chunked', {}, { hash: sha256(TEXT) }],
    ['a range', '/text', { headers: { range: 'bytes=2-5' } }, { status: 206, headers: { 'content-length': '4' } }],
    ['a condition', '/text?status=304', { headers: { 'if-none-match': '"1"' } }, { headers: { etag: '"1"' } }],
    ...[301, 302, 303, 307, 308].flatMap((status) => [
      [`a ${status} that is followed`, `/moved?status=${status}`, {}, { status: 200 }],
      [`a ${status} that is passed on`, `/moved?status=${status}&redirect=manual`, upload('POST'), { status }],
    ]),
    ['a 303 after an upload', '/moved?status=303', upload('POST'), { sent: { method: 'GET' } }],
    [
      'cookies',
      '/cookies',
      { headers: { cookie: ['a=1', 'b=2'] } },
      { headers: { 'set-cookie': [expect.any(String), 'b=2'] } },
    ],
    [
      'credentials and a referrer',
      '/text',
      { headers: { authorization: 'Basic eDp5', referer: 'http://a/', origin: 'http://a' } },
      { status: 200 },
    ],
    ['headers beyond ASCII', '/latin1', { headers: { 'x-name': '\xe9' } }, { status: 200 }],
    [
      'hop-by-hop headers',
      '/hop',
      { headers: { te: 'trailers', 'proxy-authorization': 'Basic eDp5' } },
      { status: 200 },
    ],
  ])('%s goes as through proxy()', async (_, path, request, expected) => {
    const reference = await through('hono', path, request);
    expect(reference).toMatchObject(expected);
    for (const gateway of ['wrappers', 'streaming']) expect(await through(gateway, path, request)).toEqual(reference);
  });

  // Each of the rest is a difference, and has its line in the manual.

  it("sends the client's Accept-Encoding on", async () => {
    const request = { headers: { 'accept-encoding': 'zstd' } };
    expect((await through('wrappers', '/text', request)).sent.headers['accept-encoding']).toBe('zstd');
    expect((await through('hono', '/text', request)).sent.headers['accept-encoding']).not.toBe('zstd');
  });

  it.each(['zstd', 'gzip,zstd', 'compress', 'gzip,other', 'utf-8'])(
    'labels %s unless fetch decoded it',
    async (coding) => {
      const path = `/text?coding=${coding}`;
      const coded = encodeAs(coding);
      const decodes = (await (await fetch(origin + path)).arrayBuffer()).byteLength !== coded.length;
      const { headers, hash } = await through('wrappers', path);
      expect([headers['content-encoding'], headers['content-length'], hash]).toEqual(
        decodes ? [undefined, undefined, sha256(TEXT)] : [coding, `${coded.length}`, sha256(coded)],
      );
      expect((await through('hono', path)).headers).not.toHaveProperty('content-encoding');
    },
  );

  it('drops a digest with the coding that it was taken over', async () => {
    expect((await through('wrappers', '/text?digest')).headers).toHaveProperty('content-digest');
    expect((await through('wrappers', '/text?digest&coding=gzip')).headers).not.toHaveProperty('content-digest');
  });

  it('follows a 307 with the upload, which a stream cannot', async () => {
    const send = (gateway) => through(gateway, '/moved?status=307', upload('POST'));
    expect(await send('wrappers')).toMatchObject({ status: 200, sent: { hash: sha256(UPLOAD) } });
    expect((await send('hono')).status).toBe(500);
  });

  it.each(['Non%20trouv%C3%A9', '%C3%90%C2%9D%C3%90%C2%B5'])('passes on a 404 with the reason %s', async (reason) => {
    expect(await through('wrappers', `/text?status=404&reason=${reason}`)).toMatchObject({
      status: 404,
      hash: sha256(TEXT),
    });
  });

  it('drops the length of a 205 with its body', async () => {
    const { status, headers, hash } = await through('wrappers', '/text?status=205&body');
    expect([status, headers['content-length'] ?? '0', hash]).toEqual([205, '0', sha256('')]);
  });
});

it('passes on a status over 599, where HTTP/1 can carry it', async () => {
  const { status, body } = await CLIENTS['HTTP/1'](ports['HTTP/1'], '/wrappers/text?status=999', {});
  expect([status, String(body)]).toEqual([999, TEXT]);
});

it('answers Expect itself, and drops the headers that Connection names', async () => {
  const headers = { expect: '100-continue', connection: 'x-hop', 'x-hop': '1' };
  const answer = await CLIENTS['HTTP/1'](ports['HTTP/1'], '/wrappers/text', { method: 'PUT', headers, body: 'abc' });
  const got = JSON.parse(answer.headers['x-got']);
  expect([got.hash, got.headers.expect, got.headers['x-hop']]).toEqual([sha256('abc'), undefined, undefined]);
});

it('ends an endless answer whose first line was read, when the client leaves', async () => {
  const endless = http.createServer((_, response) => response.write('first\nsecond\n'));
  const url = `http://127.0.0.1:${await start(endless)}`;
  async function gateway() {
    const wrapper = new ContentCachingResponseWrapper(await fetch(url), 1024);
    const reader = wrapper.getReader();
    await reader.readLine();
    await reader.close();
    return wrapper.toResponse();
  }
  const port = await start(createAdaptorServer({ fetch: gateway }));
  const request = http.get({ host: '127.0.0.1', port, agent: false });
  const [[, answer], [response]] = await Promise.all([once(endless, 'request'), once(request, 'response')]);
  await once(response, 'data');
  request.destroy();
  await once(answer, 'close');
  expect(answer.writableEnded).toBe(false);
});
