const DOT = 0x2e;
const SLASH = 0x2f;
const BACKSLASH = 0x5c;

/** FNV-1a of a name in composed UTF-8, which is the same with either kind of slash, and with or without a leading `/` or `./`. */
export function hashBytes(bytes: Uint8Array, from: number, to: number): number {
  let at = from;
  while (at < to && (bytes[at] === DOT || bytes[at] === SLASH || bytes[at] === BACKSLASH)) at++;
  let hash = 0x811c9dc5 | 0;
  for (; at < to; at++) hash = Math.imul(hash ^ (bytes[at] === BACKSLASH ? SLASH : bytes[at]), 0x01000193);
  return hash ^ (hash >>> 15);
}

/** As {@link hashBytes}, for a name in any normal form. */
export function hashName(name: string): number {
  const bytes = new TextEncoder().encode(name.normalize());
  return hashBytes(bytes, 0, bytes.length);
}

/**
 * A hash table of record numbers. Unlike a `Map`, it needs no string for a name until that is a candidate, and making
 * those strings would take most of the time that opening an archive does.
 */
export class NameIndex {
  // Both hold a record's number plus one, so that 0 ends a chain.
  readonly #lastInBucket: Uint32Array;
  readonly #previous: Uint32Array;

  constructor(count: number, hashOf: (record: number) => number) {
    const buckets = (this.#lastInBucket = new Uint32Array(2 ** (32 - Math.clz32(count))));
    const previous = (this.#previous = new Uint32Array(count));
    for (let record = 0; record < count; record++) {
      const bucket = hashOf(record) & (buckets.length - 1);
      previous[record] = buckets[bucket];
      buckets[bucket] = record + 1;
    }
  }

  /** The last record that may be called `name` and `matches`, or -1. */
  findLast(name: string, matches: (record: number) => boolean): number {
    let record = this.#lastInBucket[hashName(name) & (this.#lastInBucket.length - 1)] - 1;
    while (record >= 0 && !matches(record)) record = this.#previous[record] - 1;
    return record;
  }
}
