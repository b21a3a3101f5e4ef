import * as polyfill from 'web-streams-polyfill';

for (const name of Object.keys(polyfill)) delete globalThis[name];
await import('bytewell/polyfill');
if (typeof ReadableStream !== 'function') throw new Error('bytewell/polyfill installed nothing');
