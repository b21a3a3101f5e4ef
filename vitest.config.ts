import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { playwright } from '@vitest/browser-playwright';
import { defineConfig } from 'vitest/config';
import { launchOptions, lightChromiumPath } from './spec/support/chromium.js';
import tsconfig from './tsconfig.json' with { type: 'json' };

const alias = Object.entries(tsconfig.compilerOptions.paths).map(([name, [path]]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(path, import.meta.url)),
}));

// A spec runs everywhere, unless its name ends in .node.spec.ts or .browser.spec.ts.
const NODE_ONLY = /\.node\.spec\.ts$/;
const BROWSER_ONLY = /\.browser\.spec\.ts$/;
const OF_THE_ROOT = /^spec\/(conformance|core|pool|sources|sinks|live|context)\//;

/** These folders have commands of their own. */
const ELSEWHERE = ['interop', 'package', 'runtimes'];

function specsIn(folder) {
  return readdirSync(new URL(folder, import.meta.url), { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return ELSEWHERE.includes(entry.name) ? [] : specsIn(path);
    return path.endsWith('.spec.ts') ? [path] : [];
  });
}

const specs = specsIn('spec');
const portable = specs.filter((path) => !NODE_ONLY.test(path) && !BROWSER_ONLY.test(path));

/** Whether a spec for Node only steers a browser from there, or repeats another with a part of Node taken away. */
const isAboutElsewhere = (path) =>
  path.includes('-without-') || readFileSync(new URL(path, import.meta.url), 'utf8').includes('support/chromium.js');

/** These move gigabytes, start many programs, or repeat their tests for every firmware. */
const SLOW = /\.slow\.|^spec\/(docs|examples)\//;

function project(name, include, { setupFiles = [], ...test } = {}) {
  return {
    resolve: { alias },
    oxc: { target: 'es2022' },
    // Found late, a dependency would reload the page in the middle of a run.
    optimizeDeps: { include: ['fast-check', 'web-streams-polyfill', 'fflate/browser', 'mrmime'] },
    test: {
      name,
      include,
      setupFiles: ['spec/support/seed.ts', ...setupFiles],
      env: { CHROMIUM: lightChromiumPath ?? '' },
      testTimeout: 60_000,
      hookTimeout: 120_000,
      ...test,
    },
  };
}

function inNode(name, paths, test) {
  return project(name, paths, { execArgv: ['--expose-gc'], ...test });
}

/** The specs of the root entry point, where the runtime's streams are not all that they should be. */
function variant(name, test) {
  const include = portable.filter((path) => OF_THE_ROOT.test(path));
  return project(name, include, test);
}

function inChromium() {
  if (!lightChromiumPath) {
    const message = 'No Chromium was found: install it, or set CHROMIUM to its path.';
    if (process.env.REQUIRE_CHROMIUM) throw new Error(message);
    console.warn(`${message} The browser tests are SKIPPED.`);
    return [];
  }
  const browser = {
    enabled: true,
    headless: true,
    screenshotFailures: false,
    provider: playwright({ launchOptions: { ...launchOptions, executablePath: lightChromiumPath } }),
    instances: [{ browser: 'chromium', name: 'chromium' }],
  };
  const include = specs.filter((path) => !NODE_ONLY.test(path));
  return [project('browser', include, { browser })];
}

const forNode = specs.filter((path) => !BROWSER_ONLY.test(path));
const aboutNode = forNode.filter((path) => !isAboutElsewhere(path));
const quick = aboutNode.filter((path) => !SLOW.test(path));

/** `npm test` is the mode `node`, and the others have scripts of their names. Vitest alone does all. */
const MODES = {
  node: () => [
    // A process for each of these would take as long as their tests. Those for Node alone may change its globals.
    inNode(
      'portable',
      quick.filter((path) => portable.includes(path)),
      { isolate: false },
    ),
    inNode(
      'node',
      quick.filter((path) => !portable.includes(path)),
    ),
  ],
  slow: () => [
    inNode(
      'slow',
      aboutNode.filter((path) => SLOW.test(path)),
    ),
  ],
  environments: () => [
    inNode('from-node', forNode.filter(isAboutElsewhere)),
    variant('happy-dom', { environment: 'happy-dom' }),
    variant('polyfill', { setupFiles: ['spec/support/environments/polyfill.ts'] }),
    variant('no-byte-streams', { setupFiles: ['spec/support/environments/no-byte-streams.ts'] }),
    ...inChromium(),
  ],
};

export default defineConfig(({ mode }) => ({
  test: {
    maxWorkers: 2,
    // A test that takes longer gets a line of its own in the report.
    slowTestThreshold: 30_000,
    projects: MODES[mode]?.() ?? Object.values(MODES).flatMap((projects) => projects()),
  },
}));
