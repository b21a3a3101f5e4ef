import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { createApp } from '../../examples/hono/app.js';
import { sign } from '../../examples/hono/signature.js';

it('forwards a signed webhook, and refuses a forged and an oversized one', async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', 'examples/hono/main.ts']);
  expect(stdout.trim().split('\n')).toEqual([
    'log: POST /webhook 200 "{ \\"type\\": \\"push\\" }"',
    '200 upstream got ?type=push { "type": "push" }',
    'log: POST /webhook 401 "{ \\"type\\": \\"push\\" }"',
    '401 The signature does not match the body',
    `log: POST /webhook 413 "${'x'.repeat(64)}"`,
    '413 The body is over 64 bytes',
  ]);
});

it.each(['{', 'null', '{"type":1}'])('answers the signed body %s with 400', async (body) => {
  const app = createApp({ secret: 's', upstream: '', maxBodySize: 64, log() {} });
  const response = await app.request('/webhook', { method: 'POST', body, headers: { 'x-signature': sign('s', body) } });
  expect(response.status).toBe(400);
});

it('answers 413 to a small body that decodes to more than the limit', async () => {
  const app = createApp({ secret: 's', upstream: '', maxBodySize: 64, log() {} });
  const body = gzipSync(JSON.stringify({ type: 'x'.repeat(99) }));
  const headers = { 'x-signature': sign('s', body), 'content-encoding': 'gzip' };
  expect((await app.request('/webhook', { method: 'POST', body, headers })).status).toBe(413);
});
