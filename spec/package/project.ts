import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, inject } from 'vitest';
import { blocksIn } from '../docs/manual.js';
import { run, scratchFolder } from '../support/run.js';

/** A user's project in a temporary folder, into which npm installs `source` and `others` before the suite's tests. */
export function useProject(others = [], source = inject('tarball')) {
  const folder = scratchFolder();
  const installed = join(folder, 'node_modules/bytewell');
  const project = {
    folder,
    installed,
    write(name, content) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    },
    run: (command, args, options = {}) => run(command, args, { cwd: folder, ...options }),
    /** Gives what a command prints, and throws if it fails. */
    async succeed(command, args, options = {}) {
      const { code, stdout, stderr } = await project.run(command, args, options);
      if (code !== 0) throw new Error(`${command} failed:\n${stdout}${stderr}`);
      return stdout.trim();
    },
    /** The first block on a page of the installed manual that has `text` in it. */
    sample: (page, text) => blocksIn(installed).find((it) => it.page === page && it.code.includes(text)).code,
  };
  beforeAll(async () => {
    project.write('package.json', '{}');
    await project.succeed('npm', ['install', '--prefer-offline', source, ...others]);
  });
  return project;
}
