import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach } from 'vitest';

/** Skips each test of the suite that calls this, and says why, unless `path` exists. */
export function requirePath(path, advice) {
  beforeEach(({ skip }) => skip(!path || !existsSync(path), advice));
  return path;
}

/**
 * The folder of a GitHub repository that is in no registry, and so is not ours to install. The environment variable
 * WITNESSES names a folder of such checkouts, each under its repository's own name.
 */
export function fetched(repository) {
  const { WITNESSES } = process.env;
  const folder = WITNESSES && join(WITNESSES, repository.split('/')[1]);
  return requirePath(folder, `Set WITNESSES to a folder that holds a checkout of github.com/${repository}`);
}
