// Service workers that pass every request on, each in its own way, and a page under the control of each.
import { bundle } from '../../examples/shared/bundle.js';

/** The body of each worker's handler, which gets `request`. */
const HANDLERS = {
  plain: 'return fetch(request);',
  cloning: 'await request.clone().arrayBuffer(); return fetch(request);',
  reading: `
    const wrapper = new ContentCachingRequestWrapper(request);
    await wrapper.arrayBuffer();
    return fetch(await wrapper.toRequest());`,
  wrapping: `
    if (request.url.endsWith('/cached')) return new Response(self.redirected.getContentAsString());
    const query = new URL(request.url).searchParams;
    const wrapper = new ContentCachingRequestWrapper(request);
    await wrapper.getInputStream().peek(4);
    const forwarded = await wrapper.toRequest();
    if (query.has('mark')) forwarded.headers.set('x-mode', forwarded.mode);
    const answer = new ContentCachingResponseWrapper(await fetch(forwarded), Number(query.get('limit')));
    await answer.getInputStream().peek(4);
    const response = answer.toResponse();
    if (query.has('mark')) response.headers.set('x-wrapped', 'yes');
    if (answer.response.redirected) self.redirected = answer;
    return response;`,
};

function scriptOf(name) {
  const contents = `
    import { ContentCachingRequestWrapper, ContentCachingResponseWrapper } from 'bytewell/http';
    async function handle(request) { ${HANDLERS[name]} }
    addEventListener('activate', (event) => event.waitUntil(clients.claim()));
    addEventListener('fetch', (event) => event.respondWith(handle(event.request)));`;
  const stdin = { contents, resolveDir: process.cwd() };
  return bundle(new URL('file:///'), { entryPoints: [], stdin, format: 'iife', tsconfig: 'tsconfig.json' });
}

/** A listener that serves an empty page and the workers, and leaves the rest to `next`. */
export const withWorkers = (next) => async (request, response) => {
  const [, worker] = /^\/workers\/(\w+)$/.exec(request.url) ?? [];
  if (request.url === '/') response.writeHead(200, { 'content-type': 'text/html' }).end('<!doctype html><body>');
  else if (!worker) await next(request, response);
  else {
    const script = await scriptOf(worker);
    response.writeHead(200, { 'content-type': 'text/javascript', 'service-worker-allowed': '/' }).end(script);
  }
};

/** The empty page of `origin` in a profile of its own, controlled by `worker` if one is named. */
export async function openPage(browser, origin, worker) {
  const page = await (await browser.newContext()).newPage();
  await page.goto(origin);
  if (!worker) return page;
  await page.evaluate(`new Promise((resolve, reject) => {
    navigator.serviceWorker.oncontrollerchange = () => resolve();
    navigator.serviceWorker.register('/workers/${worker}', { scope: '/' }).catch(reject);
  })`);
  return page;
}
