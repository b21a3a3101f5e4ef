import type { ServeOptions } from 'bytewell/resource';

/** How a Vite build is served, by the server and by the service worker alike. */
export const VITE_BUILD: ServeOptions = {
  root: 'dist',
  index: 'index.html',
  fallback: 'index.html',
  // Vite puts a hash of the content in the name of each asset.
  headers: (name) => ({
    'cache-control': name.startsWith('dist/assets/') ? 'max-age=31536000, immutable' : 'no-cache',
  }),
};
