import { limitExceeded } from '../../core/errors.js';
import { createDecoder, decodeAll } from '../../core/text/decode.js';
import type { EntryData } from '../entry.js';
import type { Reading } from '../store.js';
import { entryData, headerLength, headerName, nameLength, unicodePath } from './central-header.js';
import { locateDirectory, type DirectoryPlace } from './end-record.js';
import { CENTRAL_HEADER, CENTRAL_HEADER_SIZE, damagedArchive, u32 } from './format.js';
import type { NameDecoder } from './name-charset.js';

/** The central directory of an archive. All but the names is left unparsed until an entry is wanted. */
export interface Directory {
  /** The decoded name in each header, in order. */
  names: string[];
  /** Where the entries' data ends. */
  dataEnd: number;
  dataOf: (index: number) => EntryData;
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

/** A call to a decoder costs far more than a name does, so the ASCII ones are gathered and decoded as one text. */
function decodeNames(directory: Uint8Array, headers: number[], decode: NameDecoder): string[] {
  const gathered = new Uint8Array(directory.length - headers.length * CENTRAL_HEADER_SIZE);
  /** Where each name ends in `gathered`. One that is not ASCII takes no room. */
  const ends = new Uint32Array(headers.length);
  let end = 0;
  for (let index = 0; index < headers.length; index++) {
    const from = headers[index] + CENTRAL_HEADER_SIZE;
    const length = nameLength(directory, headers[index]);
    let bits = 0;
    for (let i = 0; i < length; i++) bits |= gathered[end + i] = directory[from + i];
    ends[index] = end += bits < 0x80 ? length : 0;
  }
  const text = decodeAll(createDecoder('utf-8'), gathered.subarray(0, end));
  return headers.map(
    (at, index) =>
      unicodePath(directory, at, decode) ??
      (text.slice(index > 0 ? ends[index - 1] : 0, ends[index]) || headerName(directory, at, decode)),
  );
}

/** Finds and reads the directory of a file of `fileSize` bytes. */
export function* readDirectory(fileSize: number, maxEntries: number, decode: NameDecoder): Reading<Directory> {
  const place = yield* locateDirectory(fileSize);
  if (place.count > maxEntries) throw limitExceeded('maxEntries', maxEntries, place.count);
  const directory = yield [place.start, place.end];
  const headers = findHeaders(directory, place, maxEntries);
  return {
    names: decodeNames(directory, headers, decode),
    dataEnd: place.start,
    dataOf: (index) => entryData(directory, headers[index], place.shift),
  };
}
