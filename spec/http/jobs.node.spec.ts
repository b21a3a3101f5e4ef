import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { buffer } from 'node:stream/consumers';
import zlib, { gzipSync } from 'node:zlib';
import { BufferedInputStream, FastByteArrayOutputStream } from 'bytewell';
import { bodyInit, ContentCachingRequestWrapper, ContentCachingResponseWrapper } from 'bytewell/http';
import { expect, it, onTestFinished } from 'vitest';
import { listen } from '../../examples/shared/listen.js';
import { refilling } from '../live/producers.js';
import { assertSameBytes, collect, pattern, split, streamOf, utf8 } from '../support/bytes.js';
import { sha256, startServer } from '../support/server.js';
import { FORM, wrap } from './messages.js';
import { storedAsZstd } from './zstd.js';

async function serve(handler) {
  const server = await listen(handler);
  onTestFinished(() => server.close());
  return server.url;
}

/** Answers with the headers and the hash of what it got, once each of `detours` has been given as a status. */
function startEcho(...detours) {
  return startServer(async (request, response) => {
    const hash = sha256(await buffer(request));
    response
      .writeHead(detours.shift() ?? 200, { location: '/again' })
      .end(JSON.stringify({ ...request.headers, hash }));
  });
}

it.each([
  ['application/json', '{ "id":\t"é" }', async (wrapper) => (await wrapper.json()).id],
  [FORM, 'id=%c3%A9&', (wrapper) => wrapper.getParameter('id')],
])('checks a signature over the raw bytes of %s, parses them and forwards them', async (type, body, parse) => {
  const sign = (bytes) => createHmac('sha256', 'secret').update(bytes).digest('hex');
  const upstream = await startEcho();
  const url = await serve(async (request) => {
    const wrapper = new ContentCachingRequestWrapper(request, 1024);
    if (sign(await wrapper.bytes()) !== request.headers.get('x-signature')) return new Response(null, { status: 401 });
    return fetch(await wrapper.toRequest({ url: upstream, headers: { 'x-id': encodeURI(await parse(wrapper)) } }));
  });
  const headers = { 'content-type': type, 'x-signature': sign(body) };
  const response = await fetch(url, { method: 'POST', headers, body });
  expect(await response.json()).toMatchObject({ ...headers, hash: sha256(body), 'x-id': '%C3%A9' });
  expect((await fetch(url, { method: 'POST', headers, body: `${body} ` })).status).toBe(401);
});

it('forwards a chunked upload without the headers of the first hop', async () => {
  const upstream = await startEcho();
  const url = await serve(async (request) =>
    fetch(await new ContentCachingRequestWrapper(request).toRequest({ url: upstream })),
  );
  const hop = { expect: '100-continue', te: 'trailers', 'x-hop': '1', 'proxy-authorization': 'Basic eDp5' };
  const headers = { ...hop, connection: 'keep-alive, X-Hop', 'transfer-encoding': 'chunked', cookie: 'a=1' };
  const [response] = await once(httpRequest(url, { method: 'POST', headers }).end('abc'), 'response');
  const seen = JSON.parse(await buffer(response));
  expect(seen).toMatchObject({
    host: new URL(upstream).host,
    cookie: 'a=1',
    'content-length': '3',
    hash: sha256('abc'),
  });
  for (const name of [...Object.keys(hop), 'transfer-encoding']) expect(seen).not.toHaveProperty(name);
});

// Node's fetch sets Host itself, but the request may go to another client, or straight to a handler.
it('keeps Host only for the same host', async () => {
  const wrapper = wrap('abc', { url: 'http://localhost/a', headers: { host: 'localhost' } });
  const hostFor = async (url) => (await wrapper.toRequest({ url })).headers.get('host');
  expect([await hostFor('/b'), await hostFor('http://localhost:81/a')]).toEqual(['localhost', null]);
});

it.each([
  ['no Content-Length', {}],
  ['a huge Content-Length', { 'content-length': '9000000000' }],
])('refuses a body with %s as soon as it passes the limit', async (_, headers) => {
  class Limited extends ContentCachingRequestWrapper {
    handleContentOverflow() {
      throw new Response(null, { status: 413 });
    }
  }
  const url = await serve((request) => new Limited(request, 1000).text().catch((refusal) => refusal));
  // The upload is never finished, so the answer cannot have waited for its end.
  const upload = httpRequest(url, { method: 'POST', headers }).on('error', () => {});
  upload.write(pattern(1001));
  const [response] = await once(upload, 'response');
  expect(response.statusCode).toBe(413);
  upload.destroy();
});

it('does not believe a Content-Length that is too small', async () => {
  const wrapper = wrap(pattern(5000), { sizes: 700, limit: 1000, headers: { 'content-length': '10' } });
  assertSameBytes(await wrapper.bytes(), pattern(5000));
  expect(wrapper.overflowed).toBe(true);
});

it('fails, and does not end short, when the client goes away', async () => {
  let started;
  const reading = new Promise((resolve) => (started = resolve));
  const url = await serve(async (request) => {
    const wrapper = new ContentCachingRequestWrapper(request);
    await wrapper.getInputStream().read();
    const outcome = wrapper.text().catch((error) => error);
    started({ outcome });
    return outcome.then(() => new Response());
  });
  const upload = httpRequest(url, { method: 'POST', headers: { 'content-length': '9' } }).on('error', () => {});
  upload.write('abc');
  const { outcome } = await reading;
  upload.destroy();
  expect(await outcome).toBeInstanceOf(Error);
});

