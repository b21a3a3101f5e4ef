import { readFile } from 'node:fs/promises';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { bundle } from '../../../examples/shared/bundle.js';
import { listen } from '../../../examples/shared/listen.js';
import { createSite } from '../../../examples/workbench/site.js';
import { launchChromium } from '../../support/chromium.js';

export const PATIENCE = { timeout: 45_000, interval: 20 };

/** What a test does with the page, in the words that the page uses. */
function drive(page) {
  const panel = (name) => (name === 'Connection' ? page.getByRole('banner') : page.getByRole('region', { name }));
  const press = (name, button) => panel(name).getByRole('button', { name: button, exact: true }).click();
  const says = (name, text) => expect.poll(() => panel(name).getByRole('status').textContent(), PATIENCE).toMatch(text);
  return {
    page,
    panel,
    press,
    says,
    async fill(name, fields) {
      for (const [label, text] of Object.entries(fields)) {
        await panel(name).getByRole('textbox', { name: label, exact: true }).fill(text);
      }
    },
    async connect(adapter = 'MCP2221', button = 'Connect…') {
      await page.getByLabel('Adapter').selectOption(adapter);
      await press('Connection', button);
      await says('Connection', /^(Connected|Simulated)/);
    },
    answer: (button) => page.getByRole('dialog').getByRole('button', { name: button }).click(),
    chooseFile: (name, bytes) =>
      page.getByLabel('Binary file').setInputFiles({ name, mimeType: '', buffer: Buffer.from(bytes) }),
    async download(name, button) {
      const [file] = await Promise.all([page.waitForEvent('download'), press(name, button)]);
      return { name: file.suggestedFilename(), content: await readFile(await file.path()) };
    },
    transactions: () => page.evaluate(() => bench.device.wire.transactions()),
  };
}

/** Starts Chromium for a suite, and gives the way to open the workbench. Any error in the page fails the test. */
export function useWorkbench() {
  let browser, site, choosers;
  beforeAll(async () => {
    const script = bundle(new URL('choosers.ts', import.meta.url), { format: 'iife' });
    [browser, site, choosers] = await Promise.all([launchChromium(), createSite(), script]);
  });
  afterAll(() => browser?.close());

  return async ({ devices = true, before = undefined, wrap = (handler) => handler, ...options } = {}) => {
    const server = await listen(wrap(site));
    const context = await browser.newContext(options);
    const errors = [];
    onTestFinished(async () => {
      await context.close();
      server.close();
      expect(errors).toEqual([]);
    });
    context.setDefaultTimeout(PATIENCE.timeout);
    context.on('weberror', (event) => errors.push(event.error().message));
    if (devices) await context.addInitScript(choosers);
    if (before) await context.addInitScript(before);
    const page = await context.newPage();
    await page.goto(server.url);
    return { ...drive(page), server, context };
  };
}
