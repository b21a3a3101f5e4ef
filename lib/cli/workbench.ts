import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Archive, serveResources } from 'bytewell/resource';
import { integer, UsageError } from './tools/arguments.js';
import type { Tool } from './tools/tool.js';

/** Where the build puts the page. It is as far from this file's source as from its build. */
const BUILT = new URL('../../dist/workbench/', import.meta.url);

/** It is fixed, since a browser ties the offline copy and the permissions for devices to the origin. */
const DEFAULT_PORT = '8120';

type Handler = (request: Request) => Promise<Response>;

/** Answers from the built page's archive, just as its service worker will. */
export async function createSite(folder = BUILT): Promise<Handler> {
  const [zip, worker] = await Promise.all(
    ['workbench.zip', 'service-worker.js'].map((name) => readFile(new URL(name, folder))),
  );
  const rom = [Archive.fromZip(zip), Archive.fromFiles({ 'workbench.zip': zip, 'service-worker.js': worker })];
  const serve = serveResources({ rom }, { index: 'index.html' });
  return async (request) => (await serve(request)) ?? new Response('Not found', { status: 404 });
}

async function answer(site: Handler, { method, url, headers }: IncomingMessage, reply: ServerResponse): Promise<void> {
  try {
    const response = await site(new Request(`http://127.0.0.1${url}`, { method, headers: headers as HeadersInit }));
    const body = new Uint8Array(await response.arrayBuffer());
    reply.writeHead(response.status, [...response.headers].flat()).end(body);
  } catch {
    reply.writeHead(400).end();
  }
}

export const workbench: Tool = {
  summary: 'Serve the workbench, a page for a dongle in Chrome or Edge',
  forms: ['[--port PORT]'],
  help: `It listens on this computer alone, and prints the address to open.

  --port PORT  The port: by default that of the variable PORT, or ${DEFAULT_PORT}. 0 takes any that is free`,
  flags: '',

  prepare({ flags, operands }) {
    if (operands.length) throw new UsageError('The workbench takes no arguments: the page asks for the adapter');
    const port = integer(flags.get('port') ?? (process.env.PORT || DEFAULT_PORT), 'The port', 0, 65_535, String);

    return async (host) => {
      const site = await createSite();
      const server = createServer((request, reply) => void answer(site, request, reply)).listen(port, '127.0.0.1');
      await once(server, 'listening').catch((cause: NodeJS.ErrnoException) => {
        if (cause.code !== 'EADDRINUSE') throw cause;
        throw new Error(`Port ${port} is in use; stop what is using it, or choose another with --port`, { cause });
      });
      const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
      host.print(`The I2C workbench is at ${url}\nAfter one visit it works without this server. Ctrl+C stops it.\n`);
      await once(server, 'close');
    };
  },
};
