import { fileURLToPath } from 'node:url';
import { playwright } from '@vitest/browser-playwright';
import { defineConfig } from 'vitest/config';
import { chromiumPath, launchOptions } from './spec/support/chromium.js';
import tsconfig from './tsconfig.json' with { type: 'json' };

if (!chromiumPath) {
  const message = 'No Chromium was found: install it, or set CHROMIUM to its path.';
  if (process.env.REQUIRE_CHROMIUM) throw new Error(message);
  console.warn(`${message} The browser tests are SKIPPED.`);
}

const alias = Object.entries(tsconfig.compilerOptions.paths).map(([name, [path]]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(path, import.meta.url)),
}));

// A spec runs everywhere, unless its name ends in .node.spec.ts or .browser.spec.ts.
const ALL = 'spec/**/*.spec.ts';
const NODE_ONLY = '**/*.node.spec.ts';
const BROWSER_ONLY = '**/*.browser.spec.ts';
const ELSEWHERE = ['**/node_modules/**', 'spec/interop/**', 'spec/package/**', 'spec/runtimes/**'];

function project(name, include, exclude, { setupFiles = [], ...test } = {}) {
  return {
    resolve: { alias },
    oxc: { target: 'es2022' },
    // Found late, a dependency would reload the page in the middle of a run.
    optimizeDeps: { include: ['fast-check', 'web-streams-polyfill', 'fflate/browser', 'mrmime'] },
    test: {
      name,
      include: [include],
      exclude: [...ELSEWHERE, ...exclude],
      setupFiles: ['spec/support/seed.ts', ...setupFiles],
      testTimeout: 60_000,
      hookTimeout: 120_000,
      ...test,
    },
  };
}

/** The specs of the root entry point, where the runtime's streams are not all that they should be. */
function variant(name, test) {
  return project(
    name,
    'spec/{conformance,core,pool,sources,sinks,live,context}/**/*.spec.ts',
    [NODE_ONLY, BROWSER_ONLY],
    test,
  );
}

function inChromium(include, exclude) {
  const browser = {
    enabled: true,
    headless: true,
    screenshotFailures: false,
    provider: playwright({ launchOptions }),
    instances: [{ browser: 'chromium', name: 'chromium' }],
  };
  return chromiumPath ? [project('browser', include, exclude, { browser })] : [];
}

const node = project('node', ALL, [BROWSER_ONLY], { execArgv: ['--expose-gc'] });
const variants = [
  variant('happy-dom', { environment: 'happy-dom' }),
  variant('polyfill', { setupFiles: ['spec/support/environments/polyfill.ts'] }),
  variant('no-byte-streams', { setupFiles: ['spec/support/environments/no-byte-streams.ts'] }),
];

/** `npm test` runs each spec once, and `npm run test:environments` runs it in every other place. Vitest alone does both. */
function projectsOf(mode) {
  if (mode === 'once') return [node, ...inChromium(BROWSER_ONLY, [])];
  return mode === 'repeats'
    ? [...variants, ...inChromium(ALL, [NODE_ONLY, BROWSER_ONLY])]
    : [node, ...variants, ...inChromium(ALL, [NODE_ONLY])];
}

export default defineConfig(({ mode }) => ({ test: { maxWorkers: 2, projects: projectsOf(mode) } }));
