import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, inject, it } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { linksIn, promisedBy } from '../docs/manual.js';
import { root } from '../support/run.js';
import { useProject } from './project.js';

/** Touches every entry point, and shows that their classes are the root's. `load` is `import` or `require`. */
const TOUR = `
  const { FastByteArrayOutputStream, BufferedInputStream, IOException, ZipException } = await load('bytewell');
  const { ContentCachingResponseWrapper, bodyInit } = await load('bytewell/http');
  const { Archive, Resource } = await load('bytewell/resource');
  const { I2C, I2CBus, I2CException } = await load('bytewell/i2c');
  const { SimulatedBus } = await load('bytewell/i2c/testing');
  const sink = new FastByteArrayOutputStream();
  await sink.readFrom(new Resource({ rom: [Archive.fromFiles({ a: 'hi' })] }, 'a'));
  const wrapper = new ContentCachingResponseWrapper(new Response((await bodyInit(sink)).body));
  const failure = await new I2C(new SimulatedBus(), 0x48).read().catch((error) => error);
  const notZip = await Archive.open(new Blob(['no'])).catch((error) => error);
  console.log(await wrapper.text(), wrapper.getInputStream() instanceof BufferedInputStream, new SimulatedBus() instanceof I2CBus,
    failure instanceof I2CException, failure instanceof IOException, notZip instanceof ZipException);`;

describe.each([
  ['npm pack', inject('tarball')],
  ['a git URL', `git+${pathToFileURL(root)}`],
])('installed from %s', (_, source) => {
  const { folder, installed, write, succeed, sample } = useProject([], source);
  const node = (script, ...flags) => succeed(process.execPath, [...flags, '-e', `(async () => { ${script} })()`]);

  it('brings its three dependencies, and no native module', () => {
    const files = readdirSync(join(folder, 'node_modules'), { recursive: true });
    expect(files.filter((name) => /^\w[^/]*$/.test(name)).sort()).toEqual([
      'bytewell',
      'fflate',
      'mrmime',
      'web-streams-polyfill',
    ]);
    expect(files.filter((name) => /\.node$|binding\.gyp$/.test(name))).toEqual([]);
  });

  it('has the command', async () => {
    expect(await succeed('npx', ['--no', 'bytewell', 'i2cget', '-y', 'sim', '0x20', '7'])).toBe('0x07');
    expect(await succeed('node_modules/.bin/bytewell', ['--version'])).toBe(manifest.version);
  });

  it('has the manual, with no dead link', () => {
    const links = linksIn(installed);
    expect(links.length).toBeGreaterThan(17);
    expect(links.filter(({ live }) => !live).map(({ name }) => name)).toEqual([]);
  });

  it.each([
    ['README.md', 'import'],
    ['docs/getting-started.md', 'createServer'],
    ['docs/getting-started.md', 'SimulatedBus'],
  ])('runs the first sample of %s that has %s, saved as .mjs', async (page, text) => {
    const code = sample(page, text);
    write('sample.mjs', code);
    expect((await succeed(process.execPath, ['sample.mjs'])).split('\n')).toEqual(promisedBy(code));
  });

  it.each([
    ['import', '(name) => import(name)', []],
    ['require', 'require', []],
    ['require, on a Node that cannot require a module', 'require', ['--no-experimental-require-module']],
  ])('works through %s', async (_, load, flags) => {
    expect(await node(`const load = ${load}; ${TOUR}`, ...flags)).toBe('hi true true true true true');
  });

  it('gives import and require the same classes', async () => {
    expect(await node(`console.log(require('bytewell').IOException === (await import('bytewell')).IOException)`)).toBe(
      'true',
    );
  });

  it('touches no stream or fetch global on import, and needs no text codec for it', async () => {
    // fflate asks whether there are text codecs, so those are taken away and not trapped.
    const trap = `for (const name of ['ReadableStream', 'WritableStream', 'TransformStream', 'Request', 'Response', 'Blob'])
      Object.defineProperty(globalThis, name, { get() { throw new Error(name) } });
      delete globalThis.TextEncoder; delete globalThis.TextDecoder;`;
    const imports = ['', '/http', '/resource', '/i2c', '/i2c/testing'].map(
      (entry) => `await import('bytewell${entry}');`,
    );
    expect(await node(`${trap} ${imports.join('')} console.log('clean')`)).toBe('clean');
  });

  it.each(['await import', 'require'])(
    'loads the polyfill through %s only for a class that is missing',
    async (load) => {
      const script = (prepare) => `const native = ReadableStream; ${prepare}; ${load}('bytewell/polyfill');
      const loaded = Object.keys(require.cache).some((path) => path.includes('web-streams-polyfill'));
      console.log(loaded, ReadableStream === native, typeof WritableStream)`;
      expect(await node(script(''))).toBe('false true function');
      expect(await node(script('delete globalThis.WritableStream'))).toBe('true true function');
    },
  );

  it.each(['mts', 'cts'])('has types that pass a strict check of an .%s file', async (extension) => {
    const imports = ['http', 'resource', 'i2c', 'i2c/testing', 'polyfill'].map(
      (entry) => `import 'bytewell/${entry}';`,
    );
    const program = `${imports.join('')}
      import { FastByteArrayOutputStream } from 'bytewell';
      using sink = new FastByteArrayOutputStream();
      new Response(sink.toByteArray());
      // @ts-expect-error Text goes through writeString.
      sink.write('text');`;
    write(`use.${extension}`, program);
    const flags = ['--strict', '--noEmit', '--module', 'node16', '--target', 'es2022', `use.${extension}`];
    expect(await succeed(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), ...flags])).toBe('');
  });
});
