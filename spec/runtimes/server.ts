import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { buffer, json } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { WebSocketServer } from 'ws';
import { upstream } from '../http/upstream.js';
import { crc32 } from '../resource/support/zip-writer.js';
import { LONG_TEXT, siteZip } from './guest/fixtures.js';
import { here } from './install.js';

/** Far longer than a run takes on a busy machine. */
const DEADLINE = 300_000;

function traces() {
  const folder = here('../conformance/traces/');
  return Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(folder + name, 'utf8')]));
}

/** Answers with what it got. */
export async function echo(request, response) {
  const body = await buffer(request);
  response.end(JSON.stringify({ length: body.length, crc: crc32(body), headers: request.headers }));
}

/** The loopback server that the scenarios talk to, and at the end report to. It also serves what is put in `files`. */
export async function startServer() {
  const files = new Map([['/site.zip', ['application/zip', siteZip()]]]);
  let timer;
  let finish;
  const results = new Promise((resolve, reject) => {
    finish = resolve;
    timer = setTimeout(reject, DEADLINE, new Error(`No results came within ${DEADLINE} ms`));
  });

  let attempts = 0;
  const routes = {
    '/traces': (_, response) => response.end(JSON.stringify(traces())),
    '/results': async (request, response) => {
      const report = await json(request);
      response.end(() => finish(report));
    },
    '/echo': echo,
    '/text': upstream,
    '/redirect': async (request, response) => {
      await buffer(request);
      response.writeHead(307, { location: '/echo' }).end();
    },
    '/busy-once': (request, response) => (attempts++ === 0 ? response.writeHead(503).end() : echo(request, response)),
    '/gzip': (_, response) => response.setHeader('content-encoding', 'gzip').end(gzipSync(LONG_TEXT)),
    '/endless': (_, response) => response.setHeader('content-type', 'application/octet-stream').write(LONG_TEXT),
    '/broken': (_, response) =>
      response
        .writeHead(200, { 'content-type': 'application/octet-stream', 'content-length': 2 * LONG_TEXT.length })
        .write(LONG_TEXT, () => response.destroy()),
  };

  const server = createServer((request, response) => {
    const [path] = request.url.split('?');
    if (Object.hasOwn(routes, path))
      return Promise.resolve(routes[path](request, response)).catch(() => response.destroy());
    const [type, body] = files.get(path) ?? ['text/plain', 'Not found'];
    response.writeHead(files.has(path) ? 200 : 404, { 'content-type': type }).end(body);
  }).listen(0, '127.0.0.1');

  // Sends half a line, and on being told how, the rest and an end.
  const sockets = new WebSocketServer({ server }).on('connection', (socket) => {
    socket.send('caf');
    socket.on('message', (how) =>
      socket.send(Buffer.from('é\n\x07'), () => (String(how) === 'cleanly' ? socket.close(1000) : socket.close(1011))),
    );
  });
  await once(server, 'listening');

  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    files,
    results,
    close() {
      clearTimeout(timer);
      for (const socket of sockets.clients) socket.terminate();
      server.close();
      server.closeAllConnections();
    },
  };
}
