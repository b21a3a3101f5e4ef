// Puts a simulated I2CDriver behind a pty, mounts the pty over the machine's serial ports, and has Chromium drive it.
// web-serial.spec.ts runs this in a mount namespace of its own, so nothing outside sees the mounts.
import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readlinkSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { SimulatedEEPROM, simulateI2CDriver } from 'bytewell/i2c/testing';
import { bundle } from '../../../examples/shared/bundle.js';
import { pattern } from '../../support/bytes.js';
import { launchChromium } from '../../support/chromium.js';
import { behindPty } from '../pty.js';
import { CHROMIUM_SETTINGS, serialNodes } from './serial-nodes.js';

const folder = process.argv[2];
assert.notEqual(readlinkSync('/proc/self/ns/mnt'), readlinkSync(`/proc/${process.ppid}/ns/mnt`), 'Run under unshare');
const mount = (source, target) => execFileSync('mount', ['--no-mtab', '--bind', source, target]);

const chip = new SimulatedEEPROM(0x50, '24C32', { writeCycle: { polls: 2 } });
const dongle = simulateI2CDriver([chip]);
const { path: pty, unplug } = await behindPty(dongle, 1_000_000);
process.on('exit', unplug);

const nodes = serialNodes();
for (const node of nodes) {
  mount(pty, node);
  assert.equal(statSync(node).rdev, statSync(pty).rdev, `${node} is still the real port`);
}

const script = await bundle(new URL('web-serial-page.ts', import.meta.url), { format: 'iife', globalName: 'test' });
const server = createServer((_, response) => response.end('<!doctype html>')).listen(0, '127.0.0.1');
await once(server, 'listening');
const origin = `http://127.0.0.1:${server.address().port}`;

mkdirSync(`${folder}/settings/policies/managed`, { recursive: true });
writeFileSync(
  `${folder}/settings/policies/managed/serial.json`,
  JSON.stringify({ SerialAllowAllPortsForUrls: [origin] }),
);
mount(`${folder}/settings`, CHROMIUM_SETTINGS);

const browser = await launchChromium();
try {
  const page = await browser.newPage();
  await page.exposeFunction('loseReply', () => void dongle.inject({ kind: 'lost-reply' }));
  await page.goto(origin);
  await page.addScriptTag({ content: script });
  const ports = await page.evaluate(async () => (await navigator.serial.getPorts()).length);
  // A page cannot tell ports apart, so it opens none unless all of them are the pty.
  const usable = ports > 0 && ports <= nodes.length;
  const seen = usable && (await page.evaluate((image) => test.exercise(image, loseReply), [...pattern(200)]));
  const host = { stored: [...chip.memory], speed: dongle.wire.speed, misuse: dongle.misuse };
  writeFileSync(`${folder}/result.json`, JSON.stringify({ ports, seen, host }));
} finally {
  await browser.close();
}
process.exit();
