import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import manifest from '../../package.json' with { type: 'json' };
import { here } from './install.js';

/** A user's project in a temporary folder, with a fresh build of the package in its node_modules. */
export async function createProject() {
  const folder = mkdtempSync(join(tmpdir(), 'bytewell-runtimes-'));
  const installed = (name) => join(folder, 'node_modules', name);
  const tsup = [
    here('../../node_modules/tsup/dist/cli-default.js'),
    '--no-dts',
    '--outDir',
    installed('bytewell/dist'),
  ];
  execFileSync(process.execPath, tsup, { cwd: here('../..'), stdio: 'inherit' });
  cpSync(here('../../package.json'), installed('bytewell/package.json'));
  for (const name of Object.keys(manifest.dependencies)) {
    cpSync(here(`../../node_modules/${name}`), installed(name), { recursive: true, dereference: true });
  }
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ type: 'module', dependencies: { bytewell: '*' } }));

  /** Finds the package from the project, through its `exports`, where the repository's settings would find its source. */
  const builtPackage = {
    name: 'built-package',
    setup: ({ onResolve, resolve }) =>
      onResolve({ filter: /^bytewell($|\/)/ }, ({ path, kind, resolveDir }) =>
        resolveDir === folder ? undefined : resolve(path, { kind, resolveDir: folder }),
      ),
  };

  return {
    folder,
    remove: () => rmSync(folder, { recursive: true, force: true }),

    /** Bundles a module of this folder into a script. With `linked`, the runtime is left to load the package itself. */
    async bundle(entry, { linked = false, ...options } = {}) {
      const { outputFiles, metafile } = await build({
        entryPoints: [here(entry)],
        absWorkingDir: here('../..'),
        format: 'esm',
        target: 'es2022',
        tsconfigRaw: {},
        bundle: true,
        write: false,
        metafile: true,
        ...(linked ? { external: ['bytewell', 'node:*'], platform: 'node' } : { plugins: [builtPackage] }),
        ...options,
      });
      const source = Object.keys(metafile.inputs).find((path) => /^(lib|dist)\//.test(path));
      if (source) throw new Error(`${entry} reaches ${source}, and not the package that was just built`);
      return outputFiles[0].text;
    },
  };
}
