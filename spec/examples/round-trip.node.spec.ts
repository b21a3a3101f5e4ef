import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fromHex, join as joinBytes, pattern } from '../support/bytes.js';
import { root, run, runScript, scratchFolder } from '../support/run.js';
import { sha256 } from '../support/server.js';

const MAIN = 'examples/round-trip/main.ts';
const folder = scratchFolder();

it.each([
  ['image/png', joinBytes([fromHex('89504e470d0a1a0a'), pattern(5_000_000)])],
  ['text/plain', Buffer.from('é\r\n')],
  ['application/octet-stream', new Uint8Array(0)],
])('takes a file of type %s, named from where the user stands, there and back', async (type, bytes) => {
  writeFileSync(join(folder, 'a file'), bytes);
  const { code, stdout } = await run('npm', ['--prefix', root, 'start', '--', 'a file'], { cwd: folder });
  expect(code).toBe(0);
  expect(stdout).toContain(`a file is ${type}\nThe server said 503`);
  for (const end of ['sent', 'server', 'returned']) {
    expect(stdout).toMatch(new RegExp(`${end} +${bytes.length} bytes, SHA-256 ${sha256(bytes)}`));
  }
  expect(stdout).toMatch(new RegExp(`uploaded .* ${sha256(bytes.subarray(0, 1024))}`));
  expect(stdout.includes('upload 100%')).toBe(bytes.length > 0);
});

it('fails for a file that cannot be read', async () => {
  const { code, stderr } = await runScript(MAIN, join(folder, 'missing'));
  expect([code, stderr]).toEqual([1, expect.stringMatching(/Failed on .*missing: ENOENT/)]);
});

it('fails when the bytes come back changed', async () => {
  const tamper = `const real = fetch;
    globalThis.fetch = async (...args) => new Response('changed', await real(...args));`;
  const preload = `data:text/javascript,${encodeURIComponent(tamper)}`;
  const { code, stderr } = await run(process.execPath, ['--import', preload, '--import', 'tsx', MAIN]);
  expect([code, stderr]).toEqual([1, expect.stringContaining('The ends differ')]);
});
