import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { useProject } from './project.js';

const ENTRIES = ['', '/http', '/resource', '/i2c', '/i2c/testing', '/polyfill'];

const PROGRAM = `${ENTRIES.map((entry) => `import 'bytewell${entry}';`).join('\n')}
  import { BufferedInputStream, FastByteArrayOutputStream } from 'bytewell';
  import { bodyInit } from 'bytewell/http';
  import { MCP2221 } from 'bytewell/i2c';
  import { simulateMCP2221 } from 'bytewell/i2c/testing';

  export async function use(): Promise<string | null> {
    const sink = new FastByteArrayOutputStream();
    await sink.readFrom(new Blob(['text']).stream());
    // @ts-expect-error Text goes through writeString.
    sink.write('text');
    await MCP2221.open(simulateMCP2221([]));
    return new BufferedInputStream(await fetch('/', await bodyInit(sink, { method: 'PUT' }))).readLine();
  }`;

describe('the types, with skipLibCheck off', () => {
  const { installed, write, run } = useProject([
    'older@npm:typescript@5.6',
    'oldest@npm:typescript@5.7',
    'newest@npm:typescript@7',
    '@types/node@20',
    '@types/node24@npm:@types/node@24',
  ]);

  function check(compiler, lib, types) {
    const compilerOptions = {
      strict: true,
      noEmit: true,
      skipLibCheck: false,
      module: 'node16',
      target: 'es2022',
      lib,
      types,
    };
    for (const name of ['use.mts', 'use.cts']) write(name, PROGRAM);
    write('tsconfig.json', JSON.stringify({ compilerOptions, files: ['use.mts', 'use.cts'] }));
    return run(process.execPath, [`node_modules/${compiler}/bin/tsc`]);
  }

  it.each([
    ['oldest', ['es2022'], ['node']],
    ['oldest', ['es2022', 'dom'], []],
    ['oldest', ['es2022', 'webworker'], []],
    ['newest', ['es2022'], ['node24']],
    ['newest', ['es2022', 'dom'], ['node24']],
  ])('compile on the %s TypeScript with the libraries %j and the types %j', async (compiler, lib, types) => {
    expect(await check(compiler, lib, types)).toMatchObject({ stdout: '', code: 0 });
  });

  it('need the version that the manual states', async () => {
    expect((await check('older', ['es2022', 'dom'], [])).stdout).toContain("Type 'Uint8Array' is not generic");
    expect(readFileSync(join(installed, 'docs/runtimes.md'), 'utf8')).toContain('TypeScript 5.7 or later');
  });
});
