import { Skip } from './assert.js';

/** A scenario that hangs is one failure, and the rest still run. */
const TIMEOUT = 60_000;

async function runOne(scenario, context) {
  let timer;
  const late = new Promise((_, reject) => (timer = setTimeout(() => reject(new Error('It never ended')), TIMEOUT)));
  try {
    await Promise.race([scenario(context), late]);
    return { outcome: 'passed' };
  } catch (error) {
    if (error instanceof Skip) return { outcome: 'skipped', detail: error.message };
    return { outcome: 'failed', detail: String(error) };
  } finally {
    clearTimeout(timer);
  }
}

/** Runs groups of scenarios, each a function of `context` by name, and gives `{ name, outcome, detail }` for each. */
export async function runAll(groups, context) {
  const results = [];
  for (const [group, scenarios] of Object.entries(groups)) {
    for (const [name, scenario] of Object.entries(scenarios)) {
      results.push({ name: `${group}: ${name}`, ...(await runOne(scenario, context)) });
    }
  }
  return results;
}
