import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { root, run, scratchFolder } from '../support/run.js';

const scratch = scratchFolder();

async function succeed(command, args, cwd) {
  const { code, stdout, stderr } = await run(command, args, { cwd });
  if (code !== 0) throw new Error(`${command} failed:\n${stdout}${stderr}`);
  return stdout.trim();
}

async function packed() {
  await succeed('npm', ['pack', '--pack-destination', scratch], root);
  return join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith('.tgz')),
  );
}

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
  ['npm pack', packed],
  ['a git URL', () => `git+${pathToFileURL(root)}`],
])('installed from %s', (name, locate) => {
  const project = join(scratch, name);
  const node = (script, ...flags) =>
    succeed(process.execPath, [...flags, '-e', `(async () => { ${script} })()`], project);

  beforeAll(async () => {
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{}');
    await succeed('npm', ['install', await locate()], project);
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

  it('touches no stream global on import', async () => {
    const trap = `for (const name of ['ReadableStream', 'WritableStream', 'TransformStream'])
      Object.defineProperty(globalThis, name, { get() { throw new Error(name) } });`;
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
    writeFileSync(join(project, `use.${extension}`), program);
    const flags = ['--strict', '--noEmit', '--module', 'node16', '--target', 'es2022', `use.${extension}`];
    expect(await succeed(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), ...flags], project)).toBe(
      '',
    );
  });
});
