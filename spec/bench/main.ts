// npm run bench -- [--chromium] [--seconds N] [WORDS]: the workloads whose file or name contains WORDS, in Node or in Chromium.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { bundle } from '../../examples/shared/bundle.js';
import { listen } from '../../examples/shared/listen.js';
import { launchChromium } from '../support/chromium.js';

// Rounds go on for long enough that the best time is likely to fall in a quiet moment.
const flags = { chromium: { type: 'boolean' }, seconds: { type: 'string', default: '5' } };
const { values, positionals } = parseArgs({ options: flags, allowPositionals: true });
const here = new URL('.', import.meta.url);

function scriptFor(file, index, options) {
  const contents = `
    import { workloads } from './workloads/${file}';
    import { measure } from './measure.js';
    console.log(JSON.stringify(await measure(workloads[${index}], ${Number(values.seconds)})));`;
  return bundle(here, { entryPoints: [], stdin: { contents, resolveDir: fileURLToPath(here) }, ...options });
}

// Each workload gets a process or a page of its own, so that what the compiler learnt from one cannot affect the next.

async function runInNode(file, index) {
  const input = await scriptFor(file, index, { platform: 'node', packages: 'external' });
  const output = execFileSync(process.execPath, ['--expose-gc', '--input-type=module'], { input, encoding: 'utf8' });
  return JSON.parse(output);
}

async function runInChromium(file, index) {
  const script = await scriptFor(file, index, { external: ['node:*'] });
  // An isolated page has a fine clock.
  const isolated = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };
  const server = await listen(({ url }) => {
    const [body, type] = url.endsWith('.js')
      ? [script, 'text/javascript']
      : ['<script type="module" src="bench.js"></script>', 'text/html'];
    return new Response(body, { headers: { ...isolated, 'content-type': type } });
  });
  const page = await browser.newPage();
  try {
    const printed = new Promise((resolve, reject) => {
      page.on('console', (message) => message.type() === 'log' && resolve(message.text()));
      page.on('pageerror', reject);
    });
    await page.goto(server.url, { waitUntil: 'commit' });
    return JSON.parse(await printed);
  } finally {
    await page.close();
    server.close();
  }
}

function report({ name, floor, results }) {
  const bestOf = (wanted) => Math.min(...results.filter(({ side }) => side === wanted).map(({ best }) => best));
  console.log(`\n${name}${floor ? ` (floor ${floor}x)` : ''}`);
  for (const { side, label, best } of results) {
    const ratio = bestOf('peers') / best;
    const notes = side === 'ours' ? [`${ratio.toFixed(2)}x the fastest peer`] : [];
    if (side === 'ours' && bestOf('bare') < Infinity)
      notes.push(`${(bestOf('bare') / best).toFixed(2)}x the bare loop`);
    if (side === 'ours' && ratio < floor) notes.push('BELOW THE FLOOR');
    console.log(`  ${label.padEnd(36)}${best.toFixed(2).padStart(10)} ms  ${notes.join(', ')}`);
  }
}

const browser = values.chromium ? await launchChromium() : undefined;
const runtime = browser ? 'chromium' : 'node';
console.log(`${runtime} ${browser?.version() ?? process.versions.node}, ${cpus().length} x ${cpus()[0].model}`);
try {
  for (const file of readdirSync(new URL('workloads', here))) {
    const { workloads } = await import(`./workloads/${file}`);
    for (const [index, { name, only = runtime }] of workloads.entries()) {
      if (only !== runtime || !`${file} ${name}`.includes(positionals.join(' '))) continue;
      report(await (browser ? runInChromium : runInNode)(file, index));
    }
  }
} finally {
  await browser?.close();
}
