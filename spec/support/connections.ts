// Real connections, each of which lasts for the current test.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import http2 from 'node:http2';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { WebSocketServer } from 'ws';
import { startServer } from './server.js';

export const hasSocat = Boolean(process.env.REQUIRE_TOOLS) || spawnSync('socat', ['-V']).status === 0;

/** The far end may be cut off or reset on purpose. */
export const quiet = (emitter) => emitter.on('error', () => {});

export function temporaryPath() {
  const folder = mkdtempSync(join(tmpdir(), 'bytewell-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, 'file');
}

export async function tcpPair() {
  const server = createServer({ allowHalfOpen: true }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const socket = connect({ port: server.address().port, host: '127.0.0.1', allowHalfOpen: true });
  const [[peer]] = await Promise.all([once(server, 'connection'), once(socket, 'connect')]);
  onTestFinished(() => void [socket.destroy(), peer.destroy(), server.close()]);
  return { socket, peer: quiet(peer) };
}

export async function webSocketServer() {
  const server = new WebSocketServer({ port: 0, host: '127.0.0.1' });
  await once(server, 'listening');
  onTestFinished(() => void [server.clients.forEach((client) => client.terminate()), server.close()]);
  return [server, `ws://127.0.0.1:${server.address().port}`];
}

/** A POST whose head has reached the handler that `wrap` makes. */
export async function http1Exchange(headers = {}, wrap = (handler) => handler) {
  let arrive;
  const arrived = new Promise((resolve) => (arrive = resolve));
  const url = await startServer(wrap((incoming, response) => arrive({ incoming, response })));
  const client = quiet(request(url, { method: 'POST', headers }));
  client.flushHeaders();
  return { client, ...(await arrived) };
}

export async function http2Exchange(headers = {}) {
  const server = http2.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const session = quiet(http2.connect(`http://127.0.0.1:${server.address().port}`));
  onTestFinished(() => void [session.destroy(), server.close()]);
  const client = quiet(session.request({ ':method': 'POST', ...headers }));
  const [incoming, response] = await once(server, 'request');
  return { client, session, incoming, response };
}

export function startChild(command, args = []) {
  const child = spawn(command, args);
  onTestFinished(() => void child.kill());
  quiet(child.stdin);
  return child;
}

/** A pty at `path`, whose other side is the pipes of `device`. Ending that process unplugs it. */
export async function startPty() {
  const path = temporaryPath();
  const device = startChild('socat', [`PTY,link=${path},raw,echo=0`, 'STDIO']);
  await vi.waitUntil(() => existsSync(path), 20_000);
  return { path, device };
}

export async function serialPair() {
  const { SerialPort } = await import('serialport');
  const { path, device } = await startPty();
  const port = new SerialPort({ path, baudRate: 115_200 });
  onTestFinished(() => void (port.isOpen && port.close()));
  await once(port, 'open');
  return { port, device };
}

/** The next `length` bytes of a Node stream, or all up to its end. */
export function receive(stream, length = Infinity) {
  return new Promise((resolve, reject) => {
    const chunks = [];
    const finish = () => resolve(Buffer.concat(chunks));
    stream.on('data', (chunk) => {
      chunks.push(chunk);
      if ((length -= chunk.length) <= 0) finish();
    });
    stream.on('end', finish).on('error', reject);
  });
}