it('sends a body again after a 503 and a 307', async () => {
  const bytes = pattern(300_000);
  const sink = new FastByteArrayOutputStream();
  sink.write(bytes);
  const wrapper = wrap(bytes, { sizes: 9999 });
  const init = await bodyInit(streamOf(refilling(split(bytes, 9999))), { method: 'PUT' });
  for (const send of [
    async (url) => fetch(await wrapper.toRequest({ url })),
    async (url) => fetch(url, await bodyInit(sink, { method: 'PUT' })),
    (url) => fetch(url, init),
  ]) {
    const url = await startEcho(503, 307);
    expect((await send(url)).status).toBe(503);
    const response = await send(url);
    expect([response.redirected, (await response.json()).hash]).toEqual([true, sha256(bytes)]);
  }
});

it('streams an upload from a producer that refills one array', async () => {
  const bytes = pattern(300_000);
  const init = await bodyInit(streamOf(refilling(split(bytes, 9999))), { method: 'PUT', stream: true });
  const seen = await (await fetch(await startEcho(), init)).json();
  expect(seen).toMatchObject({ 'transfer-encoding': 'chunked', hash: sha256(bytes) });
});

it('tells a store that refuses chunked uploads every length that is known', async () => {
  const bytes = pattern(300_000);
  const url = await startServer(async (request, response) => {
    if (request.method === 'GET') return response.end(bytes);
    const hash = sha256(await buffer(request));
    response.writeHead(request.headers['content-length'] ? 200 : 501).end(hash);
  });
  const sink = new FastByteArrayOutputStream();
  sink.write(bytes);
  const declaring = () => wrap(bytes, { sizes: 9999, headers: { 'content-length': '300000' } });
  const cached = wrap(bytes, { sizes: 9999 });
  await cached.bytes();
  const uploads = [
    declaring().toRequest({ url, stream: true }),
    cached.toRequest({ url, stream: true }),
    cached.toRequest({ url, stream: true, onProgress() {} }),
    wrap(bytes, { sizes: 9999 }).toRequest({ url, stream: true, headers: { 'content-length': '300000' } }),
    ...[sink, declaring(), declaring().request, await fetch(url)].map(
      async (source) => new Request(url, await bodyInit(source, { method: 'PUT', stream: true, headers: {} })),
    ),
  ];
  for (const upload of uploads) {
    const response = await fetch(await upload);
    expect([response.status, await response.text()]).toEqual([200, sha256(bytes)]);
  }
});

it.each(['4', '6'])('fails a streamed body of 5 bytes whose Content-Length is %s', async (length) => {
  const wrapper = wrap('abcde', { headers: { 'content-length': length } });
  await expect((await wrapper.toRequest({ stream: true })).text()).rejects.toThrow(`Content-Length of ${length}`);
});

it('does not trust a Content-Length beside a Transfer-Encoding', async () => {
  const wrapper = wrap('abcde', { headers: { 'content-length': '4', 'transfer-encoding': 'chunked' } });
  const forwarded = await wrapper.toRequest({ stream: true });
  expect([[...forwarded.headers], await forwarded.text()]).toEqual([[], 'abcde']);
});

it('reads Brotli, and zstd if this Node has it', async () => {
  const text = 'hello '.repeat(9999);
  const coded = (body, label) => wrap(body, { headers: { 'content-encoding': label } });
  const packed = zlib.brotliCompressSync(text);
  expect([await coded(packed, 'br').text(), await coded(packed, 'br').getReader().readLine()]).toEqual([text, text]);
  await expect(coded(packed.subarray(0, -1), 'br').text()).rejects.toThrow('not valid br');
  await expect(coded(Buffer.concat([packed, packed]), 'br').text()).rejects.toThrow('not valid br');
  const outcome = await coded(storedAsZstd(utf8('abc')), 'zstd')
    .text()
    .catch(({ message }) => message);
  expect(outcome).toBe('createZstdDecompress' in zlib ? 'abc' : 'This runtime cannot undo the Content-Encoding zstd');
});

it('sniffs the start of a download, then pipes all of it into DecompressionStream', async () => {
  const bytes = pattern(500_000);
  const input = new BufferedInputStream(await fetch(await serve(() => new Response(gzipSync(bytes)))));
  input.mark(2);
  expect(await input.readUnsignedShort()).toBe(0x1f8b);
  input.reset();
  assertSameBytes(await collect(input.readable.pipeThrough(new DecompressionStream('gzip'))), bytes);
});

it('passes on a compressed download as the decoded bytes that it now is', async () => {
  const packed = gzipSync('hello '.repeat(1000));
  const headers = { 'content-encoding': 'gzip', 'content-length': packed.length, 'set-cookie': ['a=1', 'b=2'] };
  const origin = await startServer((_, response) => response.writeHead(200, headers).end(packed));
  const proxy = await serve(async () => new ContentCachingResponseWrapper(await fetch(origin), 5).toResponse());
  const response = await fetch(proxy);
  expect([await response.text(), response.headers.getSetCookie()]).toEqual(['hello '.repeat(1000), ['a=1', 'b=2']]);
});

it('hangs up on a download whose toResponse() is cancelled', async () => {
  let closed;
  const url = await startServer((_, response) => {
    closed = once(response, 'close');
    response.write('more to come');
  });
  await new ContentCachingResponseWrapper(await fetch(url)).toResponse().body.cancel();
  await expect(closed).resolves.toEqual([]);
});
