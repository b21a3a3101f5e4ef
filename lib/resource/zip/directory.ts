import { limitExceeded, ZipException } from '../../core/errors.js';
import type { Records } from '../catalog.js';
import type { EntryHome } from '../entry.js';
import { checkWhole, type Reading } from '../store.js';
import { doubtfulName, entryData, headerLength, isMarkedDirectory, pathHash, pathOf } from './central-header.js';
import { locateDirectory, type DirectoryPlace } from './end-record.js';
import { ARCHIVE_EXTRA_DATA, CENTRAL_HEADER, damagedArchive, DIGITAL_SIGNATURE, u16, u32, WRAP } from './format.js';
import type { NameCharset } from './name-charset.js';

/** The central directory of an archive. A header is left unparsed until its entry is wanted. */
export interface Directory extends Records {
  layout: Pick<EntryHome, 'dataEnd' | 'wrapped' | 'decodeName'>;
}

/** Where each header starts. */
function findHeaders(directory: Uint8Array, { start, count, zip64 }: DirectoryPlace, maxEntries: number): number[] {
  const headers: number[] = [];
  // A signed directory may start with certificates.
  const first = u32(directory, 0) === ARCHIVE_EXTRA_DATA ? 8 + u32(directory, 4) : 0;
  for (let at = first; at < directory.length;) {
    // A signed directory ends with its signature.
    if (u32(directory, at) === DIGITAL_SIGNATURE && at + 6 + u16(directory, at + 4) === directory.length) break;
    const next = at + headerLength(directory, at);
    if (u32(directory, at) !== CENTRAL_HEADER || next > directory.length) {
      throw damagedArchive(`its directory has no whole header at offset ${start + at}`);
    }
    if (headers.push(at) > maxEntries) throw limitExceeded('maxEntries', maxEntries, headers.length);
    at = next;
  }
  const found = headers.length;
  // Without Zip64, tools let a count that is too large for its field wrap around, or stop at all ones.
  const fitting = zip64 ? [found] : [found % 0x10000, Math.min(found, 0xffff)];
  if (!fitting.includes(count)) {
    throw damagedArchive(`its directory has ${found} entries, and its end record states ${count}`);
  }
  return headers;
}

/** An offset that has wrapped can be found again by trial. A size cannot, and nothing says which entry's it is. */
function checkSizesAreWhole(directory: Uint8Array, headers: number[], dataEnd: number): void {
  if (headers.reduce((rest, at) => rest - entryData(directory, at, 0).compressedSize, dataEnd) < WRAP) return;
  throw new ZipException('The archive has over 4 GiB in an entry, and no Zip64 to state that size; make it with Zip64');
}

/** Finds and reads the directory of a file of `fileSize` bytes. */
export function* readDirectory(fileSize: number, maxEntries: number, nameCharset: NameCharset): Reading<Directory> {
  const place = yield* locateDirectory(fileSize);
  if (place.count > maxEntries) throw limitExceeded('maxEntries', maxEntries, place.count);
  const directory = yield [place.start, place.end];
  const headers = findHeaders(directory, place, maxEntries);
  const bytes = (): Uint8Array => checkWhole(directory, place.end - place.start);
  if (place.wrapped) checkSizesAreWhole(directory, headers, place.start);
  const decode = nameCharset(() => headers.flatMap((at) => doubtfulName(bytes(), at) ?? []));
  return {
    count: headers.length,
    layout: { dataEnd: place.start, wrapped: place.wrapped, decodeName: decode },
    pathOf: (record) =>
      pathOf(bytes(), headers[record], decode) + (isMarkedDirectory(directory, headers[record]) ? '/' : ''),
    hashOf: (record) => pathHash(bytes(), headers[record], decode),
    dataOf: (record) => entryData(bytes(), headers[record], place.shift),
  };
}
