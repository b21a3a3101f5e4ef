import * as api from 'bytewell';
import { replay } from '../../conformance/replay.js';
import { same } from '../guest/assert.js';

/** One scenario for each file of traces. */
export async function conformance(origin) {
  const traces = await (await fetch(`${origin}/traces`)).json();
  return Object.fromEntries(
    Object.entries(traces).map(([name, lines]) => [name, () => same(replay(api, lines) > 50, true)]),
  );
}
