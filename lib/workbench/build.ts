// Part of the build, and not of the package: it makes the two files that `bytewell workbench` serves.
import { createHash } from 'node:crypto';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build, type BuildOptions } from 'esbuild';
import { zipSync } from 'fflate';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

async function bundle(entry: string, options?: BuildOptions): Promise<Uint8Array> {
  const settings = { bundle: true, minify: true, format: 'esm', target: 'es2022' } as const;
  const { outputFiles } = await build({ entryPoints: [here(entry)], ...settings, ...options, write: false });
  return outputFiles[0].contents;
}

/** Writes the whole page as one ZIP file, and the service worker that keeps it. */
export async function buildWorkbench(folder = new URL('../../dist/workbench/', import.meta.url)): Promise<void> {
  const files = {
    'index.html': await readFile(here('page/index.html')),
    'icon.svg': await readFile(here('page/icon.svg')),
    'style.css': await bundle('page/styles/index.css'),
    'main.js': await bundle('page/main.ts'),
  };
  // With a fixed date, the same page makes the same archive.
  const zip = zipSync(files, { mtime: new Date(2000, 0) });
  // A browser installs a worker again only if its text has changed, so the text names the archive.
  const banner = { js: `// workbench.zip ${createHash('sha256').update(zip).digest('hex')}` };
  await mkdir(folder, { recursive: true });
  await writeFile(new URL('workbench.zip', folder), zip);
  await writeFile(new URL('service-worker.js', folder), await bundle('service-worker.ts', { format: 'iife', banner }));
}
