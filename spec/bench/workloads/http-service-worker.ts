// What a real service worker adds to a POST. Chromium runs without a driver, which would record every body.
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { withWorkers } from '../../http/workers.js';
import { chromiumPath } from '../../support/chromium.js';

const FLAGS = [
  '--headless',
  '--disable-background-networking',
  '--disable-component-update',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  // Chromium does not start as root with its sandbox.
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

/** A page that comes under `worker`, if one is named, and then posts whenever its request for a job is answered. */
const frameFor = (worker, size, posts) => `<script type="module">
  if ('${worker}') {
    const controlled = new Promise((resolve) => (navigator.serviceWorker.oncontrollerchange = resolve));
    await navigator.serviceWorker.register('/workers/${worker}', { scope: '/' });
    await controlled;
  }
  const body = new Uint8Array(${size});
  for (let total = 0; ; ) {
    await fetch('/job?' + total);
    total = 0;
    for (let i = 0; i < ${posts}; i++) total += await (await fetch('/post', { method: 'POST', body })).json();
  }
</script>`;

/** An origin that serves `html`. `run` has the page do its job, and resolves with the bytes that arrived. */
async function startOrigin(html) {
  const page = new EventEmitter();
  let idle = once(page, 'idle');
  const listener = withWorkers(async (request, response) => {
    const [path, total] = request.url.split('?');
    if (path === '/job') return page.emit('idle', response, total);
    if (path === '/page') return response.writeHead(200, { 'content-type': 'text/html' }).end(html);
    let length = 0;
    for await (const chunk of request) length += chunk.length;
    response.end(String(length));
  });
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  async function run() {
    const [waiting] = await idle;
    idle = once(page, 'idle');
    waiting.end();
    return (await idle)[1];
  }
  return { server, run, url: `http://127.0.0.1:${server.address().port}/page` };
}

async function postThroughWorkers(size, posts) {
  const workers = ['reading', 'cloning', 'plain', ''];
  const frames = await Promise.all(workers.map((worker) => startOrigin(frameFor(worker, size, posts))));
  const top = await startOrigin(frames.map(({ url }) => `<iframe src="${url}"></iframe>`).join(''));
  const profile = await mkdtemp(`${tmpdir()}/bytewell-bench-`);
  const browser = spawn(chromiumPath, [...FLAGS, `--user-data-dir=${profile}`, top.url], { stdio: 'ignore' });
  const [reading, cloning, plain, none] = frames.map(({ run }) => run);
  return {
    ours: { 'reads it through the wrapper': reading, 'reads nothing, for comparison': plain },
    peers: { 'reads request.clone()': cloning },
    bare: none,
    async teardown() {
      browser.kill();
      await once(browser, 'exit');
      for (const { server } of [top, ...frames]) server.close().closeAllConnections();
      await rm(profile, { recursive: true, maxRetries: 9 });
    },
  };
}

export const workloads = [
  ['50 POSTs of 2 KB', 2000, 50],
  ['A POST of 8 MiB', 8 << 20, 1],
].map(([job, size, posts]) => ({
  name: `${job} in Chromium, through a service worker that… (bare: no worker)`,
  only: chromiumPath ? 'node' : 'where Chromium is',
  setup: () => postThroughWorkers(size, posts),
}));
