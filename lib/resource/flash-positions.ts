import { ignore } from '../core/abort.js';
import { keyOf, listNames, positionOf } from './flash-format.js';

/**
 * The positions of the archives in a cache, which other pages may change. Each is in a stored response, and those are
 * slow to get, so only the ones that have been written since the last look are read again.
 */
export class Positions {
  /** In the order of the cache's keys, where whatever is written goes to the end. */
  #known = new Map<string, number>();

  /** Notes that the archive called `name` is now the last to have been written. */
  note(name: string, position: number): void {
    this.#known.delete(name);
    this.#known.set(name, position);
  }

  /** The position of each archive that `cache` has now. */
  async read(cache: Cache): Promise<ReadonlyMap<string, number>> {
    const names = await listNames(cache);
    const earlier = this.#known;
    const stored = async (name: string): Promise<number | undefined> => {
      const response = await cache.match(keyOf(name));
      response?.body?.cancel().catch(ignore);
      return response && positionOf(response);
    };
    // Those that are still in their order have not been written, unless they are the last of them, and all were.
    let same = 0;
    for (const name of earlier.keys()) if (name === names[same]) same++;
    while (same > 0 && (await stored(names[same - 1])) !== earlier.get(names[same - 1])) same--;

    const known = new Map<string, number>();
    for (const [index, name] of names.entries()) {
      const position = index < same ? earlier.get(name) : await stored(name);
      if (position !== undefined) known.set(name, position);
    }
    return (this.#known = known);
  }
}
