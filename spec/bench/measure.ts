import { Bench } from 'tinybench';
import { pattern } from '../support/bytes.js';

/**
 * A workload is `{ name, floor?, only?, setup }`, where `floor` is the least speed that we accept over the
 * fastest peer, and `only` is 'node' or 'chromium'. `setup()` may be asynchronous, and gives:
 *
 * - `ours` and `peers`: functions by name, each of which does the whole job once, and returns or resolves its result
 * - `bare`, optionally: the same job as a plain loop over memory that is already there
 * - `restate`, optionally: by a contender's name, a function that puts its result into the others' format, untimed
 * - `teardown`, optionally: ends the servers and browsers that it started
 *
 * Peers that need Node are imported inside `if (inNode)`, with `importInNode`.
 */
export const inNode = typeof process !== 'undefined';

export const importInNode = (name) => import(name);

const FEWEST_ROUNDS = 10;

/** FNV-1a over a result: bytes, a string, a number, or an array of these. */
function digest(result, hash = 0x811c9dc5) {
  if (Array.isArray(result)) return result.reduce((sum, part) => digest(part, sum), hash);
  const bytes = result instanceof Uint8Array ? result : new TextEncoder().encode(String(result));
  for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
  return hash;
}

async function timeOnce(run) {
  const bench = new Bench({ time: 0, iterations: 1, warmup: false, throws: true });
  bench.add('run', async () => void (await run()), { async: true });
  const [task] = await bench.run();
  return task.result.latency.min;
}

/** Checks that all contenders agree, then gives each one's best time in ms over `seconds` of interleaved rounds. */
export async function measure({ name, floor, setup }, seconds) {
  const { ours, peers, bare, restate, teardown } = await setup();
  const contenders = Object.entries({ ours, peers, bare: bare ? { bare } : {} }).flatMap(([side, functions]) =>
    Object.entries(functions).map(([label, run]) => ({ side, label, run, best: Infinity })),
  );
  let expected;
  for (const { label, run } of contenders) {
    const result = await run();
    if (result === undefined) throw new Error(`${name}: ${label} gives no result to check`);
    const hash = digest(restate?.[label]?.(result) ?? result);
    if (hash !== (expected ??= hash)) throw new Error(`${name}: ${label} and ${contenders[0].label} disagree`);
  }
  const end = performance.now() + seconds * 1000;
  for (let round = 0; round < FEWEST_ROUNDS || performance.now() < end; round++) {
    // A seeded shuffle, since what the allocator is left with depends on who ran before.
    const places = pattern(contenders.length + 1, round).subarray(1);
    for (const contender of contenders.toSorted(
      (a, b) => places[contenders.indexOf(a)] - places[contenders.indexOf(b)],
    )) {
      contender.best = Math.min(contender.best, await timeOnce(contender.run));
    }
  }
  await teardown?.();
  return { name, floor, results: contenders.map(({ side, label, best }) => ({ side, label, best })) };
}
