// Keeps the workbench as one ZIP file in Cache Storage, and answers the page's requests from it.
import { FlashBank, serveResources } from 'bytewell/resource';

declare const self: ServiceWorkerGlobalScope;

const scope = new URL(self.registration.scope);
const opening = FlashBank.open('i2c-workbench');

async function install(): Promise<void> {
  const flash = await opening;
  await flash.put('workbench', await fetch('workbench.zip', { cache: 'no-cache' }));
  await self.skipWaiting();
}

async function respond(request: Request): Promise<Response> {
  const serve = serveResources({ flash: await opening }, { base: scope.pathname, index: 'index.html' });
  return (await serve(request)) ?? fetch(request);
}

self.addEventListener('install', (event) => event.waitUntil(install()));
self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()));
self.addEventListener('fetch', (event) => {
  if (new URL(event.request.url).origin === scope.origin) event.respondWith(respond(event.request));
});
