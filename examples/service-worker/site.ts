import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { bundle } from '../shared/bundle.js';

/** What the server knows of a POST. */
export interface Receipt {
  path: string;
  headers: Headers;
  body: Uint8Array;
  sha256: string;
}

/** A handler that serves the page and its worker, and answers each POST with the hash of its body. */
export async function createSite(onPost: (receipt: Receipt) => void): Promise<(request: Request) => Promise<Response>> {
  const here = (name: string): URL => new URL(name, import.meta.url);
  const files = new Map([
    ['/', ['text/html', await readFile(here('index.html'), 'utf8')]],
    ['/page.js', ['text/javascript', await bundle(here('page.ts'))]],
    ['/worker.js', ['text/javascript', await bundle(here('worker.ts'), { format: 'iife' })]],
  ]);
  return async (request) => {
    const path = new URL(request.url).pathname;
    if (request.method === 'POST') {
      const body = new Uint8Array(await request.arrayBuffer());
      const sha256 = createHash('sha256').update(body).digest('hex');
      onPost({ path, headers: request.headers, body, sha256 });
      return new Response(sha256);
    }
    const [type, text] = files.get(path) ?? ['text/plain', 'Not found'];
    return new Response(text, { status: files.has(path) ? 200 : 404, headers: { 'content-type': type } });
  };
}
