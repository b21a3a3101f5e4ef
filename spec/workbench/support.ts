import { readFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { bundle } from '../../examples/shared/bundle.js';
import { listen } from '../../examples/shared/listen.js';
import { createSite } from '../../lib/cli/workbench.js';
import { buildWorkbench } from '../../lib/workbench/build.js';
import { launchChromium } from '../support/chromium.js';
import { scratchFolder } from '../support/run.js';

export const PATIENCE = { timeout: 45_000, interval: 20 };

/** What a test does with the page, in the words that the page uses. */
function drive(page) {
  const panel = (name) => (name === 'Connection' ? page.getByRole('banner') : page.getByRole('region', { name }));
  const press = (name, button) => panel(name).getByRole('button', { name: button, exact: true }).click();
  const says = (name, text) =>
    expect.poll(() => panel(name).locator('p[role=status]').textContent(), PATIENCE).toMatch(text);
  return {
    page,
    panel,
    press,
    says,
    async fill(name, fields) {
      for (const [label, text] of Object.entries(fields)) {
        if (label === 'Width') await panel(name).getByLabel(label).selectOption({ label: text });
        else await panel(name).getByRole('textbox', { name: label, exact: true }).fill(text);
      }
    },
    async connect(adapter = 'MCP2221', button = 'Connect…') {
      await page.getByLabel('Adapter').selectOption(adapter);
      await press('Connection', button);
      await says('Connection', /^(Connected|Simulated)/);
    },
    answer: (button) => page.getByRole('dialog').getByRole('button', { name: button }).click(),
    asks: (text) => expect.poll(() => page.getByRole('dialog').textContent(), PATIENCE).toMatch(text),
    chooseFile: (name, bytes) =>
      page.getByLabel('Binary or Intel HEX file').setInputFiles({ name, mimeType: '', buffer: Buffer.from(bytes) }),
    async download(name, button) {
      const [file] = await Promise.all([page.waitForEvent('download'), press(name, button)]);
      return { name: file.suggestedFilename(), content: await readFile(await file.path()) };
    },
    transactions: () => page.evaluate(() => bench.device.wire.transactions()),
  };
}

/** Starts Chromium for a suite, and gives the way to open the workbench. Any error in the page fails the test. */
export function useWorkbench() {
  const built = pathToFileURL(`${scratchFolder()}/`);
  let browser, site, choosers;
  beforeAll(async () => {
    const script = bundle(new URL('choosers.ts', import.meta.url), { format: 'iife' });
    [browser, site, choosers] = await Promise.all([
      launchChromium(),
      buildWorkbench(built).then(() => createSite(built)),
      script,
    ]);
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
