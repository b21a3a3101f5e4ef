import { fileURLToPath } from 'node:url';
import { build, type BuildOptions } from 'esbuild';

/** Bundles a module and all that it imports into one script for a page or a worker. */
export async function bundle(entry: URL, options: BuildOptions = {}): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(entry)],
    tsconfig: fileURLToPath(new URL('../../tsconfig.json', import.meta.url)),
    format: 'esm',
    target: 'es2022',
    bundle: true,
    ...options,
    write: false,
  });
  return outputFiles[0].text;
}
