import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { root } from '../support/run.js';

/** Bundles a program against the built package, as a user's bundler would for a browser. */
async function sizeOf(names, entry) {
  const settings = { bundle: true, minify: true, format: 'esm', target: 'es2022', tsconfigRaw: {} };
  const { outputFiles, metafile } = await build({
    stdin: { contents: `export { ${names} } from '${entry}'`, resolveDir: root },
    write: false,
    metafile: true,
    ...settings,
  });
  const allowed = entry === 'bytewell/resource' ? /^(dist\/|<stdin>)|\/(fflate|mrmime)\// : /^(dist\/|<stdin>)/;
  expect(Object.keys(metafile.inputs).filter((file) => !allowed.test(file))).toEqual([]);
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

it.each([
  ['ByteArrayInputStream', 'bytewell', 4500],
  ['bodyInit', 'bytewell/http', 12_000],
  ['Archive, serveResources', 'bytewell/resource', 27_000],
  ['I2C, MCP2221', 'bytewell/i2c', 9000],
])('%s from %s takes at most %i bytes, minified and gzipped', async (names, entry, budget) => {
  expect(await sizeOf(names, entry)).toBeLessThanOrEqual(budget);
});

// These miss their budgets: docs/performance.md has the figures. Once one is met, its test fails until it is moved up.
describe.each([
  ['DataInputStream', 'bytewell', 7000, 9800],
  ['FastByteArrayOutputStream, DataOutputStream', 'bytewell', 11_500, 13_100],
  ['BufferedInputStream', 'bytewell', 10_500, 11_800],
  ['ContentCachingRequestWrapper', 'bytewell/http', 16_000, 18_600],
])('%s from %s', (names, entry, budget, ceiling) => {
  it.fails(`takes at most ${budget} bytes, minified and gzipped`, async () => {
    expect(await sizeOf(names, entry)).toBeLessThanOrEqual(budget);
  });

  it('gets no further from that budget', async () => {
    expect(await sizeOf(names, entry)).toBeLessThanOrEqual(ceiling);
  });
});
