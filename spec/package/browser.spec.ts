// The manual's pages for a browser, made as it says from the installed package, and opened in Chromium.
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import sirv from 'sirv';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { bundle } from '../../examples/shared/bundle.js';
import { chromiumPath, launchChromium } from '../support/chromium.js';
import { root } from '../support/run.js';
import { useProject } from './project.js';

const GUIDE = 'docs/getting-started.md';

/** Stands in for the chooser, which no test can click. */
const COLD_DONGLE = `
  import { SimulatedThermometer, simulateMCP2221 } from 'bytewell/i2c/testing';
  navigator.hid.requestDevice = async () => [simulateMCP2221([new SimulatedThermometer(0x48, { celsius: -5 })])];`;

describe.skipIf(!chromiumPath && !process.env.REQUIRE_CHROMIUM)('in Chromium', () => {
  let browser, dongle;
  beforeAll(async () => {
    const stdin = { contents: COLD_DONGLE, resolveDir: root };
    dongle = await bundle(new URL(import.meta.url), { entryPoints: [], stdin, format: 'iife' });
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  async function serve(folder) {
    const requests = [];
    const server = createServer(sirv(folder)).listen(0, '127.0.0.1');
    server.on('request', ({ url }) => requests.push(url));
    await once(server, 'listening');
    const stop = () => void server.close().closeAllConnections();
    const page = await browser.newPage({ baseURL: `http://127.0.0.1:${server.address().port}` });
    await page.addInitScript(dongle);
    onTestFinished(() => page.close().then(stop));
    return { page, stop, scripts: () => [...new Set(requests.filter((url) => url.endsWith('.js')))] };
  }

  describe('with no bundler', () => {
    const { folder, write, succeed, sample } = useProject();
    beforeAll(async () => {
      await succeed('sh', ['-ec', sample(GUIDE, 'mkdir')]);
      for (const name of ['public/worker.js', 'public/index.html', 'public/thermometer.html'])
        write(name, sample(GUIDE, name));
    });

    it('serves a site offline from a module service worker', async () => {
      const { page, stop, scripts } = await serve(join(folder, 'public'));
      await page.goto('/', { waitUntil: 'commit' });
      await page.getByText('Hello from a ZIP file').waitFor();
      stop();
      await page.reload();
      expect([await page.locator('h1').textContent(), scripts()]).toEqual([
        'Hello from a ZIP file',
        ['/worker.js', '/bytewell.min.js'],
      ]);
    });

    it('reads a sensor from a page, whose one module has every export', async () => {
      const { page, scripts } = await serve(join(folder, 'public'));
      await page.goto('/thermometer.html');
      await page.getByRole('button').click();
      await page.getByText('-5 °C', { exact: true }).waitFor();
      const entries = JSON.stringify(['', '/http', '/resource', '/i2c', '/i2c/testing']);
      const names = await succeed(process.execPath, [
        '-p',
        `${entries}.flatMap((it) => Object.keys(require('bytewell' + it))).sort().join()`,
      ]);
      expect(await page.evaluate("import('./bytewell.min.js').then(Object.keys)")).toEqual(names.split(','));
      expect(scripts()).toEqual(['/bytewell.min.js']);
    });
  });

  describe("in Vite's TypeScript template", () => {
    const { folder, write, succeed, sample } = useProject(['create-vite@9.4.1', 'five@npm:typescript@5.9']);

    it("compiles the README's dongle sample, which is right below zero", async () => {
      const template = join(folder, 'node_modules/create-vite/template-vanilla-ts');
      const { scripts, devDependencies } = JSON.parse(readFileSync(join(template, 'package.json'), 'utf8'));
      for (const name of ['index.html', 'tsconfig.json']) cpSync(join(template, name), join(folder, name));
      await succeed('npm', ['install', ...Object.entries(devDependencies).map((it) => it.join('@'))]);
      write('src/main.ts', sample('README.md', 'MCP2221.request'));
      await succeed('npx', ['--no', '-c', scripts.build]);
      // TypeScript 5 keeps the iteration of streams in a library of its own, which the template does not name.
      await succeed(process.execPath, ['node_modules/five/bin/tsc']);
      const { page } = await serve(join(folder, 'dist'));
      const printed = page.waitForEvent('console', (message) => message.type() === 'log');
      await page.goto('/', { waitUntil: 'commit' });
      expect((await printed).text()).toBe('-5 °C');
    });
  });
});
