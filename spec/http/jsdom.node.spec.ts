// @vitest-environment jsdom
// Here the global Blob is jsdom's, which has no stream(), while Request, Response and fetch are Node's.
import { buffer } from 'node:stream/consumers';
import { ContentCachingRequestWrapper } from 'bytewell/http';
import { expect, it } from 'vitest';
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
