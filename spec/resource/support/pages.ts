import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { launchChromium } from '../../support/chromium.js';

/** Starts Chromium for a suite, and gives the way to open a page with storage of its own for one test. */
export function usePages() {
  let browser;
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser.close());
  return async () => {
    const context = await browser.newContext();
    onTestFinished(() => context.close());
    return context.newPage();
  };
}

/** Stops the service workers, so that the next request starts one afresh, and empties the HTTP cache. */
export async function stopWorkers(page) {
  const devTools = await page.context().newCDPSession(page);
  await devTools.send('Network.clearBrowserCache');
  await devTools.send('ServiceWorker.enable');
  await devTools.send('ServiceWorker.stopAllWorkers');
}

/** Registers or updates `/worker.js`, and gives the state in which the new worker ends. */
export const installWorker = (page) =>
  page.evaluate(async () => {
    const known = await navigator.serviceWorker.getRegistration();
    const { installing } = await (known?.active ? known.update() : navigator.serviceWorker.register('/worker.js'));
    while (!['activated', 'redundant'].includes(installing.state)) {
      await new Promise((resolve) => installing.addEventListener('statechange', resolve, { once: true }));
    }
    return installing.state;
  });
