// npm run test:runtimes -- [RUNTIME...]: runs the built package through the scenarios on each runtime, or on those named.
// One that is not installed is skipped, unless it was named.
import { HOSTS } from './hosts/index.js';
import { install } from './install.js';
import { createProject } from './project.js';
import { startServer } from './server.js';

const named = process.argv.slice(2);
const unknown = named.find((name) => !Object.hasOwn(HOSTS, name));
if (unknown) throw new Error(`There is no runtime called ${unknown}; choose among ${Object.keys(HOSTS).join(', ')}`);
const chosen = named.length > 0 ? named : Object.keys(HOSTS);

const failure = (name, detail) => ({ version: '', results: [{ name, outcome: 'failed', detail }] });

async function runOn({ missing, run }, project) {
  const advice = missing?.();
  if (advice && named.length > 0) return failure('starts', `It is not installed: ${advice}`);
  if (advice)
    return { version: 'NOT INSTALLED', results: [{ name: 'everything', outcome: 'skipped', detail: advice }] };
  const server = await startServer();
  try {
    return await run(project, server);
  } catch (error) {
    return failure('runs to the end', error.stack ?? String(error));
  } finally {
    server.close();
  }
}

const count = (results, wanted) => results.filter(({ outcome }) => outcome === wanted).length;
const tally = (results) => ['failed', 'passed', 'skipped'].map((kind) => `${count(results, kind)} ${kind}`).join(' | ');

install(chosen.map((name) => HOSTS[name].needs));
const project = await createProject();
const all = [];
try {
  for (const name of chosen) {
    const { version, results } = await runOn(HOSTS[name], project);
    console.log(`${name.padEnd(10)}${version.padEnd(20)}${tally(results)}`);
    for (const { name, outcome, detail } of results) {
      if (outcome !== 'passed') console.log(`    ${outcome.toUpperCase()} ${name}: ${detail}`);
    }
    all.push(...results);
  }
} finally {
  project.remove();
}
console.log(`\n      Tests  ${tally(all)}`);
process.exitCode = count(all, 'failed') > 0 ? 1 : 0;
