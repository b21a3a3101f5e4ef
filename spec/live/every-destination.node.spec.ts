import { once } from 'node:events';
import { createWriteStream, readFileSync } from 'node:fs';
import { PassThrough, Writable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { BufferedOutputStream, IOException } from 'bytewell';
import compression from 'compression';
import express from 'express';
import { describe, expect, it } from 'vitest';
import { createWebSocketStream, WebSocket } from 'ws';
import { pattern, settle, streamOf } from '../support/bytes.js';
import {
  hasSocat,
  http1Exchange,
  http2Exchange,
  quiet,
  receive,
  serialPair,
  startChild,
  tcpPair,
  temporaryPath,
  webSocketServer,
} from '../support/connections.js';

const upload = ({ client, incoming }) => ({ destination: client, far: incoming, cut: () => incoming.socket.destroy() });

async function download({ client, response }) {
  response.setHeader('content-type', 'text/plain');
  response.flushHeaders();
  const [far] = await once(client.end(), 'response');
  return { destination: response, far: quiet(far), cut: () => client.destroy() };
}

/** Each gives a `destination`, the Node stream `far` that reads from it, and a way to `cut` it off. */
const DESTINATIONS = {
  TCP: () =>
    tcpPair().then(({ socket, peer }) => ({ destination: socket, far: peer, cut: () => peer.resetAndDestroy() })),
  'an HTTP/1 request': () => http1Exchange().then(upload),
  'an HTTP/1 response': () => http1Exchange().then(download),
  async 'a compressed response in Express'() {
    const app = (handler) =>
      express()
        .use(compression({ level: 0 }))
        .post('/', handler);
    const ends = await download(await http1Exchange({ 'accept-encoding': 'gzip' }, app));
    return { ...ends, far: quiet(ends.far.pipe(createGunzip())) };
  },
  async 'an HTTP/2 request'() {
    const { client, incoming } = await http2Exchange();
    return { destination: client, far: incoming, cut: () => incoming.stream.session.destroy() };
  },
  async 'an HTTP/2 response'() {
    const { client, response, session } = await http2Exchange();
    return { destination: response, far: client.end(), cut: () => session.destroy() };
  },
  async "a child's input"() {
    const child = startChild('cat');
    return { destination: child.stdin, far: child.stdout, cut: () => child.kill() };
  },
  async 'a WebSocket of ws'() {
    const [server, url] = await webSocketServer();
    const destination = new WebSocket(url);
    const [[peer]] = await Promise.all([once(server, 'connection'), once(destination, 'open')]);
    return { destination, far: quiet(createWebSocketStream(peer)), cut: () => peer.terminate() };
  },
  ...(hasSocat && {
    async 'serialport on a pty'() {
      const { port, device } = await serialPair();
      return { destination: port, far: device.stdout, cut: () => device.kill('SIGKILL'), endless: true };
    },
  }),
};

const BLOCK = pattern(1 << 20);

/** Sends blocks until the flush of one has not resolved after a while, and gives that. */
async function fillUp(output) {
  for (let count = 1; count < 64; count++) {
    output.write(BLOCK);
    const flushed = output.flush();
    const stuck = await Promise.race([flushed, new Promise((resolve) => setTimeout(resolve, 100, true))]);
    if (stuck) return { flushed, count };
  }
  throw new Error('The destination takes without end');
}

describe.each(Object.entries(DESTINATIONS))('%s', (_, open) => {
  it('gets each flush without waiting for more, overlapping ones in order, and then the end', async () => {
    const { destination, far, endless } = await open();
    const output = new BufferedOutputStream(destination);
    const [first, all] = [receive(far, 2), receive(far, endless ? 100_003 : Infinity)];
    output.writeShort(0x102);
    await output.flush();
    expect([...(await first)]).toEqual([1, 2]);
    output.write(pattern(100_000));
    const flushed = output.flush();
    output.write(3);
    await Promise.all([flushed, output.flush(), output.close()]);
    expect((await all).equals(Buffer.from([1, 2, ...pattern(100_000), 3]))).toBe(true);
  });

  it('holds a flush back until the other side reads', async () => {
    const { destination, far } = await open();
    const { flushed, count } = await fillUp(new BufferedOutputStream(destination));
    const [bytes] = await Promise.all([receive(far, count * BLOCK.length), flushed]);
    expect(bytes.subarray(-BLOCK.length).equals(BLOCK)).toBe(true);
  });

  it('fails the flushes once it is cut off, and never hangs', async () => {
    const { destination, cut } = await open();
    const output = new BufferedOutputStream(destination);
    // This is more than the buffers on the way can hold.
    output.write(new Uint8Array(48 << 20));
    const flushed = output.flush();
    await settle();
    cut();
    await expect(flushed).rejects.toThrow(IOException);
    await expect(output.flush()).rejects.toThrow(IOException);
    await expect(output.close()).rejects.toThrow(IOException);
  });
});

it('writes a file, and reports one that cannot be made', async () => {
  const path = temporaryPath();
  const [good, bad] = [path, `${path}-missing/file`].map((name) => new BufferedOutputStream(createWriteStream(name)));
  for (const output of [good, bad]) output.writeString('é');
  await expect(bad.close()).rejects.toMatchObject({ name: 'IOException', cause: { code: 'ENOENT' } });
  await good.close();
  expect(readFileSync(path, 'utf8')).toBe('é');
});

it.each([
  ['write', 'flush'],
  ['final', 'close'],
])('reports a failure of %s from %s', async (hook, call) => {
  const cause = new Error('disk full');
  const fail = (...args) => setTimeout(args.at(-1), 0, cause);
  const output = new BufferedOutputStream(new Writable({ write: (_, __, done) => done(), [hook]: fail }));
  output.write(1);
  await expect(output[call]()).rejects.toMatchObject({ name: 'IOException', cause });
});

it('closes quietly after the peer has, unless bytes are left over', async () => {
  const { socket, peer } = await tcpPair();
  const [done, late] = [new BufferedOutputStream(socket), new BufferedOutputStream(socket)];
  peer.end();
  await once(socket.end().resume(), 'close');
  await done.close();
  late.write(1);
  await expect(late.close()).rejects.toThrow('closed before');
});

it('leaves the input of a socket whole when a write comes after its end', async () => {
  const stream = new PassThrough().end('unread');
  const output = new BufferedOutputStream(stream);
  output.write(1);
  await expect(output.flush()).rejects.toThrow(IOException);
  await settle();
  expect(String(await receive(stream))).toBe('unread');
});

it('breaks a response or a WebSocket off when the source of a pipe fails', async () => {
  const [{ destination, far }, [server, url]] = [await DESTINATIONS['an HTTP/1 response'](), await webSocketServer()];
  const closed = once(server, 'connection').then(([peer]) => once(peer, 'close'));
  const cutShort = expect(receive(far)).rejects.toThrow('aborted');
  for (const { writable } of [destination, new WebSocket(url)].map((each) => new BufferedOutputStream(each))) {
    await expect(streamOf([pattern(3), new Error('broken')]).pipeTo(writable)).rejects.toThrow('broken');
  }
  await cutShort;
  expect((await closed)[0]).toBe(4000);
});

it('does not let a WebSocket that has closed drop a message in silence', async () => {
  const { destination } = await DESTINATIONS['a WebSocket of ws']();
  const output = new BufferedOutputStream(destination);
  destination.close();
  output.write(1);
  await expect(output.flush()).rejects.toThrow(IOException);
});

it('does not take a write that destroy() cuts short for one that was taken', async () => {
  const { socket } = await tcpPair();
  const output = new BufferedOutputStream(socket);
  output.write(new Uint8Array(48 << 20));
  const closed = output.close();
  socket.destroy();
  await expect(closed).rejects.toThrow('closed before');
});
