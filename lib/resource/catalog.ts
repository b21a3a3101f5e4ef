import { withoutRoot, type Entry, type EntryData, type EntryHome } from './entry.js';
import { NameIndex } from './name-index.js';

const CLASS_SUFFIX = '.class';

/** The records of an archive, directories included, by number. */
export interface Records {
  readonly count: number;
  pathOf(record: number): string;
  /** What `hashName` gives for the path. */
  hashOf(record: number): number;
  dataOf(record: number): EntryData;
}

function nameOf(path: string): string {
  const isClass = path.endsWith(CLASS_SUFFIX) && path !== CLASS_SUFFIX && !path.endsWith(`/${CLASS_SUFFIX}`);
  return isClass ? path.slice(0, -CLASS_SUFFIX.length) : path;
}

/** What two names share if look-up takes them for the same. */
function keyOf(name: string): string {
  let start = 0;
  while (name.startsWith('./', start)) start += 2;
  return name.slice(start).normalize();
}

function rootlessKeyOf(name: string): string {
  return withoutRoot(name).normalize();
}

/** The files of an archive, in order and by name. */
export class Catalog {
  /** Whether the files may be listed, or only found by name. */
  readonly listable: boolean;

  readonly #records: Records;
  readonly #home: EntryHome;
  /** Made at the first look-up, since listing needs none. */
  #index: NameIndex | undefined;

  constructor(records: Records, home: EntryHome, listable: boolean) {
    this.#records = records;
    this.#home = home;
    this.listable = listable;
  }

  /** The first file after `previous`, or the first of all. */
  next(previous?: Entry): Entry | undefined {
    for (let record = previous ? previous.record + 1 : 0; record < this.#records.count; record++) {
      const path = this.#pathOf(record);
      if (!path.endsWith('/')) return this.#entry(record, path);
    }
    return undefined;
  }

  /** The last file called `name`, or else the last whose name differs by a leading `/`. */
  find(name: string): Entry | undefined {
    return this.#findBy(keyOf, name) ?? this.#findBy(rootlessKeyOf, name);
  }

  #findBy(toKey: (name: string) => string, name: string): Entry | undefined {
    const records = this.#records;
    const index = (this.#index ??= new NameIndex(records.count, (record) => records.hashOf(record)));
    const key = toKey(name);
    const matches = (record: number): boolean => {
      const path = this.#pathOf(record);
      return !path.endsWith('/') && toKey(nameOf(path)) === key;
    };
    const record = Math.max(index.findLast(key, matches), index.findLast(key + CLASS_SUFFIX, matches));
    return record < 0 ? undefined : this.#entry(record, this.#pathOf(record));
  }

  #pathOf(record: number): string {
    const path = this.#records.pathOf(record);
    return path.includes('\\') ? path.replaceAll('\\', '/') : path;
  }

  #entry(record: number, path: string): Entry {
    const name = nameOf(path);
    return { name, isClass: name !== path, record, data: this.#records.dataOf(record), home: this.#home };
  }
}
