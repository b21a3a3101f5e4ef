import { pipeline } from 'node:stream/promises';
import { ContentCachingRequestWrapper, ContentCachingResponseWrapper } from 'bytewell/http';
import { expect, it } from 'vitest';
import { flood, heldBytes, MiB } from '../support/memory.js';
import { startServer } from '../support/server.js';
import { post, wrap } from './messages.js';

async function countBytes(chunks) {
  let count = 0;
  for await (const chunk of chunks) count += chunk.length;
  return count;
}

it('holds the cache and a few chunks of 256 MiB, even with other readers left open', async () => {
  const source = await flood(256 * MiB);
  const wrapper = wrap(source.stream, { limit: 4 * MiB });
  await wrapper.getInputStream().read();
  const unread = wrapper.body;
  expect(await countBytes(wrapper.body)).toBe(256 * MiB);
  expect(source.peak).toBeLessThan(5 * MiB);
  expect(unread.locked).toBe(false);
});

it('takes no memory for a limit or a Content-Length', async () => {
  const before = await heldBytes();
  const wrapper = wrap('abc', { limit: 2 ** 30, headers: { 'content-length': String(2 ** 30) } });
  await wrapper.text();
  expect((await heldBytes()) - before).toBeLessThan(MiB);
  expect(wrapper.getContentAsString()).toBe('abc');
});

it('logs the first kilobyte of a 1 GiB upload as it passes through, in constant memory', async () => {
  const url = await startServer(async (request, response) => response.end(String(await countBytes(request))));
  const source = await flood(1024 * MiB);
  const wrapper = new ContentCachingRequestWrapper(post(source.stream), 1024);
  const response = await fetch(await wrapper.toRequest({ url, stream: true }));
  expect([await response.text(), wrapper.getContentAsByteArray()]).toEqual([String(2 ** 30), new Uint8Array(1024)]);
  expect(source.peak).toBeLessThan(16 * MiB);
}, 180_000);

it('logs the first kilobyte of a 1 GiB download as it passes through, in constant memory', async () => {
  const source = await flood(1024 * MiB);
  const url = await startServer((_, response) => pipeline(source.stream, response));
  const wrapper = new ContentCachingResponseWrapper(await fetch(url), 1024);
  expect(await countBytes(wrapper.toResponse().body)).toBe(2 ** 30);
  expect(wrapper.getContentAsByteArray()).toEqual(new Uint8Array(1024));
  expect(source.peak).toBeLessThan(16 * MiB);
}, 180_000);
