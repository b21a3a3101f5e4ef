import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { edgeWorkerScenarios } from '../edge-worker.js';
import { siteZip } from '../guest/fixtures.js';
import { runAll } from '../guest/run-all.js';
import { here } from '../install.js';

/** Runs `entry` as a module worker, with the test site beside it, while `work` talks to its address. */
async function withWorker(project, entry, bindings, work) {
  const { Miniflare } = await import('miniflare');
  let log = '';
  const worker = new Miniflare({
    // Otherwise it would download the details of a real request.
    cf: false,
    host: '127.0.0.1',
    compatibilityDate: '2026-04-26',
    modulesRoot: project.folder,
    modules: [
      {
        type: 'ESModule',
        path: join(project.folder, 'worker.js'),
        contents: await project.bundle(entry, { external: ['*.zip'] }),
      },
      { type: 'Data', path: join(project.folder, 'site.zip'), contents: siteZip() },
    ],
    bindings,
    // Some scenarios make it log an error on purpose, so its log is shown only if the run breaks down.
    handleRuntimeStdio: (...streams) => streams.forEach((stream) => stream.on('data', (text) => (log += text))),
  });
  try {
    return await work((await worker.ready).origin);
  } catch (error) {
    console.error(log);
    throw error;
  } finally {
    await worker.dispose();
  }
}

export const workerd = {
  needs: 'dependencies',
  async run(project, server) {
    const { version } = JSON.parse(readFileSync(here('node_modules/workerd/package.json'), 'utf8'));
    const results = await withWorker(project, 'guest/workerd.ts', { ORIGIN: server.origin }, async (address) => {
      const response = await fetch(`${address}/run`);
      if (!response.ok) throw new Error(await response.text());
      return server.results;
    });
    const example = await withWorker(
      project,
      '../../examples/edge-worker/worker.ts',
      { ORIGIN: server.origin },
      (address) => runAll({ 'edge-worker example': edgeWorkerScenarios }, { address }),
    );
    return { version, results: [...results, ...example] };
  },
};
