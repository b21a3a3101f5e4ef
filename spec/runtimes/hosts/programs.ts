// The runtimes that are programs. Each loads the package from node_modules by its own rules.
import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { here } from '../install.js';
import { whileRunning } from './child.js';

function program(path, args = [], variables = {}) {
  const env = { ...process.env, ...variables };
  return {
    needs: 'devDependencies',
    missing: () => !existsSync(path) && `npm installed no ${path}`,
    async run({ folder, bundle }, server) {
      const [version] = /\d+\.\d+\.\d+/.exec(execFileSync(path, ['--version'], { env, encoding: 'utf8' }));
      writeFileSync(join(folder, 'program.js'), await bundle('guest/program.ts', { linked: true }));
      const options = { cwd: folder, env: { ...env, TMPDIR: folder } };
      return {
        version,
        results: await whileRunning(path, [...args, 'program.js', server.origin], options, () => server.results),
      };
    },
  };
}

export const thisNode = { ...program(process.execPath), needs: undefined };

export const installedNode = (name) => program(here(`node_modules/${name}/bin/node`));

export const deno = program(
  here('node_modules/deno/deno'),
  ['run', '--no-prompt', '--allow-net=127.0.0.1', '--allow-read=.'],
  {
    DENO_NO_UPDATE_CHECK: '1',
    DENO_DIR: '.deno',
  },
);

export const bun = program(here('node_modules/bun/bin/bun.exe'), ['run', '--no-install'], { DO_NOT_TRACK: '1' });
