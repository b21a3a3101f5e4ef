import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it, onTestFinished } from 'vitest';
import { chromiumPath } from '../support/chromium.js';
import { useWorkbench } from './support.js';

describe.skipIf(!chromiumPath)('the workbench offline', () => {
  const open = useWorkbench();

  it('works from one stored archive once its server has gone', async () => {
    const { page, server, context, connect, press, says } = await open({ devices: false });
    await page.getByText('Works offline.').waitFor();
    server.close();
    await context.setOffline(true);
    const responses = [];
    page.on('response', (response) => responses.push(response.fromServiceWorker() && response.ok()));
    await page.reload();
    await connect('I2CDriver', 'Simulate');
    await press('Targets', 'Scan');
    await says('Targets', '4 targets answered');
    expect(responses.length).toBeGreaterThanOrEqual(3);
    expect(responses).not.toContain(false);
    const stored = await page.evaluate(async () => {
      const found = await Promise.all((await caches.keys()).map(async (name) => (await caches.open(name)).matchAll()));
      return Promise.all(found.flat().map(async (response) => (await response.text()).slice(0, 2)));
    });
    expect(stored).toEqual(['PK']);
  });

  it('takes a new version in the background, and says so', async () => {
    let edition = 'I2C workbench';
    const wrap = (site) => async (request) => {
      const response = await site(request);
      if (request.url.endsWith('service-worker.js'))
        return new Response(`${await response.text()}// ${edition}`, {
          headers: { 'content-type': 'text/javascript' },
        });
      if (!request.url.endsWith('.zip')) return response;
      const files = unzipSync(new Uint8Array(await response.arrayBuffer()));
      files['index.html'] = strToU8(strFromU8(files['index.html']).replace('I2C workbench', edition));
      return new Response(zipSync(files));
    };
    const { page } = await open({ devices: false, wrap });
    await page.getByText('Works offline.').waitFor();
    edition = 'Second edition';
    await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
    await page.getByText('A new version is ready').waitFor();
    await page.reload();
    expect(await page.title()).toBe('Second edition');
  });
});

describe('npm run workbench', () => {
  function serve(port) {
    const child = spawn(process.execPath, ['--import', 'tsx', 'lib/workbench/serve.ts'], {
      env: { ...process.env, PORT: port },
    });
    onTestFinished(() => void child.kill());
    return child;
  }

  it("serves the page, names the archive in the worker's text, and explains a port that is taken", async () => {
    const [line] = await once(serve('0').stdout, 'data');
    const url = new URL(/http\S+/.exec(String(line))[0]);
    const get = (path) => fetch(new URL(path, url));
    expect(await (await get('/')).text()).toContain('<title>I2C workbench</title>');
    const digest = createHash('sha256').update(new Uint8Array(await (await get('workbench.zip')).arrayBuffer()));
    expect(await (await get('service-worker.js')).text()).toContain(digest.digest('hex'));
    expect((await get('missing')).status).toBe(404);
    const [traced] = await once(request(url, { method: 'TRACE' }).end(), 'response');
    expect([traced.statusCode, (await get('/')).status]).toEqual([400, 200]);

    const second = serve(url.port);
    const [[message], [code]] = await Promise.all([once(second.stderr, 'data'), once(second, 'exit')]);
    expect([String(message), code]).toEqual([expect.stringContaining(`Port ${url.port} is in use`), 1]);
  });
});
