// npx tsx examples/hono/main.ts: sends a good, a forged and an oversized webhook through the gateway.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { serve } from '@hono/node-server';
import { listen } from '../shared/listen.js';
import { createApp } from './app.js';
import { sign } from './signature.js';

const secret = 'shared secret';
const upstream = await listen(async (request) => {
  return new Response(`upstream got ${new URL(request.url).search} ${await request.text()}`);
});
const app = createApp({ secret, upstream: upstream.url, maxBodySize: 64, log: (line) => console.log(`log: ${line}`) });
const gateway = serve({ fetch: app.fetch, hostname: '127.0.0.1', port: 0 });
await once(gateway, 'listening');

async function send(body: string, key: string): Promise<void> {
  const url = `http://127.0.0.1:${(gateway.address() as AddressInfo).port}/webhook`;
  const response = await fetch(url, { method: 'POST', body, headers: { 'x-signature': sign(key, body) } });
  console.log(response.status, await response.text());
}

await send('{ "type": "push" }', secret);
await send('{ "type": "push" }', 'a guess');
await send('x'.repeat(1000), secret);
gateway.close();
upstream.close();
