import { wrongType } from '../core/checks.js';
import { Archive } from './archive.js';
import type { Entry } from './entry.js';

/** Archives in the order in which they are searched: an array, or a `FlashBank`. */
export type Bank =
  | readonly Archive[]
  | {
      /** The archives as they are now, in order. */
      readonly archives: readonly Archive[];
    };

/** Where resources are found. A name is looked for in `flash` first, so an update there hides what `rom` has. */
export interface Banks {
  /** The archives that ship with the program. */
  readonly rom?: Bank | undefined;
  /** The archives that were added later. */
  readonly flash?: Bank | undefined;
}

/** An entry, and its archive's place in a bank. */
export interface Place {
  archives: readonly Archive[];
  archive: number;
  entry: Entry;
}

function archivesOf(name: string, bank: unknown = []): Archive[] {
  if (bank instanceof Archive) throw new TypeError(`${name} must be a bank, not an Archive; pass [archive]`);
  const archives = Array.isArray(bank) ? bank : (bank as { archives?: unknown } | null)?.archives;
  if (!Array.isArray(archives)) throw wrongType(name, 'an array of archives or a FlashBank', bank);
  return Array.from(archives, (archive: unknown) => {
    if (archive instanceof Archive) return archive;
    throw wrongType(`Each element of ${name}`, 'an Archive (await Archive.open)', archive);
  });
}

/** The archives that the banks have now. */
export function checkBanks(banks: Banks): Record<keyof Banks, Archive[]> {
  if (banks instanceof Archive) throw new TypeError('banks must not be an Archive; pass { rom: [archive] }');
  if (typeof banks !== 'object' || !banks || Array.isArray(banks) || 'archives' in banks) {
    throw wrongType('banks', 'an object such as { rom: [archive], flash: [archive] }', banks);
  }
  return { rom: archivesOf('banks.rom', banks.rom), flash: archivesOf('banks.flash', banks.flash) };
}

/** The place of the resource called `name`, if there is one. */
export function findByName(banks: Banks, name: string): Place | undefined {
  const { flash, rom } = checkBanks(banks);
  for (const archives of [flash, rom]) {
    for (let archive = 0; archive < archives.length; archive++) {
      const entry = archives[archive].catalog.find(name);
      if (entry) return { archives, archive, entry };
    }
  }
  return undefined;
}

function listed(archives: readonly Archive[], archive: number, previous?: Entry): Place | undefined {
  const { catalog } = archives[archive];
  const entry = catalog.listable ? catalog.next(previous) : undefined;
  return entry && { archives, archive, entry };
}

/** The place of the first resource that can be listed, in the archives from `from` on. */
export function findListed(archives: readonly Archive[], from: number): Place | undefined {
  let place: Place | undefined;
  for (let archive = from; archive < archives.length && !place; archive++) place = listed(archives, archive);
  return place;
}

/** The place after `place` in its archive, if there is one and it can be listed. */
export function findNext({ archives, archive, entry }: Place): Place | undefined {
  return listed(archives, archive, entry);
}
