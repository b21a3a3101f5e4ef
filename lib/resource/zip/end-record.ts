import { ZipException } from '../../core/errors.js';
import type { Reading } from '../store.js';
import {
  ARCHIVE_EXTRA_DATA,
  CENTRAL_HEADER,
  damagedArchive,
  END_RECORD,
  END_RECORD_SIZE,
  findLast,
  LOCAL_HEADER,
  LONGEST_FIELD,
  SPLIT_MARK,
  u16,
  u32,
  u64,
  WRAP,
  ZIP64_END_RECORD,
  ZIP64_END_RECORD_SIZE,
  ZIP64_LOCATOR,
  ZIP64_LOCATOR_SIZE,
} from './format.js';
import { isInsideAnotherArchive } from './nesting.js';

/** Most archives end with their end record, so the search starts small. */
const FIRST_WINDOW = 0x400;
const LONGEST_WINDOW = 0x100000;

/** Trying an end record takes reads of its own, so a file that is full of them must not hold up the search. */
const MAX_TRIES = 1000;

/** A Zip64 end record that needs this version of the format describes a directory that is encrypted or compressed. */
const PACKED_DIRECTORY_VERSION = 62;

/** Where the central directory is, and what the end records say of it. */
export interface DirectoryPlace {
  start: number;
  end: number;
  count: number;
  zip64: boolean;
  /** The length of a prefix that the archive's offsets leave out. */
  shift: number;
  /** Whether the offsets have lost all but their low 32 bits, as macOS lets them in an archive of over 4 GiB. */
  wrapped: boolean;
}

interface EndRecord {
  /** Where the record starts, which is where the directory ends. */
  at: number;
  zip64: boolean;
  version: number;
  disk: number;
  count: number;
  size: number;
  offset: number;
}

/** The Zip64 record that takes the place of the end record at `at`, if there is one. */
function* readZip64(at: number): Reading<EndRecord | undefined> {
  const locatorAt = at - ZIP64_LOCATOR_SIZE;
  const usualAt = locatorAt - ZIP64_END_RECORD_SIZE;
  if (usualAt < 0) return undefined;
  const locator = yield [locatorAt, at];
  if (u32(locator, 0) !== ZIP64_LOCATOR) return undefined;
  // The locator's offset is wrong after a prefix, and is needed only for a record that is longer than usual.
  for (const start of [usualAt, Math.min(u64(locator, 8), usualAt)]) {
    const record = yield [start, start + ZIP64_END_RECORD_SIZE];
    if (u32(record, 0) !== ZIP64_END_RECORD) continue;
    const [count, size, offset] = [u64(record, 32), u64(record, 40), u64(record, 48)];
    return { at: start, zip64: true, version: record[14], disk: u32(record, 16), count, size, offset };
  }
  return undefined;
}

function truncated(problem: string): ZipException {
  return new ZipException(`The archive is truncated: ${problem}; get the whole file`);
}

function split(part: number): ZipException {
  return new ZipException(`The file is part ${part} of a split archive; join the parts into one ZIP file`);
}

function* firstSignature(): Reading<number> {
  return u32(yield [0, 4], 0);
}

/** The directory that the end record at `at` describes, or the reason why it is not this archive's. */
function* tryEndRecord(record: Uint8Array, at: number, fileSize: number): Reading<DirectoryPlace | ZipException> {
  const end = (yield* readZip64(at)) ?? {
    at,
    zip64: false,
    version: 0,
    disk: u16(record, 4),
    count: u16(record, 10),
    size: u32(record, 12),
    offset: u32(record, 16),
  };
  const start = end.at - end.size;
  const shift = start - end.offset;
  const found =
    shift >= 0 && (end.size === 0 || [CENTRAL_HEADER, ARCHIVE_EXTRA_DATA].includes(u32(yield [start, start + 4], 0)));
  const fileEnd = at + END_RECORD_SIZE + u16(record, 20);
  // The directory of a split archive may begin in an earlier part.
  if (end.disk !== 0 && (found || fileEnd === fileSize)) return split(end.disk + 1);
  if (!found && end.version >= PACKED_DIRECTORY_VERSION) {
    return new ZipException("The archive's directory is encrypted or compressed; make it with its names left plain");
  }
  if (!found) {
    const doubt = shift < 0 ? ', as in the last part of a split archive' : '';
    return damagedArchive(`there is no directory at offset ${end.offset}, where its end record points${doubt}`);
  }
  if (fileEnd > fileSize) return truncated('it ends inside its comment');
  const wrapped = !end.zip64 && shift > 0 && shift % WRAP === 0 && (yield* firstSignature()) === LOCAL_HEADER;
  if (shift > 0 && !wrapped && (yield* isInsideAnotherArchive(shift))) {
    return truncated('its directory is missing, and the one that was found belongs to a ZIP file stored inside it');
  }
  return { start, end: end.at, count: end.count, zip64: end.zip64, shift: wrapped ? 0 : shift, wrapped };
}

function* explainMissingRecord(fileSize: number): Reading<ZipException> {
  if (fileSize === 0)
    return new ZipException('The file is empty, so it is not a ZIP archive; check where it came from');
  const head = yield [0, Math.min(fileSize, 4)];
  if (u32(head, 0) === LOCAL_HEADER || u32(head, 0) === END_RECORD)
    return truncated('it has no end record, as in the first part of a split archive');
  const start = Array.from(head, (byte) => byte.toString(16).padStart(2, '0')).join(' ');
  return new ZipException(
    `The file is not a ZIP archive: it starts with ${start} and has no end record; check that it is the right file, and not a part of a split one`,
  );
}

/** Searches backwards for the end record of the archive, passing over those that only look like it. */
export function* locateDirectory(fileSize: number): Reading<DirectoryPlace> {
  let refusal: ZipException | undefined;
  let empty: DirectoryPlace | undefined;
  let tries = 0;
  let length = FIRST_WINDOW;
  // `before` is just past the last place where a record may start.
  for (let before = fileSize - END_RECORD_SIZE + 1; before > 0 && tries < MAX_TRIES;) {
    const from = Math.max(0, before - length);
    const window = yield [from, before + END_RECORD_SIZE - 1];
    for (let at = before - from; tries < MAX_TRIES && (at = findLast(window, END_RECORD, at)) >= 0; tries++) {
      const outcome = yield* tryEndRecord(window.subarray(at), from + at, fileSize);
      if (outcome instanceof ZipException) refusal ??= outcome;
      // An empty archive has no directory to prove it by, so it counts only if there is nothing better.
      else if (outcome.start === outcome.end && outcome.shift > 0) empty ??= outcome;
      else return outcome;
    }
    // The first part of a split archive has no end record, however far the search goes. The mark alone proves nothing,
    // since it stays when there is only one part.
    if ((from === 0 || fileSize - from > 2 * LONGEST_FIELD) && (yield* firstSignature()) === SPLIT_MARK) throw split(1);
    before = from;
    length = Math.min(length * 32, LONGEST_WINDOW);
  }
  if (empty && !refusal) return empty;
  throw refusal ?? (yield* explainMissingRecord(fileSize));
}
