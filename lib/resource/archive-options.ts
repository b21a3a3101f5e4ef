import { checkLimit, checkOptions, checkType } from '../core/checks.js';
import { checkNameCharset, type NameCharset } from './zip/name-charset.js';

/** How an archive is opened. */
export interface ArchiveOptions {
  /** Whether its entries can be listed, as they can by default, or only found by name. */
  listable?: boolean | undefined;
  /** The charset of names that are not UTF-8, such as `IBM866` or `Shift_JIS`; code page 437 by default. */
  nameCharset?: string | undefined;
  /** The largest entry that may be brought into memory; 512 MiB by default. Streams are not bound by it. */
  maxEntrySize?: number | undefined;
  /** The most entries that the archive may have, directories included; 1,000,000 by default. */
  maxEntries?: number | undefined;
  /** The most bytes to collect from a `Response` or a stream; into memory, 2 GiB − 1 by default. A Blob is not bound by it. */
  maxSize?: number | undefined;
}

/** The options, checked and with their defaults. */
export interface ArchiveSettings {
  listable: boolean;
  nameCharset: NameCharset;
  maxEntrySize: number;
  maxEntries: number;
  /** Its default depends on the source. */
  maxSize: number | undefined;
}

/** Checks the options before anything is read. */
export function checkArchiveOptions(options: ArchiveOptions | undefined): ArchiveSettings {
  const { listable = true, nameCharset, maxEntrySize, maxEntries, maxSize } = checkOptions(options);
  return {
    listable: checkType('listable', listable, 'boolean'),
    nameCharset: checkNameCharset(nameCharset),
    maxEntrySize: checkLimit('maxEntrySize', maxEntrySize, 512 * 2 ** 20),
    maxEntries: checkLimit('maxEntries', maxEntries, 1_000_000),
    maxSize: maxSize === undefined ? undefined : checkLimit('maxSize', maxSize, 0),
  };
}
