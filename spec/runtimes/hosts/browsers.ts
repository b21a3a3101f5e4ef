import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromiumPath, launchChromium } from '../../support/chromium.js';
import { whileRunning } from './child.js';
import { startHttp2Echo } from './http2.js';

/** An error or a rejection that nothing handles ends the run, as it would in Node. */
const PAGE = `<!doctype html><meta charset="utf-8">
<script>
  onerror = onunhandledrejection = (event) => {
    const failure = { name: 'leaves no error unhandled', outcome: 'failed', detail: String(event.reason ?? event) };
    fetch('/results', { method: 'POST', body: JSON.stringify([failure]) });
  };
</script>
<script type="module" src="/page.js"></script>`;

function findProgram(...names) {
  const paths = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  return paths.find((path) => existsSync(path));
}

/** Puts the page on the server, and gives its address. */
async function publishPage({ bundle }, { files, origin }) {
  files.set('/', ['text/html', PAGE]);
  files.set('/page.js', ['text/javascript', await bundle('guest/page.ts')]);
  files.set('/worker.js', ['text/javascript', await bundle('guest/service-worker.ts', { format: 'iife' })]);
  return `${origin}/`;
}

/** Playwright and Puppeteer agree on the little that is used here. */
async function visit(browser, address, server) {
  try {
    await (await browser.newPage()).goto(address, { timeout: 0 });
    return { version: (await browser.version()).replace(/^\D+/, ''), results: await server.results };
  } finally {
    await browser.close();
  }
}

export const chromium = {
  missing: () =>
    !(chromiumPath && findProgram('openssl')) && 'install chromium (or set CHROMIUM to its path) and openssl',
  async run(project, server) {
    const address = await publishPage(project, server);
    // Chromium streams uploads over HTTP/2 alone.
    const { origin, keyHash, close } = await startHttp2Echo(project.folder);
    try {
      const browser = await launchChromium([`--ignore-certificate-errors-spki-list=${keyHash}`]);
      return await visit(browser, `${address}?http2=${origin}`, server);
    } finally {
      close();
    }
  },
};

const firefoxPath = findProgram('firefox-esr', 'firefox');

export const firefox = {
  needs: firefoxPath && 'devDependencies',
  missing: () => !firefoxPath && 'install firefox-esr',
  async run(project, server) {
    const address = await publishPage(project, server);
    const { launch } = await import('puppeteer-core');
    return visit(await launch({ browser: 'firefox', executablePath: firefoxPath }), address, server);
  },
};

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function driveWebKit(port, address, server) {
  const command = async (method, path, body) => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebDriver refused ${path}: ${value.message}`);
    return value;
  };
  // The driver prints nothing when it is ready.
  for (let tries = 0; tries < 300 && !(await command('GET', '/status').catch(() => false)); tries++) await sleep(100);
  const { sessionId, capabilities } = await command('POST', '/session', { capabilities: {} });
  try {
    await command('POST', `/session/${sessionId}/url`, { url: address });
    return { version: capabilities.browserVersion, results: await server.results };
  } finally {
    await command('DELETE', `/session/${sessionId}`);
  }
}

export const webkit = {
  missing: () =>
    !(findProgram('WebKitWebDriver') && findProgram('xvfb-run')) && 'install webkit2gtk-driver, xvfb and xauth',
  async run(project, server) {
    const address = await publishPage(project, server);
    const port = await freePort();
    // Whatever the browser and its display leave behind goes with the project.
    const { folder } = project;
    const env = { ...process.env, HOME: folder, TMPDIR: folder };
    const args = ['--auto-servernum', 'WebKitWebDriver', `--port=${port}`];
    return whileRunning('xvfb-run', args, { env }, () => driveWebKit(port, address, server));
  },
};
