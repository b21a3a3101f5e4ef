// Runs the service worker of the README, as it stands there.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { bundle } from '../../examples/shared/bundle.js';
import { listen } from '../../examples/shared/listen.js';
import { chromiumPath } from '../support/chromium.js';
import { root } from '../support/run.js';
import { installWorker, stopWorkers, usePages } from './support/pages.js';
import { zipOfFiles } from './support/zip-writer.js';

const samples = [...readFileSync(join(root, 'README.md'), 'utf8').matchAll(/^```ts.*?\n(.*?)^```/gms)];
const [, source] = samples.find(([, code]) => code.includes('ServiceWorkerGlobalScope'));

const siteSaying = (text) => zipOfFiles({ 'index.html': `<title>${text}</title>`, 'data.txt': text });
const textAt = (page, url, init) => page.evaluate(async (args) => (await fetch(...args)).text(), [url, init]);

async function serveForTest(handler) {
  const server = await listen(handler);
  onTestFinished(() => server.close());
  return server;
}

describe.skipIf(!chromiumPath)("the README's service worker", () => {
  const newPage = usePages();

  /** Opens a page of a server whose `zip` and `version` the test may change. Without a `zip`, that download fails. */
  async function visit(zip) {
    const site = { zip, version: 1 };
    const server = await serveForTest(async (request) => {
      const { pathname } = new URL(request.url);
      if (pathname === '/site.zip') return new Response(site.zip, { status: site.zip ? 200 : 503 });
      if (pathname !== '/worker.js') return new Response(`network ${request.method} ${await request.text()}`.trim());
      const stdin = { contents: source.replace('v=1', `v=${site.version}`), loader: 'ts', resolveDir: root };
      const script = await bundle(new URL(import.meta.url), { entryPoints: [], stdin, format: 'iife' });
      return new Response(script, { headers: { 'content-type': 'text/javascript' } });
    });
    const page = await newPage();
    await page.goto(server.url);
    const state = await installWorker(page);
    await page.reload();
    return { site, server, page, state };
  }

  it('serves the index with the server gone and the worker started afresh', async () => {
    const { server, page } = await visit(siteSaying('one'));
    server.close();
    await stopWorkers(page);
    await page.reload();
    expect([await page.title(), await textAt(page, 'data.txt')]).toEqual(['one', 'one']);
  });

  it('leaves other origins and missing names to the network, and forwards a POST that it has read', async () => {
    const { page } = await visit(siteSaying('one'));
    const other = await serveForTest(() => new Response('other', { headers: { 'access-control-allow-origin': '*' } }));
    expect(await textAt(page, `${other.url}/data.txt`)).toBe('other');
    expect(await textAt(page, 'missing')).toBe('network GET');
    const logged = page.context().serviceWorkers()[0].waitForEvent('console');
    expect(await textAt(page, 'data.txt', { method: 'POST', body: 'note' })).toBe('network POST note');
    expect((await logged).text()).toBe('note');
  });

  it('breaks nothing when a download fails, and takes the next', async () => {
    const { site, page, state } = await visit(undefined);
    expect([state, await textAt(page, 'data.txt')]).toEqual(['redundant', 'network GET']);
    site.zip = siteSaying('one');
    expect(await installWorker(page)).toBe('activated');
    await page.reload();

    Object.assign(site, { zip: undefined, version: 2 });
    expect([await installWorker(page), await textAt(page, 'data.txt')]).toEqual(['redundant', 'one']);
    Object.assign(site, { zip: siteSaying('two'), version: 3 });
    expect([await installWorker(page), await textAt(page, 'data.txt')]).toEqual(['activated', 'two']);
  });

  it('falls back on the network when its bank does not open', async () => {
    const { page } = await visit(siteSaying('one'));
    await page.evaluate(async () => {
      const cache = await caches.open((await caches.keys())[0]);
      await cache.put((await cache.keys())[0], new Response('not an archive'));
    });
    await stopWorkers(page);
    expect(await textAt(page, 'data.txt')).toBe('network GET');
  });
});
