import { conformance } from '../scenarios/conformance.js';
import { hosted } from '../scenarios/hosted.js';
import { http } from '../scenarios/http.js';
import { i2c } from '../scenarios/i2c.js';
import { live } from '../scenarios/live.js';
import { memory } from '../scenarios/memory.js';
import { resources } from '../scenarios/resources.js';
import { BASE } from './handler.js';
import { runAll } from './run-all.js';

/** Runs every scenario against the server at `origin`, and tells it the results. `host()` gives the handler's origin. */
export async function runAndReport(origin, host) {
  let hosting;
  const context = { origin, hostedAt: async (path) => (await (hosting ??= host())) + BASE + path };
  const results = await runAll(
    { conformance: await conformance(origin), memory, live, http, resources, hosted, i2c },
    context,
  );
  await fetch(`${origin}/results`, { method: 'POST', body: JSON.stringify(results) });
}
