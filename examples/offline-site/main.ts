// npx tsx examples/offline-site/main.ts, then open the address that it prints.
import { listen } from '../shared/listen.js';
import { createSite, packSite } from './site.js';

console.log((await listen(await createSite(await packSite()))).url);
