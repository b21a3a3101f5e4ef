// npx tsx examples/service-worker/main.ts, then open the address that it prints.
import { listen } from '../shared/listen.js';
import { createSite } from './site.js';

const site = await createSite(({ path, body, sha256 }) => console.log(`POST ${path}: ${body.length} bytes, ${sha256}`));
console.log((await listen(site)).url);
