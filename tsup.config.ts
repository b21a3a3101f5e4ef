import { existsSync } from 'node:fs';
import { defineConfig } from 'tsup';

const entry = ['index', 'http/index', 'resource/index', 'i2c/index', 'i2c/testing/index']
  .map((name) => `lib/${name}.ts`)
  .filter((path) => existsSync(path));

const common = { target: 'es2022', platform: 'neutral', silent: true } as const;

export default defineConfig([
  // One module for each source file, so that a bundler drops every file that a program does not reach.
  { ...common, format: 'esm', entry: ['lib/**/*.ts', '!lib/polyfill.ts'], bundle: false, dts: { entry } },
  // Shared chunks, so that a class is the same object whichever entry point reaches it.
  { ...common, format: 'cjs', entry, splitting: true, treeshake: true, dts: true },
  { ...common, format: 'cjs', entry: ['lib/polyfill.ts'], dts: true },
]);
