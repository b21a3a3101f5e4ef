import { IOException, ZipException } from '../core/errors.js';
import type { Store } from './store.js';
import { formatCrc } from './zip/crc32.js';
import { DEFLATE64, DEFLATED, STORED } from './zip/format.js';
import type { NameDecoder } from './zip/name-charset.js';

/** How an entry is stored, and where. */
export interface EntryData {
  size: number;
  compressedSize: number;
  crc: number;
  method: number;
  encrypted: boolean;
  /** Whether it is a symbolic link, whose content is only the name of its target. */
  isLink: boolean;
  /** Where the entry starts in its store. */
  offset: number;
  /** The name that the local header at `offset` must have. Without one, there is no header, only the data. */
  rawName: Uint8Array | undefined;
}

/** What the entries of one archive have in common. */
export interface EntryHome {
  store: Store;
  /** Where the entries' data ends in the store. */
  dataEnd: number;
  /** Whether the offsets have lost all but their low 32 bits. */
  wrapped?: boolean;
  /** Reads a name that is spelt otherwise in a local header. */
  decodeName?: NameDecoder;
  maxEntrySize: number;
}

/** One file of an archive. */
export interface Entry {
  name: string;
  isClass: boolean;
  /** Its number among the archive's records. */
  record: number;
  data: EntryData;
  home: EntryHome;
}

const METHOD_NAMES: Partial<Record<number, string>> = {
  1: 'Shrink',
  6: 'Implode',
  12: 'bzip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'XZ',
  98: 'PPMd',
};

/** A path without the `/` or `./` that some tools put in front of it. */
export function withoutRoot(path: string): string {
  return path.replace(/^(\.?\/)+/, '');
}

/** A name for a message: whole if it is of any ordinary length, and with its control characters escaped. */
export function quote(name: string): string {
  return JSON.stringify(name.length > 200 ? `${name.slice(0, 200)}…` : name);
}

/** The error for an entry whose bytes cannot be trusted. */
export function damagedEntry({ name }: Entry, problem: string, options?: ErrorOptions): ZipException {
  return new ZipException(`The entry ${quote(name)} is damaged: ${problem}; get a sound copy of the archive`, options);
}

/** Throws unless the entry is stored in a way that can be read. */
export function checkMethod({ name, data: { encrypted, method } }: Entry): void {
  if (encrypted) throw new ZipException(`The entry ${quote(name)} is encrypted; make the archive without a password`);
  if (method === STORED || method === DEFLATED || method === DEFLATE64) return;
  const known = METHOD_NAMES[method] ?? 'unknown';
  throw new ZipException(
    `The entry ${quote(name)} uses compression method ${method} (${known}); make the archive with deflate, or stored`,
  );
}

/** Throws unless a resource may read the entry. */
export function checkReadable(entry: Entry): void {
  if (!entry.isClass) return checkMethod(entry);
  throw new IOException(
    `${quote(entry.name)} is a class file, which cannot be read; store data under another extension`,
  );
}

/** Throws unless content of `size` bytes with this `crc` is what the directory promised. */
export function checkContent(entry: Entry, size: number, crc: number): void {
  const stated = entry.data;
  if (size > stated.size) throw damagedEntry(entry, `it inflates past its stated size of ${stated.size} bytes`);
  if (size < stated.size) throw damagedEntry(entry, `it has ${size} bytes, not its stated size of ${stated.size}`);
  if (crc !== stated.crc) {
    throw damagedEntry(entry, `its CRC-32 is ${formatCrc(crc)}, not the stated ${formatCrc(stated.crc)}`);
  }
}
