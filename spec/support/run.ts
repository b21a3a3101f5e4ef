import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Runs a command, by default in the repository, and gives its exit code and output. */
export function run(command, args, options = {}) {
  return new Promise((resolve) => {
    execFile(command, args, { cwd: root, maxBuffer: 1 << 26, ...options }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

export const runScript = (path, ...args) => run(process.execPath, ['--import', 'tsx', path, ...args]);

/** A new folder, which is removed after the tests of the current file. */
export function scratchFolder(parent = tmpdir()) {
  const folder = mkdtempSync(join(parent, 'bytewell-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
