import {
  BufferedInputStream,
  ByteArrayInputStream,
  DataInputStream,
  DataOutputStream,
  DrainableOutputStream,
  FastByteArrayOutputStream,
  OutputStream,
} from 'bytewell';
import { bodyInit } from 'bytewell/http';
import { Archive, Resource } from 'bytewell/resource';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { ReadableStream as ForeignReadable } from 'web-streams-polyfill';
import { refilling, tap } from '../live/producers.js';
import { assertSameBytes, collect, join, pattern, settle, split, streamOf } from '../support/bytes.js';
import { bytesOf, wrap } from './messages.js';

const BYTES = pattern(100);
const sent = (init) => collect(new Request('http://localhost/', { method: 'PUT', ...init }).body);
const filled = (sink) => (sink.write(BYTES), sink);
const pastOne = (source) => (source.read(), source);
const padded = join([[0], BYTES]);

afterEach(() => vi.unstubAllGlobals());

describe.each([false, true])('with stream: %s', (stream) => {
  it.each([
    ['bytes', () => BYTES],
    ['a Blob', () => new Blob([BYTES])],
    ['a sink', () => filled(new FastByteArrayOutputStream())],
    ['a DrainableOutputStream', () => filled(new DrainableOutputStream(OutputStream.nullOutputStream()))],
    ['a DataOutputStream', () => filled(new DataOutputStream(new FastByteArrayOutputStream()))],
    ['a ByteArrayInputStream', () => pastOne(new ByteArrayInputStream(padded))],
    ['a DataInputStream', () => pastOne(new DataInputStream(padded))],
    ['a Resource', () => pastOne(new Resource({ rom: [Archive.fromFiles({ a: padded })] }, 'a'))],
    ['a wrapper', () => wrap(BYTES)],
  ])('sends %s, and leaves it as it is', async (_, create) => {
    const source = create();
    for (let i = 0; i < 2; i++) expect(await sent(await bodyInit(source, { stream }))).toEqual(BYTES);
    expect((await bodyInit(source, { stream, headers: {} })).headers).toEqual(
      stream ? { 'content-length': '100' } : {},
    );
  });

  it.each([
    ['a producer that refills one array', () => streamOf(refilling(split(BYTES, 30)))],
    ['a foreign stream', () => ForeignReadable.from(split(BYTES, 30))],
    ['a BufferedInputStream', () => new BufferedInputStream(streamOf(split(BYTES, 30)))],
  ])('consumes %s, with progress', async (_, create) => {
    const progress = [];
    const init = await bodyInit(create(), { stream, onProgress: (count) => progress.push(count) });
    expect([await sent(init), progress]).toEqual([BYTES, [30, 60, 90, 100]]);
  });

  it('sends the content as of the call', async () => {
    const [sink, bytes] = [filled(new FastByteArrayOutputStream()), BYTES.slice()];
    const inits = [bodyInit(sink, { stream }), bodyInit(bytes, { stream })];
    sink.release();
    sink.write(bytes.fill(0));
    for (const init of inits) expect(await sent(await init)).toEqual(BYTES);
  });

  it('keeps the other options, and gives type as the exact Content-Type', async () => {
    const headers = new Headers({ 'x-a': '1', 'Content-Type': 'old/type' });
    const init = await bodyInit(BYTES, { stream, method: 'PUT', headers, type: 'a/b; boundary=XyZ', onProgress() {} });
    expect(init).toEqual({
      method: 'PUT',
      headers: { 'content-type': 'a/b; boundary=XyZ', 'x-a': '1', ...(stream && { 'content-length': '100' }) },
      body: expect.any(stream ? ReadableStream : Blob),
      ...(stream && { duplex: 'half', redirect: 'error' }),
    });
    expect(headers.get('content-type')).toBe('old/type');
  });

  it('cancels the source on an abort', async () => {
    const [producer, controller] = [tap(), new AbortController()];
    const sending = bodyInit(producer.stream, { stream, signal: controller.signal }).then(sent);
    await settle();
    controller.abort('stop');
    await expect(sending).rejects.toBe('stop');
    expect(producer.cancelled).toBe(true);
    await expect(bodyInit(BYTES, { stream, signal: controller.signal })).rejects.toBe('stop');
  });

  it('fails with its source', async () => {
    await expect(bodyInit(streamOf([BYTES, new Error('broken')]), { stream }).then(sent)).rejects.toThrow('broken');
  });

  it('refuses wrong arguments before it locks anything', async () => {
    const source = streamOf([]);
    await expect(bodyInit('text', { stream })).rejects.toThrow(TypeError);
    await expect(bodyInit(OutputStream.nullOutputStream(), { stream })).rejects.toThrow('keeps its bytes');
    await expect(bodyInit(source, { stream, type: 'a\r\nb: c' })).rejects.toThrow(TypeError);
    await expect(bodyInit(source, { stream, onProgress: 1 })).rejects.toThrow(TypeError);
    expect(source.locked).toBe(false);
  });
});

