// Stores site.zip when it is installed, and from then on answers from it, with or without a network.
import { FlashBank, serveResources } from 'bytewell/resource';

declare const self: ServiceWorkerGlobalScope;

const scope = new URL(self.registration.scope);
const bank = FlashBank.open('offline-site');
const handler = bank.then((flash) =>
  serveResources({ flash }, { base: scope.pathname, index: 'index.html', redirect: true }),
);

/** If the download is damaged or breaks off, the installation fails, and the old worker and archive stay. */
async function install(): Promise<void> {
  await (await bank).put('site', await fetch('site.zip', { cache: 'no-cache' }));
  await self.skipWaiting();
}

async function respond(request: Request): Promise<Response> {
  // Storage that fails must not take the site down while there is a network.
  const stored = await handler.then((serve) => serve(request)).catch(console.error);
  return stored ?? fetch(request);
}

self.addEventListener('install', (event) => event.waitUntil(install()));

self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()));

self.addEventListener('fetch', (event) => {
  // A worker also sees its pages' requests to other sites, whose paths are not names in this archive.
  if (new URL(event.request.url).origin === scope.origin) event.respondWith(respond(event.request));
});
