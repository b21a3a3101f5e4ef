import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright';
import { expect, it, onTestFinished } from 'vitest';
import { bundle } from '../../examples/shared/bundle.js';
import { pattern } from '../support/bytes.js';
import { chromiumPath, launchOptions } from '../support/chromium.js';
import { root, scratchFolder } from '../support/run.js';
import { startServer } from '../support/server.js';
import { zipOfFiles } from './support/zip-writer.js';

const profile = scratchFolder();

const ZIPS = { '/old.zip': zipOfFiles({ a: 'old' }), '/large.zip': zipOfFiles({ a: 'new', noise: pattern(4e6) }, 0) };

/** The release that first wrote format 1. A shallow clone lacks it, and has the cache that is written by hand alone. */
const RELEASE = '0b7b118';
const hasRelease = spawnSync('git', ['cat-file', '-e', `${RELEASE}:lib`], { cwd: root }).status === 0;

// Below node_modules, that release finds the packages that it imports.
const releaseFolder = scratchFolder(join(root, 'node_modules'));

const scriptOf = (folder, globalName) =>
  bundle(pathToFileURL(join(folder, 'lib/resource/index.ts')), { format: 'iife', globalName });

async function startSite(otherScript = '') {
  const script = otherScript + (await scriptOf(root, 'api'));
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

it.skipIf(!chromiumPath || !hasRelease)(
  'opens a bank that the first release stored, and adds to it in its format',
  async () => {
    const input = execFileSync('git', ['archive', RELEASE, 'lib'], { cwd: root, maxBuffer: Infinity });
    execFileSync('tar', ['-x'], { cwd: releaseFolder, input });
    const origin = await startSite(await scriptOf(releaseFolder, 'released'));
    const contentsBy = (library) => `${library}.FlashBank.open('kept').then((flash) =>
    Promise.all(flash.archives.map(async (archive, i) =>
      [flash.names[i], (await new ${library}.Resource({ rom: [archive] }, 'a').load()).readLine()].join('='))))`;

    const { browser, page } = await visit(origin);
    await page.evaluate(`released.FlashBank.open('kept').then(async (bank) => {
    for (const name of ['z', 'gone', 'café /+1', '..']) await bank.put(name, await fetch('/old.zip'));
    await bank.delete('gone');
    await bank.put('z', await fetch('/large.zip'));
  })`);
    await browser.close();

    const later = (await visit(origin)).page;
    const stored = ['z=new', 'café /+1=old', '..=old'];
    expect(await later.evaluate(contentsBy('api'))).toEqual(stored);
    await later.evaluate(`api.FlashBank.open('kept').then(async (bank) => bank.put('a', await fetch('/old.zip')))`);
    expect(await later.evaluate(contentsBy('released'))).toEqual([...stored, 'a=old']);
  },
);
