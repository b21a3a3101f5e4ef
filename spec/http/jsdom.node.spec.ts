// @vitest-environment jsdom
// Here the global Blob is jsdom's, which has no stream(), while Request, Response and fetch are Node's.
import { buffer } from 'node:stream/consumers';
import { ByteArrayInputStream, FastByteArrayOutputStream } from 'bytewell';
import { bodyInit, ContentCachingRequestWrapper } from 'bytewell/http';
import { expect, it } from 'vitest';
import { streamOf, utf8 } from '../support/bytes.js';
import { startServer } from '../support/server.js';

async function echoed(send) {
  const url = await startServer(async (request, response) => {
    const body = await buffer(request);
    if (request.url === '/moved') response.writeHead(307, { location: '/' }).end();
    else response.end(`${request.headers['content-type']} ${body}`);
  });
  return (await send(url)).text();
}

it('toRequest() and blob() give bodies that fetch can send', async () => {
  const wrapper = new ContentCachingRequestWrapper(new Request('http://localhost/', { method: 'POST', body: 'abc' }));
  const forward = async (url) => fetch(await wrapper.toRequest({ url: `${url}/moved` }));
  expect(await echoed(forward)).toBe('text/plain;charset=UTF-8 abc');
  const upload = async (url) => fetch(url, { method: 'PUT', body: await wrapper.blob() });
  expect(await echoed(upload)).toBe('text/plain;charset=utf-8 abc');
});

function sink() {
  const sink = new FastByteArrayOutputStream();
  sink.write(utf8('abc'));
  return sink;
}

it.each([
  ['bytes', () => utf8('abc')],
  ['a sink', sink],
  ['a source', () => new ByteArrayInputStream(utf8('abc'))],
  ['a stream', () => streamOf([utf8('abc')])],
  ["jsdom's File", () => new File(['abc'], 'a.txt', { type: 'a/b' }), 'a/b'],
])('bodyInit() sends %s', async (_, create, type = undefined) => {
  for (const stream of [false, true]) {
    const init = await bodyInit(create(), { method: 'PUT', stream, headers: {} });
    expect(await echoed((url) => fetch(url, init))).toBe(`${type} abc`);
  }
});
