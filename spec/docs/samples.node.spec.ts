// Every ```ts block of the manual is type-checked. It and every ```js block is run, unless it is marked no-run, and a
// comment behind a call of console.log is what that call must print. A ```console block shows runs of the command.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { bundle } from '../../examples/shared/bundle.js';
import { bytewell } from '../cli/support.js';
import { root, run, scratchFolder } from '../support/run.js';
import { blocksIn, linksIn, promisedBy } from './manual.js';

// Below node_modules, samples find the packages that they import, and no other tool sees them.
const folder = scratchFolder(join(root, 'node_modules'));
const blocks = blocksIn(root)
  .filter(({ page }) => page !== 'docs/api-report.md')
  .map((block) => ({ ...block, file: join(folder, `${block.name.replace(/\W/g, '-')}.mts`) }));
const written = (...languages) => blocks.filter(({ language }) => languages.includes(language));

it('type-checks every sample', async () => {
  for (const { file, code } of written('ts')) writeFileSync(file, code);
  const config = {
    extends: join(root, 'examples/tsconfig.json'),
    include: [],
    files: written('ts').map(({ file }) => file),
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  const { stdout, code } = await run(process.execPath, ['node_modules/typescript/bin/tsc', '-p', folder]);
  expect([stdout, code]).toEqual(['', 0]);
}, 180_000);

it.each(written('ts', 'js').filter(({ runs }) => runs))(
  'runs the sample at $name',
  async ({ file, code, language }) => {
    const script = await bundle(new URL(import.meta.url), {
      entryPoints: [],
      stdin: { contents: code, loader: language, resolveDir: root },
      platform: 'node',
      packages: 'external',
      // Only the types are taken out, so that Node meets the syntax that a reader would give it.
      target: 'esnext',
    });
    writeFileSync(`${file}.mjs`, script);
    const result = await run(process.execPath, [`${file}.mjs`]);
    expect([result.stderr, result.code]).toEqual(['', 0]);
    let printed = result.stdout.split('\n');
    for (const line of promisedBy(code)) {
      expect(printed).toContain(line);
      printed = printed.slice(printed.indexOf(line) + 1);
    }
  },
);

it.each(written('console'))('prints what the session at $name shows', async ({ code }) => {
  let session = '';
  for (const [prompt, line] of code.matchAll(/^\$ npx bytewell (.*)\n/gm))
    session += prompt + (await bytewell(line)).stdout;
  expect(session).toBe(code);
});

it('links only to files and headings that exist', () => {
  const links = linksIn(root);
  expect(links.length).toBeGreaterThan(0);
  expect(links.filter(({ live }) => !live).map(({ name }) => name)).toEqual([]);
});
