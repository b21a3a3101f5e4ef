import { describe, expect, it, onTestFinished } from 'vitest';
import { createSite, packSite } from '../../examples/offline-site/site.js';
import { tone } from '../../examples/offline-site/tone.js';
import { listen } from '../../examples/shared/listen.js';
import { installWorker, stopWorkers, usePages } from '../resource/support/pages.js';
import { zipOf } from '../resource/support/zip-writer.js';
import { chromiumPath } from '../support/chromium.js';

describe.skipIf(!chromiumPath)('the offline site, in Chromium', () => {
  const newPage = usePages();

  async function visit() {
    let site = await createSite(await packSite());
    const server = await listen((request) => site(request));
    const page = await newPage();
    onTestFinished(() => server.close());
    await page.goto(server.url);
    await page.getByText('Ready to work offline.').waitFor();
    await page.waitForFunction('navigator.serviceWorker.controller?.state === "activated"');

    /** Serves another archive, and gives the state in which the new worker ends. */
    async function publish(zip) {
      site = await createSite(zip);
      return installWorker(page);
    }
    return { page, server, publish };
  }

  it('loads every part, and a range, with the server gone and the worker started afresh', async () => {
    const { page, server } = await visit();
    server.close();
    await stopWorkers(page);

    expect((await page.reload()).fromServiceWorker()).toBe(true);
    await page.waitForFunction('document.querySelector("audio").duration === 10');
    expect(await page.evaluate('getComputedStyle(document.documentElement).maxWidth')).toBe('640px');
    expect(await page.evaluate('document.images[0].naturalWidth')).toBe(24);

    const range = await page.evaluate(async () => {
      const response = await fetch('tone.wav', { headers: { range: 'bytes=500000-500099' } });
      return [response.status, response.headers.get('content-range'), [...(await response.bytes())]];
    });
    expect(range).toEqual([206, 'bytes 500000-500099/882044', [...tone(440, 10).subarray(500_000, 500_100)]]);

    await page.goto(`${server.url}/guide?from=mail`);
    expect(page.url()).toBe(`${server.url}/guide/?from=mail`);
    await page.goBack();
    await page.getByRole('link').click();
    await page.getByRole('heading', { name: 'How to tune a guitar' }).waitFor();
    await expect(page.evaluate(() => fetch('/missing'))).rejects.toThrow('Failed to fetch');
  });

  it('keeps the old site when an update is damaged, and takes a sound one', async () => {
    const { page, server, publish } = await visit();
    const update = { name: 'index.html', content: '<title>Updated</title>' };
    expect(await publish(zipOf([{ ...update, crc: 1 }]))).toBe('redundant');
    expect(await page.evaluate(async () => (await fetch('/')).text())).toContain('Tuning fork');
    expect(await publish(zipOf([update]))).toBe('activated');
    server.close();
    await page.reload();
    expect(await page.title()).toBe('Updated');
  });
});
