import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { root } from '../support/run.js';

/** Bundles a program against the built package, as a user's bundler would for a browser. No dependency may come along. */
async function sizeOf(contents) {
  const settings = { bundle: true, minify: true, format: 'esm', target: 'es2022', tsconfigRaw: {} };
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: root },
    write: false,
    metafile: true,
    ...settings,
  });
  expect(Object.keys(metafile.inputs).filter((file) => !/^(dist\/|<stdin>)/.test(file))).toEqual([]);
  const { length } = gzipSync(outputFiles[0].contents, { level: 9 });
  console.log(`${length} bytes: ${contents}`);
  return length;
}

it.each([
  ["export { ByteArrayInputStream } from 'bytewell'", 5000],
  ["export { I2C, MCP2221 } from 'bytewell/i2c'", 8000],
])('%s takes at most %i bytes, minified and gzipped', async (program, limit) => {
  expect(await sizeOf(program)).toBeLessThanOrEqual(limit);
});

describe('the whole root entry point', () => {
  // The target is not met: docs/performance.md has the figure. Once it is, this fails until `.fails` is taken off.
  it.fails('takes at most 16000 bytes, minified and gzipped', async () => {
    expect(await sizeOf("export * from 'bytewell'")).toBeLessThanOrEqual(16_000);
  });

  it('gets no further from that target', async () => {
    expect(await sizeOf("export * from 'bytewell'")).toBeLessThanOrEqual(19_000);
  });
});
