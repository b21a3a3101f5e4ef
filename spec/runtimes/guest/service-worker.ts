import { BASE, handle } from './handler.js';

self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()));

self.addEventListener('fetch', (event) => {
  if (new URL(event.request.url).pathname.startsWith(BASE)) event.respondWith(handle(event.request, location.origin));
});
