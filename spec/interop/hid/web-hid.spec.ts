import { once } from 'node:events';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { SimulatedMultiplexer, SimulatedRegisters, simulateCP2112, simulateMCP2221 } from 'bytewell/i2c/testing';
import { chromium } from 'playwright';
import { beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { bundle } from '../../../examples/shared/bundle.js';
import { chromiumPath, launchOptions } from '../../support/chromium.js';
import { scratchFolder } from '../../support/run.js';
import { hasHidraw, plugIn, SERIAL_NUMBER } from './hidraw.js';

const scratch = scratchFolder();

/** A profile in which the user has granted `device` to `origin`. */
function profileGranting(origin, { productName, vendorId, productId }) {
  const folder = mkdtempSync(`${scratch}/`);
  const granted = { name: productName, 'vendor-id': vendorId, 'product-id': productId, 'serial-number': SERIAL_NUMBER };
  const exceptions = { hid_chooser_data: { [`${origin},*`]: { setting: { 'chosen-objects': [granted] } } } };
  mkdirSync(`${folder}/Default`);
  writeFileSync(`${folder}/Default/Preferences`, JSON.stringify({ profile: { content_settings: { exceptions } } }));
  return folder;
}

/** Opens one dongle in two tabs, at 100 and 400 kHz. `speeds` has those at which each sensor was addressed. */
async function twoTabs(simulate) {
  const sensors = [0x20, 0x21].map((address) => new SimulatedRegisters(address, { content: [address, address] }));
  const device = simulate(sensors);
  const speeds = sensors.map((sensor) => {
    const [seen, start] = [new Set(), sensor.start.bind(sensor)];
    sensor.start = (selection) => (seen.add(device.wire.speed), start(selection));
    return seen;
  });
  const { env } = await plugIn(device);
  const script = await bundle(new URL('web-hid-page.ts', import.meta.url), { format: 'iife', globalName: 'test' });
  const server = createServer((_, response) => response.end('<!doctype html>')).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;
  const browser = await chromium.launchPersistentContext(profileGranting(origin, device), { ...launchOptions, env });
  onTestFinished(() => browser.close().finally(() => server.close()));
  const tabs = [];
  for (const speed of [100_000, 400_000]) {
    const tab = await browser.newPage();
    await tab.goto(origin);
    await tab.addScriptTag({ content: script });
    expect(await tab.evaluate((speed) => test.open(speed), speed)).toBe('[object HIDDevice]');
    tabs.push(tab);
  }
  return { device, sensors, speeds, tabs, script };
}

beforeEach(({ skip }) => {
  skip(!hasHidraw, 'umockdev or gcc is not installed');
  skip(!chromiumPath && !process.env.REQUIRE_CHROMIUM, 'Chromium is not installed');
});

describe.each([
  ['MCP2221', simulateMCP2221, [[99_174], [387_097]], 5],
  ['CP2112', simulateCP2112, [[100_000], [400_000]], 2],
])("one %s in two tabs, through Chromium's own WebHID", (name, simulate, clocks, roundTrips) => {
  it('gives each its own bytes at its own speed, although one of them stalls', async () => {
    const { device, speeds, tabs } = await twoTabs(simulate);
    const results = await Promise.all([
      tabs[0].evaluate(() => test.read(0x20, { stall: true })),
      tabs[1].evaluate(() => test.read(0x21)),
    ]);
    expect(results).toEqual([['32,32'], ['33,33']]);
    expect([speeds.map((seen) => [...seen]), device.misuse]).toEqual([clocks, []]);
    // The tabs did alternate.
    expect(
      device.wire
        .transactions()
        .join()
        .match(/20R[^,]*,S 21W/g).length,
    ).toBeGreaterThan(5);
  });

  it('loses no update that is made in an exclusive, by the tabs or by a worker', async () => {
    const { sensors, tabs, script } = await twoTabs(simulate);
    const inWorker = (script) => {
      const source = `${script}; test.open().then(() => test.count(0x20, 15)).then(postMessage, reportError)`;
      const worker = new Worker(URL.createObjectURL(new Blob([source])));
      return new Promise((resolve, reject) => {
        worker.onmessage = () => resolve();
        worker.onerror = ({ message }) => reject(new Error(message));
      });
    };
    await Promise.all([
      ...tabs.map((tab) => tab.evaluate(() => test.count(0x20, 15))),
      tabs[0].evaluate(inWorker, script),
    ]);
    expect(sensors[0].memory[9]).toBe(45);
  });

  it('closes a tab that is waiting for its turn at once, and leaves it no lock when the turn comes', async () => {
    const { tabs } = await twoTabs(simulate);
    await tabs[0].evaluate(() => test.hog());
    const closeWhileWaiting = () => Promise.all([test.read(0x21, { rounds: 1 }), test.close()]);
    expect((await tabs[1].evaluate(closeWhileWaiting))[0]).toEqual([expect.stringContaining('closed')]);
    await tabs[0].close();
    await tabs[1].evaluate((name) => navigator.locks.request(`bytewell ${name}`, () => {}), name);
    await expect.poll(() => tabs[1].evaluate(() => test.close())).toEqual([]);
  });

  it("disconnects the multiplexer's channel that a tab was using when it was closed", async () => {
    const { device, tabs } = await twoTabs(simulate);
    for (const address of [0x70, 0x71]) {
      const sensor = new SimulatedRegisters(0x48, { content: [address] });
      device.wire.attach(new SimulatedMultiplexer(address, [[sensor]]));
    }
    const read = () => tabs[1].evaluate(() => test.readBehind(0x71));
    expect(await read()).toBe(0x71);
    await tabs[0].evaluate(() => test.hog(0x70));
    await tabs[0].close();
    expect(await read()).toBe(0x71);
  });

  it('goes on when the tab that has the turn is closed, costs a lone tab nothing, and leaves no lock', async () => {
    const { device, tabs } = await twoTabs(simulate);
    await tabs[0].evaluate(() => test.hog());
    const waiting = tabs[1].evaluate(() => test.read(0x21, { rounds: 1 }));
    await tabs[0].close();
    expect(await waiting).toEqual(['33,33']);
    device.roundTrips = 0;
    await tabs[1].evaluate(() => test.read(0x21, { rounds: 10 }));
    expect(device.roundTrips).toBe(10 * roundTrips);
    await expect.poll(() => tabs[1].evaluate(() => test.close())).toEqual([]);
  });
});
