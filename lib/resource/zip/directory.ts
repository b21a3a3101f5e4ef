import { limitExceeded } from '../../core/errors.js';
import type { Records } from '../catalog.js';
import { checkWhole, type Reading } from '../store.js';
import { entryData, headerLength, pathHash, pathOf } from './central-header.js';
import { locateDirectory, type DirectoryPlace } from './end-record.js';
import { CENTRAL_HEADER, damagedArchive, u32 } from './format.js';
import type { NameDecoder } from './name-charset.js';

/** The central directory of an archive. A header is left unparsed until its entry is wanted. */
export interface Directory extends Records {
  /** Where the entries' data ends. */
  dataEnd: number;
}

/** Where each header starts. */
function findHeaders(directory: Uint8Array, { start, count, zip64 }: DirectoryPlace, maxEntries: number): number[] {
  const headers: number[] = [];
  for (let at = 0; at < directory.length;) {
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

/** Finds and reads the directory of a file of `fileSize` bytes. */
export function* readDirectory(fileSize: number, maxEntries: number, decode: NameDecoder): Reading<Directory> {
  const place = yield* locateDirectory(fileSize);
  if (place.count > maxEntries) throw limitExceeded('maxEntries', maxEntries, place.count);
  const directory = yield [place.start, place.end];
  const headers = findHeaders(directory, place, maxEntries);
  const bytes = (): Uint8Array => checkWhole(directory, place.end - place.start);
  return {
    count: headers.length,
    dataEnd: place.start,
    pathOf: (record) => pathOf(bytes(), headers[record], decode),
    hashOf: (record) => pathHash(bytes(), headers[record], decode),
    dataOf: (record) => entryData(bytes(), headers[record], place.shift),
  };
}
