import { chromium } from 'playwright';
import { expect, it, onTestFinished } from 'vitest';
import { bundle } from '../../examples/shared/bundle.js';
import { pattern } from '../support/bytes.js';
import { chromiumPath, launchOptions } from '../support/chromium.js';
import { scratchFolder } from '../support/run.js';
import { startServer } from '../support/server.js';
import { zipOfFiles } from './support/zip-writer.js';

const profile = scratchFolder();

const ZIPS = { '/old.zip': zipOfFiles({ a: 'old' }), '/large.zip': zipOfFiles({ a: 'new', noise: pattern(4e6) }, 0) };

async function startSite() {
  const entry = new URL('../../lib/resource/index.ts', import.meta.url);
  const script = await bundle(entry, { format: 'iife', globalName: 'api' });
  return startServer(({ url }, response) => {
    if (url === '/') response.setHeader('content-type', 'text/html').end('<script src="api.js"></script>');
    else if (url === '/api.js') response.setHeader('content-type', 'text/javascript; charset=utf-8').end(script);
    else if (url !== '/cut.zip') response.end(ZIPS[url]);
    else response.setHeader('content-length', 5e6).write(ZIPS['/old.zip'], () => response.destroy());
  });
}

async function visit(origin) {
  const browser = await chromium.launchPersistentContext(profile, launchOptions);
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(origin);
  return { browser, page };
}

// Scripts for the page are text, which the test runner cannot rewrite.
const put = (page, url) =>
  page.evaluate(`api.FlashBank.open('bank')
    .then(async (bank) => bank.put('site', await fetch('${url}')))
    .then(() => 'stored', (error) => error.name)`);

const read = (page) =>
  page.evaluate(`api.FlashBank.open('bank')
    .then((flash) => new api.Resource({ flash }, 'a').load())
    .then((resource) => resource.readLine())`);

it.skipIf(!chromiumPath)('keeps an archive through reloads, failed puts and a restart of the browser', async () => {
  const origin = await startSite();
  const { browser, page } = await visit(origin);
  await (await browser.newCDPSession(page)).send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 1e6 });
  expect(await put(page, '/old.zip')).toBe('stored');
  await page.reload();
  expect(await read(page)).toBe('old');

  expect(await put(page, '/cut.zip')).toBe('TypeError');
  expect(await put(page, '/large.zip')).toBe('QuotaExceededError');
  await page.reload();
  expect(await read(page)).toBe('old');

  await browser.close();
  const restarted = (await visit(origin)).page;
  expect(await read(restarted)).toBe('old');
  expect(await put(restarted, '/large.zip')).toBe('stored');
  expect(await read(restarted)).toBe('new');
});
