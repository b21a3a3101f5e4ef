// Stores the zipped build when it is installed, and from then on answers for every address of the app.
import { FlashBank, serveResources } from 'bytewell/resource';
import { VITE_BUILD } from './serving.js';

declare const self: ServiceWorkerGlobalScope;

const bank = FlashBank.open('vite-app');

async function install(): Promise<void> {
  await (await bank).put('app', await fetch('/app.zip', { cache: 'no-cache' }));
  await self.skipWaiting();
}

async function fromArchive(request: Request): Promise<Response | undefined> {
  return serveResources({ flash: await bank }, VITE_BUILD)(request);
}

self.addEventListener('install', (event) => event.waitUntil(install()));

self.addEventListener('fetch', (event) => {
  const { request } = event;
  if (new URL(request.url).origin !== location.origin) return;
  event.respondWith(
    fromArchive(request)
      .catch(console.error)
      .then((response) => response ?? fetch(request)),
  );
});
