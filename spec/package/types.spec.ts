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

/** Compiles the program in a project, with one of its compilers. */
function check({ write, run }, compiler, lib, types) {
  const target = { module: 'node16', target: 'es2022', lib, types };
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: false, ...target };
  for (const name of ['use.mts', 'use.cts']) write(name, PROGRAM);
  write('tsconfig.json', JSON.stringify({ compilerOptions, files: ['use.mts', 'use.cts'] }));
  return run(process.execPath, [`node_modules/${compiler}/bin/tsc`]);
}

describe('the types on the oldest TypeScript, with skipLibCheck off', () => {
  const project = useProject(['typescript@5.7', 'older@npm:typescript@5.6', '@types/node@20']);

  it.each([
    [['es2022'], ['node']],
    [['es2022', 'dom'], []],
    [['es2022', 'webworker'], []],
  ])('compile with the libraries %j and the types %j', async (lib, types) => {
    expect(await check(project, 'typescript', lib, types)).toMatchObject({ stdout: '', code: 0 });
  });

  it('need the version that the manual states', async () => {
    expect((await check(project, 'older', ['es2022', 'dom'], [])).stdout).toContain("Type 'Uint8Array' is not generic");
    expect(readFileSync(join(project.installed, 'docs/runtimes.md'), 'utf8')).toContain('TypeScript 5.7 or later');
  });
});

describe('the types on TypeScript 7, with skipLibCheck off', () => {
  const project = useProject(['typescript@7', '@types/node@24']);

  it.each([[['es2022']], [['es2022', 'dom']]])("compile with the libraries %j and Node 24's types", async (lib) => {
    expect(await check(project, 'typescript', lib, ['node'])).toMatchObject({ stdout: '', code: 0 });
  });
});
