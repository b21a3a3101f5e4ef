// Records every POST and forwards it unchanged. Those that cannot be sent are kept until the page asks for another try.
import { ContentCachingRequestWrapper } from 'bytewell/http';
import { add, get, getAll, keys, remove } from './store.js';

declare const self: ServiceWorkerGlobalScope;

const RECORDED_BYTES = 1024;

async function recordAndForward(original: Request): Promise<Response> {
  const wrapper = new ContentCachingRequestWrapper(original);
  const body = await wrapper.blob();
  const start = await body.slice(0, RECORDED_BYTES).text();
  const request = await wrapper.toRequest();
  const { url, headers, credentials, mode } = request;
  await add('recordings', { path: new URL(url).pathname, type: headers.get('content-type'), size: body.size, start });
  try {
    return await fetch(request);
  } catch (error) {
    if (request.signal.aborted) throw error;
    // The server may have got the request all the same, so a real one must be ready to see it twice.
    await add('outbox', { url, headers: [...headers], credentials, mode, body });
    return new Response('You are offline. This will be sent later.', { status: 202 });
  }
}

/** Sends the outbox in order, and stops at the first request that the server cannot take yet. */
async function sendOutbox(): Promise<void> {
  for (const key of await keys('outbox')) {
    const { url, ...init } = await get('outbox', key);
    const response = await fetch(url, { ...init, method: 'POST' }).catch(() => undefined);
    if (!response || response.status >= 500) return;
    await remove('outbox', key);
  }
}

async function report(): Promise<Response> {
  return Response.json({ recordings: await getAll('recordings'), waiting: (await keys('outbox')).length });
}

self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()));

self.addEventListener('fetch', (event) => {
  const { request } = event;
  const { pathname } = new URL(request.url);
  // The lock keeps two tabs from sending the same request.
  if (pathname === '/worker/send') event.respondWith(navigator.locks.request('outbox', sendOutbox).then(report));
  else if (pathname === '/worker/report') event.respondWith(report());
  else if (request.method === 'POST') event.respondWith(recordAndForward(request));
});
