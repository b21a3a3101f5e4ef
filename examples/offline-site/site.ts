import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { Archive, serveResources } from 'bytewell/resource';
import { zipSync, type Zippable } from 'fflate';
import { bundle } from '../shared/bundle.js';
import { tone } from './tone.js';

const PAGES = ['index.html', 'guide/index.html', 'style.css', 'fork.svg'];

/** The site as one ZIP file. Any tool will do, such as `zip -r -n .wav site.zip .`. */
export async function packSite(): Promise<Uint8Array> {
  // Media is stored and not deflated, so that a range of it is read alone.
  const files: Zippable = { 'tone.wav': [tone(440, 10), { level: 0 }] };
  for (const name of PAGES) files[name] = await readFile(new URL(`pages/${name}`, import.meta.url));
  // With a fixed date, the same files make the same archive.
  return zipSync(files, { mtime: '2000-01-01T12:00' });
}

/** A handler that serves the archive, the worker that stores it and, for a first visit, the pages in it. */
export async function createSite(zip: Uint8Array): Promise<(request: Request) => Promise<Response>> {
  // Browsers install a worker again when its script changes, so the script carries the archive's hash.
  const banner = { js: `// site.zip ${createHash('sha256').update(zip).digest('hex')}` };
  const worker = await bundle(new URL('worker.ts', import.meta.url), { format: 'iife', banner });
  const rom = [Archive.fromFiles({ 'site.zip': zip, 'worker.js': worker }), Archive.fromZip(zip)];
  const serve = serveResources({ rom }, { index: 'index.html', redirect: true });
  return async (request) => (await serve(request)) ?? new Response('Not found', { status: 404 });
}
