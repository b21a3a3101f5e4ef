// Every ```ts block of the manual is type-checked, and run unless it is marked no-run. In a block that runs, a comment
// behind a call of console.log is what that call must print.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { bundle } from '../../examples/shared/bundle.js';
import { root, run, scratchFolder } from '../support/run.js';

const docs = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md') && name !== 'api-report.md');
const pages = ['README.md', ...docs.map((name) => `docs/${name}`)].map((page) => ({
  page,
  text: readFileSync(join(root, page), 'utf8'),
}));

// Below node_modules, samples find the packages that they import, and no other tool sees them.
const folder = scratchFolder(join(root, 'node_modules'));
const samples = pages.flatMap(({ page, text }) =>
  [...text.matchAll(/^```ts( no-run)?\n(.*?)^```/gms)].map(({ 1: noRun, 2: code, index }) => {
    const name = `${page}:${text.slice(0, index).split('\n').length}`;
    const file = join(folder, `${name.replace(/\W/g, '-')}.mts`);
    writeFileSync(file, code);
    return { name, file, code, runs: !noRun };
  }),
);

it('type-checks every sample', async () => {
  const config = { extends: join(root, 'examples/tsconfig.json'), include: [], files: samples.map(({ file }) => file) };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  const { stdout, code } = await run(process.execPath, ['node_modules/typescript/bin/tsc', '-p', folder]);
  expect([stdout, code]).toEqual(['', 0]);
}, 180_000);

it.each(samples.filter(({ runs }) => runs))('runs the sample at $name', async ({ file, code }) => {
  const stdin = { contents: code, loader: 'ts', resolveDir: root };
  const script = await bundle(new URL(import.meta.url), {
    entryPoints: [],
    stdin,
    platform: 'node',
    packages: 'external',
  });
  writeFileSync(`${file}.mjs`, script);
  const result = await run(process.execPath, [`${file}.mjs`]);
  expect([result.stderr, result.code]).toEqual(['', 0]);
  const promised = [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, text]) => text);
  let printed = result.stdout.split('\n');
  for (const line of promised) {
    expect(printed).toContain(line);
    printed = printed.slice(printed.indexOf(line) + 1);
  }
});

it('links only to files that exist', () => {
  const targets = pages.flatMap(({ page, text }) =>
    [...text.matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, link]) => join(dirname(page), link)),
  );
  expect(targets.length).toBeGreaterThan(0);
  expect(targets.filter((target) => !existsSync(join(root, target)))).toEqual([]);
});
