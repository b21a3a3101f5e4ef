import { defineConfig } from 'tsup';

const entry = ['index', 'http/index', 'resource/index', 'i2c/index', 'i2c/testing/index'].map(
  (name) => `lib/${name}.ts`,
);

const common = { target: 'es2022', platform: 'neutral', silent: true } as const;

/** The types mention `Symbol.dispose`, which a user's own settings may not declare. */
const dts = { banner: '/// <reference lib="esnext.disposable" />' };

export default defineConfig([
  // One module for each source file, so that a bundler drops every file that a program does not reach.
  { ...common, format: 'esm', entry: ['lib/**/*.ts', '!lib/polyfill.ts'], bundle: false, dts: { ...dts, entry } },
  // Shared chunks, so that a class is the same object whichever entry point reaches it.
  { ...common, format: 'cjs', entry, splitting: true, treeshake: true, dts },
  { ...common, format: 'cjs', entry: ['lib/polyfill.ts'], dts: true },
]);
