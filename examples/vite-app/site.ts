import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { Archive, serveResources } from 'bytewell/resource';
import { strToU8, zipSync, type Zippable } from 'fflate';
import { build } from 'vite';
import { bundle } from '../shared/bundle.js';
import { VITE_BUILD } from './serving.js';

/** What `vite build && zip -r app.zip dist` makes, without touching the disk. */
export async function buildApp(): Promise<Uint8Array> {
  const root = fileURLToPath(new URL('app', import.meta.url));
  const result = await build({ root, configFile: false, logLevel: 'warn', build: { write: false } });
  const dist: Zippable = {};
  for (const file of 'output' in result ? result.output : []) {
    const content = file.type === 'chunk' ? file.code : file.source;
    dist[file.fileName] = typeof content === 'string' ? strToU8(content) : content;
  }
  return zipSync({ dist }, { mtime: '2000-01-01T12:00' });
}

/** A handler for the archive and its worker and, in gzip, for the app on a first visit. */
export async function createSite(zip: Uint8Array): Promise<(request: Request) => Promise<Response>> {
  const version = createHash('sha256').update(zip).digest('hex');
  // A new version in its text is what makes a browser install the worker again.
  const worker = await bundle(new URL('worker.ts', import.meta.url), {
    format: 'iife',
    banner: { js: `// ${version}` },
  });
  const extras = Archive.fromFiles({ 'dist/app.zip': zip, 'dist/worker.js': worker });
  const serve = serveResources({ rom: [Archive.fromZip(zip), extras] }, { ...VITE_BUILD, gzip: true });
  return async (request) => (await serve(request)) ?? new Response('Not found', { status: 404 });
}
