import { handle } from './handler.js';
import { runAndReport } from './report.js';

const { Deno, Bun } = globalThis;
const [origin] = Deno?.args ?? process.argv.slice(2);
const handler = (request) => handle(request, origin);
const address = { hostname: '127.0.0.1', port: 0 };

async function host() {
  if (Deno) return `http://127.0.0.1:${Deno.serve(address, handler).addr.port}`;
  if (Bun) return Bun.serve({ ...address, fetch: handler }).url.origin;
  const { listen } = await import('../../../examples/shared/listen.js');
  return (await listen(handler)).url;
}

await runAndReport(origin, host);
// The program is stopped from outside, once the results have been taken in.
setInterval(() => {}, 60_000);
