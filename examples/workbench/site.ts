import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { Archive, serveResources } from 'bytewell/resource';
import { zipSync } from 'fflate';
import { bundle } from '../shared/bundle.js';

const here = (path: string): URL => new URL(path, import.meta.url);
const encode = (text: string): Uint8Array => new TextEncoder().encode(text);

/** The whole page as one ZIP file. */
async function buildArchive(): Promise<Uint8Array> {
  const files = {
    'index.html': await readFile(here('page/index.html')),
    'icon.svg': await readFile(here('page/icon.svg')),
    'style.css': encode(await bundle(here('page/styles/index.css'))),
    'main.js': encode(await bundle(here('page/main.ts'))),
  };
  // With a fixed date, the same page makes the same archive.
  return zipSync(files, { mtime: new Date(2000, 0) });
}

/** Builds the workbench, and gives the handler that serves it: from the archive, just as the service worker will. */
export async function createSite(): Promise<(request: Request) => Promise<Response>> {
  const zip = await buildArchive();
  // A browser installs a worker again only if its text has changed, so the text names the archive.
  const banner = { js: `// workbench.zip ${createHash('sha256').update(zip).digest('hex')}` };
  const worker = await bundle(here('service-worker.ts'), { format: 'iife', banner });
  const rom = [Archive.fromZip(zip), Archive.fromFiles({ 'workbench.zip': zip, 'service-worker.js': worker })];
  const serve = serveResources({ rom }, { index: 'index.html' });
  return async (request) => (await serve(request)) ?? new Response('Not found', { status: 404 });
}
