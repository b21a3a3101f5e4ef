import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, it } from 'vitest';
import { root } from '../support/run.js';

/** Bundles a program against the built package, as a user's bundler would for a browser. */
async function bundle(contents) {
  const settings = { bundle: true, minify: true, format: 'esm', target: 'es2022', tsconfigRaw: {} };
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: root },
    write: false,
    metafile: true,
    ...settings,
  });
  return { size: gzipSync(outputFiles[0].contents, { level: 9 }).length, files: Object.keys(metafile.inputs) };
}

it.each([
  ["export { ByteArrayInputStream } from 'bytewell'", 5000],
  ["export * from 'bytewell'", 16_000],
  ["export { I2C, MCP2221 } from 'bytewell/i2c'", 8000],
])('%s takes at most %i bytes, minified and gzipped', async (program, limit) => {
  const { size, files } = await bundle(program);
  console.log(`${size} bytes: ${program}`);
  expect(files.filter((file) => !/^(dist\/|<stdin>)/.test(file))).toEqual([]);
  expect(size).toBeLessThanOrEqual(limit);
});
