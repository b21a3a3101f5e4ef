import { PassThrough, Readable, Writable } from 'node:stream';
import { runInNewContext } from 'node:vm';
import {
  ByteArrayInputStream,
  ByteArrayOutputStream,
  FastByteArrayOutputStream,
  InputStream,
  SegmentPool,
  TextBuffer,
} from 'bytewell';
import { expect, it } from 'vitest';
import { collect, detach, hex, pattern, settle } from '../support/bytes.js';
import { sha256, startServer } from '../support/server.js';

it("never detaches or shows Node's shared Buffer pool", async () => {
  const [secret, given] = [Buffer.from('secret'), Buffer.from('abc')];
  const source = new ByteArrayInputStream(given);
  const all = source.tee().readAllBytes();
  const { value } = await source.readable.getReader().read();
  for (const bytes of [all, value]) expect([bytes.constructor, bytes.buffer.byteLength]).toEqual([Uint8Array, 3]);
  expect(`${secret}${given}`).toBe('secretabc');
});

it('takes arrays from another realm, and shared, resizable and WebAssembly memory', async () => {
  const memories = [
    runInNewContext('new ArrayBuffer(2)'),
    runInNewContext('new Uint8Array(2)'),
    new SharedArrayBuffer(2),
    new ArrayBuffer(2, { maxByteLength: 8 }),
    new Uint8Array(new WebAssembly.Memory({ initial: 1 }).buffer, 8, 2),
  ];
  for (const memory of memories) {
    expect(new ByteArrayInputStream([1, 2]).read(memory)).toBe(2);
    const sink = new ByteArrayOutputStream();
    sink.write(memory);
    sink.write(await collect(new ByteArrayInputStream(memory).readable));
    await sink.readFrom(new ByteArrayInputStream(memory).toBlob());
    expect(hex(sink.toByteArray())).toBe('010201020102');
  }
  const text = new TextBuffer();
  text.append(runInNewContext('Uint16Array.of(104, 105)'));
  expect(text.toString()).toBe('hi');
});

it('refuses a detached array in code that was optimised for resizable ones too', () => {
  const source = new (class extends InputStream {
    readInto = () => 1;
  })();
  const arrays = [new Uint8Array(4), new Uint8Array(0), new Uint8Array(new ArrayBuffer(4, { maxByteLength: 8 }))];
  const gone = new Uint8Array(4);
  detach(gone);
  for (let round = 0; round < 20; round++) {
    for (let i = 0; i < 30_000; i++) source.read(arrays[i % 3]);
    expect(() => source.read(gone)).toThrow('detached');
  }
});

it('reads a Node stream, and destroys an idle one at an abort', async () => {
  const sink = new FastByteArrayOutputStream();
  expect(await sink.readFrom(Readable.from([Buffer.from('ab'), Buffer.from('c')]))).toBe(3);
  const idle = new PassThrough();
  const controller = new AbortController();
  const pumping = sink.readFrom(idle, { signal: controller.signal });
  controller.abort('enough');
  await expect(pumping).rejects.toBe('enough');
  expect(idle.destroyed).toBe(true);
});

it('points a Node Writable to Writable.toWeb, which works', async () => {
  const sink = new FastByteArrayOutputStream();
  sink.writeString('abc');
  const through = new PassThrough();
  await expect(sink.writeTo(through)).rejects.toThrow(/Writable\.toWeb/);
  await sink.writeTo(Writable.toWeb(through));
  expect(String(through.read())).toBe('abc');
});

it('uploads through .readable and toBlob, the latter across a redirect, and never as text', async () => {
  const url = await startServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray());
    if (request.url === '/moved') response.writeHead(307, { location: '/' });
    response.end(sha256(body));
  });
  const source = new ByteArrayInputStream(pattern(500_000));
  const post = async (path, body) => (await fetch(url + path, { method: 'POST', body, duplex: 'half' })).text();
  await expect(post('/', source)).rejects.toThrow(/\.readable/);
  expect(await post('/moved', source.toBlob())).toBe(sha256(pattern(500_000)));
  expect(await post('/', source.readable)).toBe(sha256(pattern(500_000)));
});

it('lets the memory of a dropped sink be collected', async () => {
  const pool = new SegmentPool();
  const memory = (() => {
    const sink = new FastByteArrayOutputStream({ pool });
    sink.write(1);
    return new WeakRef(sink.toByteArrayUnsafe().buffer);
  })();
  await settle();
  gc();
  expect([memory.deref(), pool.stats().misses]).toEqual([undefined, 1]);
});
