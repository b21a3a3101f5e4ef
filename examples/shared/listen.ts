import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';

export interface Server {
  /** The origin, with no slash at the end. */
  url: string;
  close(): void;
}

/** Serves a fetch-style handler on a loopback port: by default, any free one. */
export async function listen(handler: (request: Request) => Response | Promise<Response>, port = 0): Promise<Server> {
  const respond = getRequestListener((request) => handler(request), { overrideGlobalObjects: false });
  const server = createServer((request, response) => void respond(request, response)).listen(port, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close(): void {
      server.close();
      server.closeAllConnections();
    },
  };
}