describe('the length and the type of a stream', () => {
  const streamed = (source, headers) => bodyInit(source, { stream: true, headers });
  const blob = new Blob([BYTES], { type: 'a/b' });
  const known = { 'content-length': '100', 'content-type': 'a/b' };

  it('are added to headers that were given, in their form', async () => {
    const given = new Headers({ 'x-a': '1' });
    expect((await streamed(blob, { 'X-A': '1' })).headers).toEqual({ 'X-A': '1', ...known });
    expect((await streamed(blob, [...given])).headers).toEqual([...given, ...Object.entries(known)]);
    const { headers } = await streamed(blob, given);
    expect([headers.get('x-a'), headers.get('content-type'), [...given].length]).toEqual(['1', 'a/b', 1]);
  });

  it('are not guessed for a subclass that changes what is read', async () => {
    class EverySecond extends ByteArrayInputStream {
      readInto(target) {
        return super.readInto(target.subarray(0, 1)) < 0 ? -1 : super.readInto(target.subarray(0, 1));
      }
    }
    const init = await streamed(new EverySecond([1, 2, 3, 4]), {});
    expect([init.headers, await sent(init)]).toEqual([{}, Uint8Array.of(2, 4)]);
  });

  it("never replace the caller's own, or come without them", async () => {
    const own = { 'Content-Type': 'c/d', 'Content-Length': '100' };
    expect((await streamed(blob, own)).headers).toEqual(own);
    expect(await bodyInit(blob, { stream: true })).not.toHaveProperty('headers');
    expect((await streamed(streamOf([BYTES]), {})).headers).toEqual({});
  });
});

it('gives a long chunk to fetch in parts, and cancels the source with the body', async () => {
  const [producer, progress] = [tap(), []];
  const { body } = await bodyInit(producer.stream, { stream: true, onProgress: (count) => progress.push(count) });
  producer.send(pattern(140_000));
  const reader = body.getReader();
  const chunks = await Promise.all([reader.read(), reader.read(), reader.read()]);
  assertSameBytes(join(chunks.map(({ value }) => value)), pattern(140_000));
  await reader.cancel();
  expect([progress, producer.cancelled]).toEqual([[65_536, 131_072, 140_000], true]);
});

it('keeps a redirect setting that was given', async () => {
  expect((await bodyInit(BYTES, { stream: true, redirect: 'follow' })).redirect).toBe('follow');
});

it.each([{ keepalive: true }, { mode: 'no-cors' }])('gives a Blob for %o, which no stream may have', async (init) => {
  expect(await bodyInit(BYTES, { stream: true, ...init })).toEqual({ ...init, body: expect.any(Blob) });
});

it.each([
  ['sends a stream as text', ({ method, body, duplex }) => ({ method, body: String(body), duplex })],
  ['knows nothing of duplex', ({ method }) => ({ method })],
])('gives a Blob where a stand-in Request %s', async (_, understood) => {
  const Native = Request;
  vi.stubGlobal('Request', function (url, init) {
    return new Native(url, understood(init));
  });
  const init = await bodyInit(streamOf([BYTES]), { stream: true });
  expect([Object.keys(init), await bytesOf(init.body)]).toEqual([['body'], BYTES]);
});
