import type { Entry, EntryData, EntryHome } from './entry.js';

const CLASS_SUFFIX = '.class';
const NOT_ASCII = /[^\0-\x7f]/;

function isClassFile(path: string): boolean {
  return path.endsWith(CLASS_SUFFIX) && path.length > CLASS_SUFFIX.length && !path.endsWith(`/${CLASS_SUFFIX}`);
}

function withSlashes(path: string): string {
  return path.includes('\\') ? path.replaceAll('\\', '/') : path;
}

function nameOf(path: string): string {
  return isClassFile(path) ? path.slice(0, -CLASS_SUFFIX.length) : path;
}

/** What two names share if look-up takes them for the same. */
function keyOf(name: string): string {
  let start = 0;
  while (name.startsWith('./', start)) start += 2;
  const key = name.slice(start);
  return NOT_ASCII.test(key) ? key.normalize('NFC') : key;
}

/** The files of an archive, by their place in it and by name. */
export class Catalog {
  /** Whether the files may be listed, or only found by name. */
  readonly listable: boolean;

  readonly #home: EntryHome;
  readonly #dataOf: (record: number) => EntryData;
  readonly #paths: string[] = [];
  /** Each file's place among the records, which include the directories. */
  readonly #records: number[] = [];
  /** Made at the first look-up, since listing needs none. */
  #indexes: Map<string, number> | undefined;

  /** `paths` has the name in each of the archive's records, and `dataOf` gives the rest of one. */
  constructor(paths: string[], dataOf: (record: number) => EntryData, home: EntryHome, listable: boolean) {
    this.listable = listable;
    this.#home = home;
    this.#dataOf = dataOf;
    for (let record = 0; record < paths.length; record++) {
      const path = withSlashes(paths[record]);
      if (path.endsWith('/')) continue;
      this.#paths.push(path);
      this.#records.push(record);
    }
  }

  get count(): number {
    return this.#paths.length;
  }

  entryAt(index: number): Entry {
    const path = this.#paths[index];
    const name = nameOf(path);
    return { name, isClass: name !== path, data: this.#dataOf(this.#records[index]), home: this.#home };
  }

  /** The index of the last file called `name`, if there is one. */
  find(name: string): number | undefined {
    if (!this.#indexes) {
      const indexes = (this.#indexes = new Map<string, number>());
      this.#paths.forEach((path, index) => indexes.set(keyOf(nameOf(path)), index));
    }
    return this.#indexes.get(keyOf(name));
  }
}
