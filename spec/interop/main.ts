// Runs the specs in which software written elsewhere checks our I2C drivers and simulators. That software is a package
// of its own, so that nobody installs it who only builds or tests bytewell. Arguments are passed on to vitest.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

function run(command: string, args: string[], options = {}) {
  const { status, error } = spawnSync(command, args, { stdio: 'inherit', ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

const lockfile = readFileSync(here('package-lock.json'), 'utf8');
const installed = here('node_modules/.installed-lock.json');

if (!existsSync(installed) || readFileSync(installed, 'utf8') !== lockfile) {
  run('npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund'], {
    cwd: here('.'),
    shell: process.platform === 'win32',
  });
  writeFileSync(installed, lockfile);
}

const vitest = here('../../node_modules/vitest/vitest.mjs');
run(process.execPath, [vitest, 'run', '--config', here('vitest.config.ts'), ...process.argv.slice(2)]);
