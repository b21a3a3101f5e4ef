import { once } from 'node:events';
import { createReadStream, writeFileSync } from 'node:fs';
import { BufferedInputStream, FastByteArrayOutputStream, IOContext, IOException, SocketInputStream } from 'bytewell';
import { bodyInit } from 'bytewell/http';
import express from 'express';
import { JSDOM } from 'jsdom';
import { describe, expect, it, vi } from 'vitest';
import { chunksOf, collect, settle } from '../support/bytes.js';
import {
  hasSocat,
  http1Exchange,
  http2Exchange,
  receive,
  serialPair,
  startChild,
  tcpPair,
  temporaryPath,
} from '../support/connections.js';
import { startServer } from '../support/server.js';

const TEXT = Array.from({ length: 30_000 }, (_, i) => i).join();

const textOf = (bytes) => Buffer.from(bytes).toString();

/** Everything that takes a source. Each takes hold of it at once, and reads when its result is called. */
const READERS = {
  BufferedInputStream(source) {
    const input = new BufferedInputStream(source);
    return () => input.readAllBytes().then(textOf);
  },
  SocketInputStream(source) {
    const input = new SocketInputStream(source);
    return () => collect(input.readable).then(textOf);
  },
  decode(source) {
    const stream = new IOContext().decode(source);
    return () => chunksOf(stream).then((chunks) => chunks.join(''));
  },
  readFrom(source, sink = new FastByteArrayOutputStream()) {
    const reading = sink.readFrom(source);
    reading.catch(() => {});
    return () => reading.then(() => sink.toString());
  },
  bodyInit(source) {
    const init = bodyInit(source);
    init.catch(() => {});
    return async () => new Response((await init).body).text();
  },
};

const inExpress = (handler) => express().post('/', handler);
const upload = ({ incoming, client }) => ({ source: incoming, far: client, cut: () => client.destroy() });

/** Each gives a `source`, the Node stream `far` that writes to it, and the ways to `cut` it off. */
const SOURCES = {
  TCP: () => tcpPair().then(({ socket, peer }) => ({ source: socket, far: peer, cut: () => peer.resetAndDestroy() })),
  'an HTTP/1 request': () => http1Exchange().then(upload),
  'a request in Express': () => http1Exchange({}, inExpress).then(upload),
  async 'an HTTP/1 response'() {
    const { client, response } = await http1Exchange();
    response.flushHeaders();
    const [source] = await once(client.end(), 'response');
    return { source, far: response, cut: () => response.destroy() };
  },
  async 'an HTTP/2 request'() {
    const { incoming, client } = await http2Exchange();
    return { source: incoming, far: client, cut: () => client.destroy(new Error('cut')) };
  },
  async 'an HTTP/2 request that is reset with no error code'() {
    return upload(await http2Exchange());
  },
  async 'an HTTP/2 request whose connection goes'() {
    const { incoming, client, session } = await http2Exchange();
    return { source: incoming, far: client, cut: () => session.destroy() };
  },
  async 'an HTTP/2 response'() {
    const { client, response } = await http2Exchange();
    return { source: client.end(), far: response, cut: () => response.stream.session.destroy() };
  },
  async "a child's output"() {
    const { stdout, stdin } = startChild('cat');
    return { source: stdout, far: stdin, cut: () => stdout.destroy() };
  },
};

describe.each(Object.entries(READERS))('%s', (_, hold) => {
  describe.each(Object.entries(SOURCES))('over %s', (_, open) => {
    it('gives all the bytes, and refuses the stream afterwards', async () => {
      const { source, far } = await open();
      const read = hold(source);
      far.end(TEXT);
      expect((await read()) === TEXT).toBe(true);
      await expect(async () => hold(source)()).rejects.toThrow('read to its end already');
    });

    it('never takes a part for the whole', async () => {
      const { source, far, cut } = await open();
      const read = hold(source);
      const arrived = once(source, 'readable');
      far.write('abc');
      await arrived;
      cut();
      await expect(read()).rejects.toThrow();
    });
  });

  it('refuses an HTTP/2 upload that declares 10 bytes, sends 3 and is cancelled', async () => {
    const { client, incoming } = await http2Exchange({ 'content-length': 10 });
    const read = hold(incoming);
    client.write('abc', () => client.close(8));
    await expect(read()).rejects.toThrow();
  });

  it('gives what a child wrote before it exited', async () => {
    const child = startChild('sh', ['-c', 'printf oops >&2']);
    const read = hold(child.stderr);
    await once(child, 'exit');
    await settle();
    expect(await read()).toBe('oops');
  });

  it('reads a file, and reports one that is missing', async () => {
    const path = temporaryPath();
    const missing = hold(createReadStream(`${path}-missing`));
    writeFileSync(path, TEXT);
    expect((await hold(createReadStream(path))()) === TEXT).toBe(true);
    await expect(missing()).rejects.toThrow('ENOENT');
  });

  it('leaves a half-open socket its reply', async () => {
    const { socket, peer } = await tcpPair();
    const read = hold(socket);
    peer.end('question');
    expect(await read()).toBe('question');
    await settle();
    socket.end('reply');
    expect(String(await receive(peer))).toBe('reply');
  });

  it('refuses a request that express.json() has read', async () => {
    const app = express().post('/', express.json(), async (request, response) => {
      response.end(await (async () => hold(request)())().catch((error) => error.name));
    });
    const options = { method: 'POST', body: '{}', headers: { 'content-type': 'application/json' } };
    expect(await (await fetch(await startServer(app), options)).text()).toBe('TypeError');
  });

  it.skipIf(!hasSocat)('fails when a serialport device is unplugged', async () => {
    const { port, device } = await serialPair();
    const reading = hold(port)();
    device.stdin.write('abc');
    await vi.waitUntil(() => port.readableDidRead, 20_000);
    device.kill();
    await expect(reading).rejects.toThrow(IOException);
  });
});

it.each([
  ['HTTP/1', () => http1Exchange({}, inExpress), (answer) => answer.statusCode],
  ['HTTP/2', http2Exchange, (headers) => headers[':status']],
])('leaves a request over %s its 413 when a sink refuses the body', async (_, open, statusOf) => {
  const { client, incoming, response } = await open();
  const answered = once(client, 'response');
  const sent = new Promise((resolve) => client.end(new Uint8Array(8 << 20), resolve));
  await expect(new FastByteArrayOutputStream({ maxSize: 16_384 }).readFrom(incoming)).rejects.toThrow('maxSize');
  // Many clients read no answer until they have sent everything.
  await sent;
  response.writeHead(413).end();
  expect(statusOf((await answered)[0])).toBe(413);
});

it.skipIf(!hasSocat)('closes a port of serialport, also one that is still opening', async () => {
  const { port } = await serialPair();
  await Promise.all([new BufferedInputStream(port).close(), once(port, 'close')]);
  expect(port.isOpen).toBe(false);
  port.open();
  await Promise.all([new SocketInputStream(port).close(), once(port, 'close')]);
  await new Promise((resolve) => port.open(resolve));
  expect(port.isOpen).toBe(true);
});

describe.each(['BufferedInputStream', 'decode', 'readFrom'])('%s', (reader) => {
  it.each([true, false])("reads jsdom's Blob and File, where arrayBuffer() is there: %s", async (modern) => {
    const { Blob, File, FileReader } = new JSDOM().window;
    vi.stubGlobal('FileReader', FileReader);
    if (!modern) delete Blob.prototype.arrayBuffer;
    for (const blob of [new Blob(['é']), new File(['é'], 'name')]) expect(await READERS[reader](blob)()).toBe('é');
    vi.unstubAllGlobals();
  });
});
