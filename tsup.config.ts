import { readFile, writeFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { defineConfig } from 'tsup';
import { buildWorkbench } from './lib/workbench/build.js';

const entry = ['index', 'http/index', 'resource/index', 'i2c/index', 'i2c/testing/index'].map(
  (name) => `lib/${name}.ts`,
);
const modules = ['lib/**/*.ts', '!lib/{cli,workbench}/**', '!lib/{bundle,polyfill}.ts'];

const common = { target: 'es2022', platform: 'neutral', silent: true } as const;

/** The types mention `Symbol.dispose`, which a user's own settings may not declare. */
const dts = { banner: '/// <reference lib="esnext.disposable" />' };

/** The single module and the workbench have these packages in them, so their licences go along. */
async function writeLicences(folder: string): Promise<void> {
  const texts = ['fflate/LICENSE', 'mrmime/license'].map(
    async (path) => `${path}\n\n${await readFile(`node_modules/${path}`, 'utf8')}`,
  );
  await writeFile(`${folder}/LICENSES.txt`, (await Promise.all(texts)).join('\n'));
}

export default defineConfig(({ outDir = 'dist' }) => [
  // One module for each source file, so that a bundler drops every file that a program does not reach.
  { ...common, format: 'esm', entry: modules, bundle: false, dts: { ...dts, entry } },
  // Shared chunks, so that a class is the same object whichever entry point reaches it.
  { ...common, format: 'cjs', entry, splitting: true, treeshake: true, dts },
  { ...common, format: 'cjs', entry: ['lib/polyfill.ts'], dts: true },
  // The command imports the package by its name, as any program does.
  { ...common, format: 'esm', entry: { 'cli/main': 'lib/cli/main.ts' }, platform: 'node', external: [/^bytewell/] },
  {
    ...common,
    format: 'esm',
    entry: { 'bytewell.min': 'lib/bundle.ts' },
    platform: 'browser',
    noExternal: [/./],
    splitting: false,
    minify: true,
    keepNames: true,
    banner: {
      js: '/*! bytewell, with parts of fflate and mrmime. All are under the MIT licence: see LICENSES.txt. */',
    },
    async onSuccess() {
      await buildWorkbench(pathToFileURL(`${outDir}/workbench/`));
      await writeLicences(outDir);
    },
  },
]);
