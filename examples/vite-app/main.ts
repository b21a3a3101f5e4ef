// npx tsx examples/vite-app/main.ts. Open the address that it prints, stop the server, and go on to any page.
import { listen } from '../shared/listen.js';
import { buildApp, createSite } from './site.js';

const { url } = await listen(await createSite(await buildApp()));
console.log(`${url}/knots/bowline`);
