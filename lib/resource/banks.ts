import { wrongType } from '../core/checks.js';
import { Archive } from './archive.js';
import type { Entry } from './entry.js';

/** Archives in the order in which they are searched: an array, or a `FlashBank`. */
export type Bank = readonly Archive[] | { readonly archives: readonly Archive[] };

/** Where resources are found. A name is looked for in `flash` first, so an update there hides what `rom` has. */
export interface Banks {
  /** The archives that ship with the program. */
  readonly rom?: Bank | undefined;
  /** The archives that were added later. */
  readonly flash?: Bank | undefined;
}

/** An entry's place in a bank. */
export interface Place {
  archives: readonly Archive[];
  archive: number;
  index: number;
}

function archivesOf(name: string, bank: unknown = []): Archive[] {
  const archives = Array.isArray(bank) ? bank : (bank as { archives?: unknown } | null)?.archives;
  if (!Array.isArray(archives)) throw wrongType(name, 'an array of archives or a FlashBank', bank);
  return Array.from(archives, (archive: unknown) => {
    if (archive instanceof Archive) return archive;
    throw wrongType(`Each element of ${name}`, 'an Archive (await Archive.open)', archive);
  });
}

/** The archives that the banks have now. */
export function checkBanks(banks: Banks): Record<keyof Banks, Archive[]> {
  if (typeof banks !== 'object' || !banks || Array.isArray(banks) || banks instanceof Archive || 'archives' in banks) {
    throw wrongType('banks', 'an object such as { rom: [archive], flash: [archive] }', banks);
  }
  return { rom: archivesOf('banks.rom', banks.rom), flash: archivesOf('banks.flash', banks.flash) };
}

/** The place of the resource called `name`, if there is one. */
export function findByName(banks: Banks, name: string): Place | undefined {
  const { flash, rom } = checkBanks(banks);
  for (const archives of [flash, rom]) {
    for (let archive = 0; archive < archives.length; archive++) {
      const index = archives[archive].catalog.find(name);
      if (index !== undefined) return { archives, archive, index };
    }
  }
  return undefined;
}

/** The place of the first resource that can be listed, in the archives from `from` on. */
export function findListed(archives: readonly Archive[], from: number): Place | undefined {
  for (let archive = from; archive < archives.length; archive++) {
    const { listable, count } = archives[archive].catalog;
    if (listable && count > 0) return { archives, archive, index: 0 };
  }
  return undefined;
}

/** The place after `place` in its archive, if there is one and it can be listed. */
export function findNext({ archives, archive, index }: Place): Place | undefined {
  const { listable, count } = archives[archive].catalog;
  return listable && index + 1 < count ? { archives, archive, index: index + 1 } : undefined;
}

/** The entry at `place`. */
export function entryAt({ archives, archive, index }: Place): Entry {
  return archives[archive].catalog.entryAt(index);
}
