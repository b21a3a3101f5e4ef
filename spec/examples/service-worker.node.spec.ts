import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { createSite } from '../../examples/service-worker/site.js';
import { listen } from '../../examples/shared/listen.js';
import { pattern } from '../support/bytes.js';
import { chromiumPath, launchChromium } from '../support/chromium.js';
import { sha256 } from '../support/server.js';

const FILE = pattern(3_000_000);

describe.skipIf(!chromiumPath)('the recording service worker, in Chromium', () => {
  let browser;
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser.close());

  async function visit() {
    const receipts = [];
    const site = await createSite((receipt) => receipts.push(receipt));
    let server = await listen(site);
    const page = await (await browser.newContext()).newPage();
    onTestFinished(() => (server.close(), page.context().close()));
    const open = async () => {
      await page.goto(`${server.url}/`);
      await page.getByText('"waiting"').waitFor();
    };
    await open();
    return {
      page,
      receipts,
      open,
      origin: server.url,
      report: () => page.evaluate(async () => (await fetch('/worker/report')).json()),
      stopServer: () => server.close(),
      restartServer: async () => void (server = await listen(site, Number(new URL(server.url).port))),
    };
  }

  const postBytes = (page, bytes, init = {}) =>
    page.evaluate(
      async ([numbers, init]) => {
        const response = await fetch('/bytes', { method: 'POST', body: Uint8Array.from(numbers), ...init });
        return [response.status, await response.text()];
      },
      [[...bytes], init],
    );

  async function submit(page, button) {
    await Promise.all([page.waitForURL(/notes|files/), page.getByRole('button', { name: button }).click()]);
    return page.locator('body').innerText();
  }

  async function submitFile(page) {
    await page.getByLabel('File').setInputFiles({ name: 'a.bin', mimeType: 'image/png', buffer: Buffer.from(FILE) });
    return submit(page, 'Send the file');
  }

  async function hashOfFile({ body, headers }) {
    const form = await new Response(body, { headers: { 'content-type': headers.get('content-type') } }).formData();
    return sha256(new Uint8Array(await form.get('file').arrayBuffer()));
  }

  it('records fetch calls and forwards them unchanged', async () => {
    const { page, receipts, report, origin } = await visit();
    const bytes = pattern(20_000);
    for (const init of [{}, { keepalive: true }, { mode: 'no-cors' }]) {
      expect(await postBytes(page, bytes, init)).toEqual([200, sha256(bytes)]);
      expect(['content-type', 'referer'].map((name) => receipts.at(-1).headers.get(name))).toEqual([
        null,
        `${origin}/`,
      ]);
    }
    await page.getByRole('button', { name: 'Send JSON' }).click();
    await page.getByText('"/likes"').waitFor();
    const start = '{ "liked": true }';
    expect(receipts.at(-1).sha256).toBe(sha256(start));
    const raw = { path: '/bytes', size: 20_000, start: new TextDecoder().decode(bytes.subarray(0, 1024)) };
    expect((await report()).recordings).toMatchObject([raw, raw, raw, { type: 'application/json', start }]);
  });

  it('does the same for form navigations, with and without a file', async () => {
    const { page, receipts, report, open, origin } = await visit();
    await page.getByLabel('Note').fill('café & co');
    expect(await submit(page, 'Send the form')).toBe(sha256('note=caf%C3%A9+%26+co'));
    await open();
    await submitFile(page);
    expect([await hashOfFile(receipts[1]), receipts[1].headers.get('referer')]).toEqual([sha256(FILE), `${origin}/`]);
    expect((await report()).recordings).toMatchObject([
      { path: '/notes', start: 'note=caf%C3%A9+%26+co' },
      { path: '/files', type: receipts[1].headers.get('content-type'), size: receipts[1].body.length },
    ]);
  });

  it('keeps what cannot be sent, and sends it later, once and in order', async () => {
    const { page, receipts, report, open, stopServer, restartServer } = await visit();
    stopServer();
    expect((await postBytes(page, pattern(5000)))[0]).toBe(202);
    expect(await submitFile(page)).toContain('offline');
    expect([(await report()).waiting, receipts.length]).toEqual([2, 0]);
    await restartServer();
    await open();
    expect((await report()).waiting).toBe(0);
    await open();
    expect(receipts.map(({ path }) => path)).toEqual(['/bytes', '/files']);
    expect([receipts[0].sha256, await hashOfFile(receipts[1])]).toEqual([sha256(pattern(5000)), sha256(FILE)]);
    expect(receipts[0].headers.get('content-type')).toBeNull();
  });
});
