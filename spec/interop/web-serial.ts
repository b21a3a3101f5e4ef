// Chromium's own Web Serial on a pty. A host script mounts the pty over the machine's serial ports, and runs in a mount
// namespace of its own, so that nothing outside sees the mounts.
import assert from 'node:assert';
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, readlinkSync, statSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { bundle } from '../../examples/shared/bundle.js';
import { listen } from '../../examples/shared/listen.js';
import { chromiumPath, launchChromium } from '../support/chromium.js';
import { hasSocat } from './pty.js';

const PRIVATE_MOUNTS = ['--mount', '--propagation', 'private'];

/** Where Debian's Chromium looks for policies. */
const CHROMIUM_SETTINGS = '/etc/chromium';

/** The device nodes of the serial ports that the kernel lists. Chromium offers these, and never a pty. */
function serialNodes() {
  const names = existsSync('/sys/class/tty') ? readdirSync('/sys/class/tty') : [];
  return names
    .filter((name) => existsSync(`/sys/class/tty/${name}/device`) || name.startsWith('rfcomm'))
    .map((name) => `/dev/${name}`)
    .filter((node) => existsSync(node));
}

/** For a test: runs the host script at `url`, and gives what it found. It skips where the machine cannot do this. */
export function runHost(url, folder, skip) {
  skip(!chromiumPath && !process.env.REQUIRE_CHROMIUM, 'Chromium is not installed');
  skip(!hasSocat, 'socat is not installed');
  skip(spawnSync('unshare', [...PRIVATE_MOUNTS, 'true']).status !== 0, 'this user may not make a mount namespace');
  skip(serialNodes().length === 0, 'the kernel lists no serial port for the pty to stand in for');
  skip(!existsSync(CHROMIUM_SETTINGS), `there is no ${CHROMIUM_SETTINGS} to mount a policy over`);

  const host = [process.execPath, '--import', 'tsx', fileURLToPath(url), folder];
  const { status, stderr } = spawnSync('unshare', [...PRIVATE_MOUNTS, ...host], { encoding: 'utf8', timeout: 200_000 });
  assert.equal(status, 0, stderr);
  const { ports, found } = JSON.parse(readFileSync(`${folder}/result.json`, 'utf8'));
  skip(!found, `Chromium offers ${ports} ports, where the pty stands in for ${serialNodes().length}`);
  return found;
}

/** For a host script: gives `use` a page whose ports are all `pty` and whose `test` is the module at `url`, and exits. */
export async function hostPage(pty, url, use) {
  const folder = process.argv[2];
  assert.notEqual(readlinkSync('/proc/self/ns/mnt'), readlinkSync(`/proc/${process.ppid}/ns/mnt`), 'Run under unshare');
  const mount = (source, target) => execFileSync('mount', ['--no-mtab', '--bind', source, target]);
  const nodes = serialNodes();
  for (const node of nodes) {
    mount(pty, node);
    assert.equal(statSync(node).rdev, statSync(pty).rdev, `${node} is still the real port`);
  }

  const server = await listen(() => new Response('<!doctype html>', { headers: { 'content-type': 'text/html' } }));
  const policy = { SerialAllowAllPortsForUrls: [new URL(server.url).origin] };
  mkdirSync(`${folder}/settings/policies/managed`, { recursive: true });
  writeFileSync(`${folder}/settings/policies/managed/serial.json`, JSON.stringify(policy));
  mount(`${folder}/settings`, CHROMIUM_SETTINGS);

  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.goto(server.url);
    await page.addScriptTag({ content: await bundle(url, { format: 'iife', globalName: 'test' }) });
    const ports = await page.evaluate(async () => (await navigator.serial.getPorts()).length);
    // A page cannot tell ports apart, so it opens none unless all of them are the pty.
    const found = ports > 0 && ports <= nodes.length && (await use(page));
    writeFileSync(`${folder}/result.json`, JSON.stringify({ ports, found }));
  } finally {
    await browser.close();
  }
  process.exit();
}
