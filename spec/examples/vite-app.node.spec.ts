import { describe, expect, it, onTestFinished } from 'vitest';
import { listen } from '../../examples/shared/listen.js';
import { buildApp, createSite } from '../../examples/vite-app/site.js';
import { stopWorkers, usePages } from '../resource/support/pages.js';
import { chromiumPath } from '../support/chromium.js';

describe.skipIf(!chromiumPath)('the Vite app, in Chromium', () => {
  const newPage = usePages();

  it('comes in gzip, and then opens deep links that it has never seen, with the server gone', async () => {
    const server = await listen(await createSite(await buildApp()));
    onTestFinished(() => server.close());
    const page = await newPage();
    expect((await page.goto(server.url)).headers()['content-encoding']).toBe('gzip');
    await page.getByText('Ready to work offline.').waitFor();
    server.close();
    await stopWorkers(page);

    const chunk = page.waitForResponse(/assets\/knots-.*\.js/);
    expect((await page.goto(`${server.url}/knots/reef?from=mail`)).fromServiceWorker()).toBe(true);
    await page.getByRole('heading', { name: 'Reef knot' }).waitFor();
    expect((await chunk).headers()['cache-control']).toContain('immutable');
    expect(await page.evaluate('getComputedStyle(document.documentElement).maxWidth')).toBe('576px');
    await page.getByRole('link', { name: 'Bowline' }).click();
    await page.getByText('neither slips nor jams').waitFor();
    await expect(page.evaluate(() => fetch('/assets/missing.js'))).rejects.toThrow('Failed to fetch');
  });
});
