import { ContentCachingRequestWrapper, ContentCachingResponseWrapper } from 'bytewell/http';
import { describe, expect, it } from 'vitest';
import { tap } from '../live/producers.js';
import { chunksOf, collect, detach, settle, utf8 } from '../support/bytes.js';
import { wrap } from './messages.js';

describe('toRequest()', () => {
  it("keeps the original's settings and signal, and adds no type", async () => {
    const controller = new AbortController();
    const settings = {
      method: 'PUT',
      credentials: 'omit',
      cache: 'no-store',
      redirect: 'manual',
      referrerPolicy: 'origin',
    };
    const wrapper = wrap('abc', { ...settings, signal: controller.signal, headers: { 'x-a': '1' } });
    const request = await wrapper.toRequest();
    expect(Object.getPrototypeOf(request)).toBe(Request.prototype);
    for (const [name, value] of Object.entries(settings)) expect(request[name]).toBe(value);
    expect([[...request.headers], await request.text()]).toEqual([[['x-a', '1']], 'abc']);
    controller.abort('stop');
    expect(request.signal.reason).toBe('stop');
  });

  it('takes another target and options, and sets headers over those of the original', async () => {
    const wrapper = wrap('abc', { url: 'http://localhost/a/b', headers: { 'x-a': '1', 'x-b': '2' } });
    const progress = [];
    const options = { url: 'c', method: 'PUT', type: 'a/B', headers: { 'x-b': '3' }, signal: undefined };
    const request = await wrapper.toRequest({ ...options, onProgress: (count) => progress.push(count) });
    expect([request.url, request.method, progress]).toEqual(['http://localhost/a/c', 'PUT', [3]]);
    expect(Object.fromEntries(request.headers)).toEqual({ 'content-type': 'a/B', 'x-a': '1', 'x-b': '3' });
  });

  it('gives a request without a body none', async () => {
    for (const method of ['GET', 'POST']) {
      const wrapper = new ContentCachingRequestWrapper(new Request('http://localhost/', { method }));
      expect((await wrapper.toRequest({ stream: true })).body).toBeNull();
    }
  });

  it('does not wait for a body that it streams', async () => {
    const producer = tap();
    const request = await wrap(producer.stream).toRequest({ stream: true });
    expect([request.redirect, producer.pulls]).toEqual(['error', 0]);
  });

  it('refuses a URL in place of its options', async () => {
    await expect(wrap('').toRequest(new URL('http://localhost/b'))).rejects.toThrow('such as { url }, not URL');
  });

  it('takes away a header that is given as undefined or null', async () => {
    const wrapper = wrap('', { headers: { authorization: 'secret', 'x-a': '1', 'x-b': '2' } });
    const { headers } = await wrapper.toRequest({ headers: { Authorization: undefined, 'x-a': null } });
    expect([...headers]).toEqual([['x-b', '2']]);
  });

  it('does not label a string that replaces the body as compressed', async () => {
    const wrapper = wrap('abc', { type: 'a/b', headers: { 'content-encoding': 'gzip', 'content-digest': 'md5=::' } });
    const forwarded = await wrapper.toRequest({ body: '{}' });
    expect([[...forwarded.headers], await forwarded.text()]).toEqual([[['content-type', 'a/b']], '{}']);
  });

  it('hands out nothing that is part of the cache', async () => {
    const wrapper = wrap('abc');
    for (const chunk of await chunksOf((await wrapper.toRequest()).body)) detach(chunk.fill(0));
    expect(await (await wrapper.toRequest()).text()).toBe('abc');
  });

  it('stops waiting for a body when the original is aborted', async () => {
    const controller = new AbortController();
    const forwarding = wrap(tap().stream, { signal: controller.signal }).toRequest();
    await settle();
    controller.abort('gone');
    await expect(forwarding).rejects.toBe('gone');
  });

  it('works where a request has no body property', async () => {
    const request = new Request('http://localhost/', { method: 'POST', body: 'abc' });
    const wrapper = new ContentCachingRequestWrapper(Object.defineProperty(request, 'body', { value: undefined }), 2);
    expect(await wrapper.getInputStream().read()).toBe(0x61);
    expect(await (await wrapper.toRequest()).text()).toBe('abc');
  });
});

describe('toResponse()', () => {
  it('streams the whole body, with the status and all headers of a response made here', async () => {
    const producer = tap();
    const init = { status: 201, statusText: 'Made', headers: { 'content-encoding': 'gzip', 'content-length': '4' } };
    const wrapper = new ContentCachingResponseWrapper(new Response(producer.stream, init), 2);
    producer.send('abc');
    await wrapper.getInputStream().readNBytes(2);
    const response = wrapper.toResponse();
    expect([response.status, response.statusText, Object.fromEntries(response.headers)]).toEqual(Object.values(init));
    expect([wrapper.status, wrapper.statusText, wrapper.ok]).toEqual([201, 'Made', true]);
    producer.send('d');
    producer.end();
    expect([await response.text(), wrapper.getContentAsString()]).toEqual(['abcd', 'ab']);
  });

  it('handles responses that cannot have a body', () => {
    expect(new ContentCachingResponseWrapper(new Response(null, { status: 204 })).toResponse().body).toBeNull();
    expect(new ContentCachingResponseWrapper(Response.error()).toResponse().type).toBe('error');
  });

  it.each([204, 205, 304])('gives status %i no body, even where the original has one', (status) => {
    // As Chromium's fetch gives it, and no constructor does.
    const original = Object.defineProperty(new Response('abc'), 'status', { value: status });
    const response = new ContentCachingResponseWrapper(original).toResponse();
    expect([response.status, response.body]).toEqual([status, null]);
  });

  it('cancels the original with its body', async () => {
    const producer = tap();
    const wrapper = new ContentCachingResponseWrapper(new Response(producer.stream));
    await wrapper.body.cancel();
    expect(producer.cancelled).toBe(false);
    await wrapper.toResponse().body.cancel();
    expect(producer.cancelled).toBe(true);
  });

  it.each([
    ['closed', (wrapper) => wrapper.getReader().close()],
    ['been refused', (wrapper) => expect(wrapper.getReader().peek(9)).rejects.toThrow('cacheLimit')],
  ])('cancels the original once a reader that took a line has %s', async (_, finish) => {
    const producer = tap();
    const wrapper = new ContentCachingResponseWrapper(new Response(producer.stream), 2);
    producer.send('a\nbc');
    await wrapper.getReader().readLine();
    const reader = wrapper.toResponse().body.getReader();
    await Promise.all([reader.read(), reader.read()]);
    await finish(wrapper);
    await reader.cancel();
    expect(producer.cancelled).toBe(true);
  });

  it.each([
    ['a stream', (wrapper) => collect(wrapper.body)],
    ['bytes()', (wrapper) => wrapper.bytes()],
  ])('leaves the original to %s that is open', async (_, read) => {
    const producer = tap();
    const wrapper = new ContentCachingResponseWrapper(new Response(producer.stream));
    const reading = read(wrapper);
    await wrapper.toResponse().body.cancel();
    producer.send('ab');
    producer.end();
    expect(await reading).toEqual(utf8('ab'));
  });
});
