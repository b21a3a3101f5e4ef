import { execFile } from 'node:child_process';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { ContentCachingRequestWrapper, ContentCachingResponseWrapper } from 'bytewell/http';
import { expect, it } from 'vitest';
import { refilling } from '../live/producers.js';
import { streamOf } from '../support/bytes.js';
import { flood, heldBytes, MiB } from '../support/memory.js';
import { startServer } from '../support/server.js';
import { byteStreamOf, FORM, post, wrap } from './messages.js';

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

it.each([
  ['maxFormSize', (wrapper) => wrapper.getParameter('a')],
  ['maxLineLength', (wrapper) => wrapper.getReader().readLine()],
])('refuses one chunk of 500 MiB by %s before it takes the memory', async (option, read) => {
  const chunk = new Uint8Array(500 * MiB);
  const before = await heldBytes();
  const wrapper = wrap(streamOf([chunk]), { type: FORM, options: { maxLineLength: MiB } });
  await expect(read(wrapper)).rejects.toThrow(option);
  // Without a collection, so that a copy counts even if it has been dropped.
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(16 * MiB);
});

it('copies a very long chunk before its producer can refill it', async () => {
  const chunks = [1, 2].map((byte) => new Uint8Array(17 * MiB).fill(byte));
  const bytes = await wrap(streamOf(refilling(chunks))).bytes();
  expect([bytes.length, bytes[0], bytes.at(-1)]).toEqual([34 * MiB, 1, 2]);
});

it("keeps a byte stream's chunks in place, but not a large buffer for a small part of it", async () => {
  const held = async (chunk) => {
    const before = await heldBytes();
    const wrapper = wrap(byteStreamOf([chunk()]));
    await wrapper.getInputStream().read();
    const taken = process.memoryUsage().arrayBuffers - before;
    const kept = (await heldBytes()) - before;
    await wrapper.close();
    return [taken, kept].map((size) => Math.round(size / MiB));
  };
  expect((await held(() => new Uint8Array(8 * MiB)))[0]).toBe(8);
  expect((await held(() => new Uint8Array(8 * MiB).subarray(0, MiB)))[1]).toBe(1);
});

it.each([
  ['a read of the whole', (wrapper) => wrapper.bytes()],
  ['a BufferedInputStream', (wrapper) => wrapper.getInputStream().skip(2 ** 30)],
])('holds nothing past the limit after %s', async (_, read) => {
  const before = await heldBytes();
  const wrapper = wrap((await flood(32 * MiB)).stream, { limit: 1024 });
  await read(wrapper).then(() => {});
  expect((await heldBytes()) - before).toBeLessThan(MiB);
  expect(wrapper.overflowed).toBe(true);
});

it('stops a small body that decodes to a gigabyte at maxDecodedSize', async () => {
  const packed = gzipSync(Buffer.concat(Array(64).fill(gzipSync(new Uint8Array(16 * MiB)))));
  const wrapper = wrap(packed, { sizes: 9999, headers: { 'content-encoding': 'gzip, gzip' } });
  await expect(wrapper.text()).rejects.toMatchObject({ name: 'LimitExceededException', limit: 64 * MiB });
});

it('refuses a form of three million names in a heap of 256 MiB', async () => {
  const program = `
    import { ContentCachingRequestWrapper } from './lib/http/index.ts';
    const body = Array.from({ length: 3e6 }, (_, i) => i.toString(36)).join('&');
    const request = new Request('http://localhost/', { method: 'POST', body, headers: { 'content-type': '${FORM}' } });
    await new ContentCachingRequestWrapper(request).getParameter('a').catch((error) => console.log(error.limit));`;
  const flags = ['--max-old-space-size=256', '--import=tsx', '--input-type=module', '--eval', program];
  expect((await promisify(execFile)(process.execPath, flags)).stdout).toMatch('100000');
});

it('aborts a forwarded request with its original, after nothing else refers to that', async () => {
  const controller = new AbortController();
  const forwarded = await wrap('abc', { signal: controller.signal }).toRequest();
  await heldBytes();
  await heldBytes();
  controller.abort('gone');
  expect(forwarded.signal.reason).toBe('gone');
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
