import { once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import {
  BufferedInputStream,
  BufferedOutputStream,
  IOException,
  SocketInputStream,
  SocketTimeoutException,
} from 'bytewell';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';
import { bundle } from '../../examples/shared/bundle.js';
import { assertSameBytes, collect, pattern, settle, utf8 } from '../support/bytes.js';
import { chromiumPath, launchChromium } from '../support/chromium.js';
import { receive, tcpPair, webSocketServer } from '../support/connections.js';
import { startServer } from '../support/server.js';

/** The input is made while the WebSocket is still connecting. */
async function webSocketPair(options = undefined) {
  const [server, url] = await webSocketServer();
  const socket = new WebSocket(url);
  const input = new SocketInputStream(socket, options);
  const [peer] = await once(server, 'connection');
  return { input, socket, peer };
}

/** On a busy machine, bytes that have been sent may take longer than a short timeout. */
const patiently = (read) =>
  read().catch((error) => (error instanceof SocketTimeoutException ? patiently(read) : Promise.reject(error)));

it.each([
  [
    'TCP',
    (options) => tcpPair().then(({ socket, peer }) => [new SocketInputStream(socket, options), (b) => peer.write(b)]),
  ],
  ['a WebSocket', (options) => webSocketPair(options).then(({ input, peer }) => [input, (b) => peer.send(b)])],
])('reads frames and lines from %s, and gives up on a read without losing a byte', async (_, open) => {
  const [socket, send] = await open({ timeout: 20 });
  const input = new BufferedInputStream(socket);
  send(Uint8Array.of(0, 0, 0, 3, 1));
  const length = await patiently(() => input.readInt());
  await expect(input.readFully(length)).rejects.toThrow(SocketTimeoutException);
  send(Uint8Array.of(2, 3, 0x63, 0xc3));
  expect(await patiently(() => input.readFully(length))).toEqual(Uint8Array.of(1, 2, 3));
  await expect(input.readLine()).rejects.toThrow(SocketTimeoutException);
  send(Uint8Array.of(0xa9, 13));
  expect(await patiently(() => input.readLine())).toBe('cé');
});

describe('a Node socket', () => {
  it('counts the bytes that are here, and stays writable after its end has been read', async () => {
    const { socket, peer } = await tcpPair();
    const input = new SocketInputStream(socket);
    peer.end('hello');
    await vi.waitFor(() => expect(input.available()).toBe(5), 10_000);
    expect(await collect(input.readable)).toEqual(utf8('hello'));
    await settle();
    socket.end('reply');
    expect(await new BufferedInputStream(peer).readLine()).toBe('reply');
  });

  it('carries many chunks, and obeys backpressure', async () => {
    const { socket, peer } = await tcpPair();
    const input = new SocketInputStream(socket);
    const bytes = pattern(8 << 20);
    peer.end(bytes);
    expect(await input.read()).toBe(bytes[0]);
    for (let i = 0; i < 20; i++) await settle();
    expect(input.available()).toBeLessThan(1 << 20);
    assertSameBytes(await collect(input.readable), bytes.subarray(1));
  });

  it('reports a reset, even one from before the first read', async () => {
    const { socket, peer } = await tcpPair();
    const input = new SocketInputStream(socket);
    peer.resetAndDestroy();
    await new Promise((resolve) => socket.on('close', resolve));
    await expect(input.read()).rejects.toMatchObject({ name: 'IOException', cause: { code: 'ECONNRESET' } });
  });

  it('does not take being destroyed for a clean end', async () => {
    const { socket } = await tcpPair();
    const read = new SocketInputStream(socket).read();
    socket.destroy();
    await expect(read).rejects.toThrow(IOException);
  });

  it('is destroyed by close()', async () => {
    const { socket, peer } = await tcpPair();
    await new SocketInputStream(socket).close();
    expect([socket.destroyed, await new SocketInputStream(peer).read()]).toEqual([true, -1]);
  });

  it('lets no error that is on its way crash the process after close()', async () => {
    const stream = new Readable({ read() {}, destroy: (_, done) => done(new Error('late')) });
    await new BufferedInputStream(stream).close();
    expect([stream.errored.message, stream.listenerCount('error')]).toEqual(['late', expect.toSatisfy((n) => n > 0)]);
  });

  it('lets no error crash the process after its end has been read', async () => {
    const stream = new PassThrough().end();
    await new BufferedInputStream(stream).readAllBytes();
    expect(() => stream.emit('error', new Error('late'))).not.toThrow();
  });

  it('is handed back with no listener by both halves', async () => {
    const { socket, peer } = await tcpPair();
    const listeners = () => socket.eventNames().map((event) => [event, socket.listenerCount(event)]);
    const before = listeners();
    const [input, output] = [new BufferedInputStream(socket), new BufferedOutputStream(socket)];
    output.writeString('a');
    await output.release();
    input.release();
    expect(listeners()).toEqual(before);
    socket.end('b');
    expect(String(await receive(peer))).toBe('ab');
  });

  it('can be read on by a new reader, when its end came with the bytes that were released', async () => {
    const stream = new PassThrough().end('ab');
    const input = new BufferedInputStream(stream);
    await input.read();
    await vi.waitUntil(() => stream.readableEnded);
    expect([input.release(), await new BufferedInputStream(stream).read()]).toEqual([utf8('b'), -1]);
  });

  it('goes to its next owner from under a timeout, once both layers are released', async () => {
    const { socket, peer } = await tcpPair();
    const timed = new SocketInputStream(socket, { timeout: 50_000 });
    const input = new BufferedInputStream(timed);
    peer.write('hello\na');
    await input.readLine();
    const rest = [input.release(), timed.release()];
    peer.end('b');
    expect(String(Buffer.concat([...rest, await receive(socket.resume())]))).toBe('ab');
  });

  it('goes to its next owner whole after release(), even with a read pending', async () => {
    const { socket, peer } = await tcpPair();
    const input = new BufferedInputStream(socket);
    peer.write('STARTTLS\r\nab');
    expect([await input.readLine(), await input.peek(2)]).toEqual(['STARTTLS', utf8('ab')]);
    const pending = input.readLine().catch(() => {});
    expect(input.release()).toEqual(utf8('ab'));
    peer.write('cd');
    await Promise.all([pending, settle()]);
    expect(String(await once(socket, 'data'))).toBe('cd');
  });

  it('or any Node stream fills only its own buffer before it is asked', async () => {
    const stream = new Readable({ highWaterMark: 8, read: () => stream.push('abcd') });
    const input = new BufferedInputStream(stream);
    await settle();
    expect([stream.readableDidRead, input.available()]).toEqual([false, stream.readableLength]);
    expect(stream.readableLength).toBeLessThanOrEqual(8);
    await expect(new BufferedInputStream(Readable.from(['text'])).read()).rejects.toThrow(TypeError);
  });
});

describe('a WebSocket', () => {
  it.each([1000, 1001, undefined])('gives text as UTF-8, and ends cleanly with code %s', async (code) => {
    const { input, peer } = await webSocketPair();
    for (const message of ['é', '', Uint8Array.of(1)]) peer.send(message);
    peer.close(code);
    expect(await collect(input.readable)).toEqual(Uint8Array.of(0xc3, 0xa9, 1));
  });

  it.each([
    ['1011 overloaded', (peer) => peer.close(1011, 'overloaded')],
    ['1006', (peer) => peer.terminate()],
  ])('gives its bytes, then fails with close code %s', async (text, close) => {
    const { input, socket, peer } = await webSocketPair();
    peer.send('a', () => close(peer));
    await once(socket, 'close');
    expect([input.available(), await input.read()]).toEqual([1, 0x61]);
    await expect(input.read()).rejects.toMatchObject({ name: 'IOException', message: expect.stringContaining(text) });
    await expect(new SocketInputStream(socket).read()).rejects.toThrow('closed already');
  });

  it('is refused by BufferedInputStream, with the way out', async () => {
    const { socket } = await webSocketPair();
    expect(() => new BufferedInputStream(socket)).toThrow('SocketInputStream');
  });

  it('reports a refused handshake', async () => {
    const url = await startServer((_, response) => response.writeHead(403).end());
    const read = new SocketInputStream(new WebSocket(url.replace('http', 'ws'))).read();
    await expect(read).rejects.toMatchObject({ name: 'IOException', cause: { message: expect.stringMatching('403') } });
  });

  it('is closed once its unread bytes pass maxBuffered, and keeps those before', async () => {
    const { input, peer } = await webSocketPair({ maxBuffered: 4 });
    for (let i = 0; i < 3; i++) {
      peer.send('abcd');
      expect(await input.skip(4)).toBe(4);
    }
    for (const message of ['abc', 'de', 'f']) peer.send(message);
    await once(peer, 'close');
    expect(await input.read(new Uint8Array(9))).toBe(3);
    await expect(input.read()).rejects.toMatchObject({ name: 'LimitExceededException', limit: 4 });
  });

  it('never ends as if whole after it has passed maxBuffered', async () => {
    const { input, socket, peer } = await webSocketPair({ maxBuffered: 4 });
    peer.send('abcde');
    await once(socket, 'close');
    await expect(collect(input.readable)).rejects.toMatchObject({ name: 'LimitExceededException' });
  });

  it('sends one message for each flush, from while it connects', async () => {
    const [server, url] = await webSocketServer();
    const output = new BufferedOutputStream(new WebSocket(url));
    const messages = [];
    const closed = once(server, 'connection').then(([peer]) =>
      once(
        peer.on('message', (m) => messages.push(`${m}`)),
        'close',
      ),
    );
    for (const text of ['a', '', 'bc']) {
      output.writeString(text);
      output.writeString(text);
      void output.flush();
    }
    await output.close();
    expect([(await closed)[0], messages]).toEqual([1000, ['aa', 'bcbc']]);
  });

  it('is closed by close(), also while it connects', async () => {
    const { input, socket } = await webSocketPair();
    await input.close();
    await vi.waitFor(() => expect(socket.readyState).toBe(WebSocket.CLOSED), 10_000);
  });
});

it.skipIf(!chromiumPath)("talks through Chromium's WebSocket and WebSocketStream", async () => {
  const [server, url] = await webSocketServer();
  server.on('connection', (peer, request) =>
    peer.once('message', (greeting) => {
      peer.send(greeting);
      peer.send('\ntwö');
      peer.close(Number(request.url.slice(1)));
    }),
  );
  const script = await bundle(new URL('../../lib/index.ts', import.meta.url), { format: 'iife', globalName: 'lib' });
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(await startServer((_, response) => response.end('page')));
  await page.addScriptTag({ content: script });
  const outcomes = await page.evaluate(async (url) => {
    const read = async (socket) => {
      const input = new lib.BufferedInputStream(new lib.SocketInputStream(socket));
      const output = new lib.BufferedOutputStream(socket);
      output.writeString('one\r');
      await output.flush();
      const lines = [await input.readLine(), await input.readLine().catch((error) => error.name)];
      return [...lines, await output.close().catch((error) => error.name)];
    };
    return [
      await read(new window.WebSocket(`${url}/1000`)),
      await read(new window.WebSocket(`${url}/1011`)),
      await read(new WebSocketStream(`${url}/1000`)),
    ];
  }, url);
  expect(outcomes).toEqual([
    ['one', 'twö', undefined],
    ['one', 'IOException', 'IOException'],
    ['one', 'twö', undefined],
  ]);
});
