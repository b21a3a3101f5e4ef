import { execSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/**
 * Installs this folder's packages, unless they are there. Each of `needs` is nothing, 'dependencies' or 'devDependencies'.
 * The latter are several hundred megabytes, and some get their programs in install scripts.
 */
export function install(needs) {
  if (!needs.some(Boolean)) return;
  const lockfile = readFileSync(here('package-lock.json'), 'utf8');
  const stamp = (kind) => here(`node_modules/.installed-${kind}`);
  const isInstalled = (kind) => existsSync(stamp(kind)) && readFileSync(stamp(kind), 'utf8') === lockfile;
  const kind = needs.includes('devDependencies') ? 'devDependencies' : 'dependencies';
  if (isInstalled(kind) || isInstalled('devDependencies')) return;
  const flags = kind === 'dependencies' ? '--omit=dev --ignore-scripts' : '--include=dev';
  execSync(`npm ci --no-audit --no-fund ${flags}`, { cwd: here('.'), stdio: 'inherit' });
  writeFileSync(stamp(kind), lockfile);
}
