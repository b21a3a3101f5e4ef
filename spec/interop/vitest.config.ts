import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import tsconfig from '../../tsconfig.json' with { type: 'json' };

const root = new URL('../../', import.meta.url);

const alias = Object.entries(tsconfig.compilerOptions.paths).map(([name, [path]]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(path, root)),
}));

export default defineConfig({
  root: fileURLToPath(root),
  resolve: { alias },
  oxc: { target: 'es2022' },
  test: {
    name: 'interop',
    include: ['spec/interop/**/*.spec.ts'],
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
});
