import { defineConfig } from 'vitest/config';

// These specs build the package and install it, so they are slow, need the registry, and run by themselves.
export default defineConfig({
  test: {
    dir: 'spec/package',
    globalSetup: 'spec/package/build.ts',
    testTimeout: 600_000,
    hookTimeout: 600_000,
    maxWorkers: 2,
  },
});
