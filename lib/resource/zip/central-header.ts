import { stringOfUnits } from '../../core/text/strings.js';
import type { EntryData } from '../entry.js';
import { hashBytes, hashName } from '../name-index.js';
import { crc32 } from './crc32.js';
import { CENTRAL_HEADER_SIZE, u16, u32, u64, UTF8_FLAG } from './format.js';
import type { NameDecoder } from './name-charset.js';

// Each function reads the header that starts at `at` in the central directory, and lies wholly within it.

const ENCRYPTED_FLAG = 0x0001;

/** The systems, Unix and macOS, whose attributes hold a file's mode, and the types of file in that. */
const UNIX_HOSTS = [3, 19];
const UNIX_DIRECTORY = 0o04;
const UNIX_LINK = 0o12;
const DOS_DIRECTORY = 0x10;

const ZIP64_FIELD = 0x0001;
const UNICODE_PATH_FIELD = 0x7075;

/** Stands in the header for a number that is in the Zip64 field. */
const ALL_ONES = 0xffffffff;

function nameLength(directory: Uint8Array, at: number): number {
  return u16(directory, at + 28);
}

export function headerLength(directory: Uint8Array, at: number): number {
  return CENTRAL_HEADER_SIZE + nameLength(directory, at) + u16(directory, at + 30) + u16(directory, at + 32);
}

function rawName(directory: Uint8Array, at: number): Uint8Array {
  return directory.subarray(at + CENTRAL_HEADER_SIZE, at + CENTRAL_HEADER_SIZE + nameLength(directory, at));
}

function extraField(directory: Uint8Array, at: number, id: number): Uint8Array | undefined {
  let field = at + CENTRAL_HEADER_SIZE + nameLength(directory, at);
  for (const end = field + u16(directory, at + 30); field + 4 <= end;) {
    const next = field + 4 + u16(directory, field + 2);
    if (u16(directory, field) === id && next <= end) return directory.subarray(field + 4, next);
    field = next;
  }
  return undefined;
}

/** The name in a Unicode Path field. A tool that renames an entry may leave a stale one, which its CRC gives away. */
function unicodePath(directory: Uint8Array, at: number): Uint8Array | undefined {
  const field = extraField(directory, at, UNICODE_PATH_FIELD);
  const matches = field && field.length > 5 && field[0] === 1 && u32(field, 1) === crc32(rawName(directory, at));
  return matches ? field.subarray(5) : undefined;
}

function hasAsciiName(directory: Uint8Array, at: number): boolean {
  const from = at + CENTRAL_HEADER_SIZE;
  let bits = 0;
  for (let i = from + nameLength(directory, at) - 1; i >= from; i--) bits |= directory[i];
  return bits < 0x80;
}

/** Whether the name is in the header itself, and in ASCII. Nearly all are, and they need no decoder. */
function hasPlainName(directory: Uint8Array, at: number): boolean {
  return hasAsciiName(directory, at) && !unicodePath(directory, at);
}

/** The name in the header, if nothing says which charset it is in, and that matters. */
export function doubtfulName(directory: Uint8Array, at: number): Uint8Array | undefined {
  return u16(directory, at + 8) & UTF8_FLAG || hasAsciiName(directory, at) ? undefined : rawName(directory, at);
}

function unixType(directory: Uint8Array, at: number): number {
  return UNIX_HOSTS.includes(directory[at + 5]) ? directory[at + 41] >> 4 : 0;
}

/** Whether the entry is empty and its attributes call it a directory. A few tools give such a name no last slash. */
export function isMarkedDirectory(directory: Uint8Array, at: number): boolean {
  if (u32(directory, at + 24) > 0) return false;
  const type = unixType(directory, at);
  return type ? type === UNIX_DIRECTORY : (directory[at + 38] & DOS_DIRECTORY) !== 0;
}

/** The entry's name, decoded. */
export function pathOf(directory: Uint8Array, at: number, decode: NameDecoder): string {
  if (hasPlainName(directory, at)) return stringOfUnits(rawName(directory, at));
  const unicode = unicodePath(directory, at);
  return unicode ? decode(unicode, true) : decode(rawName(directory, at), (u16(directory, at + 8) & UTF8_FLAG) !== 0);
}

/** The hash of {@link pathOf}. */
export function pathHash(directory: Uint8Array, at: number, decode: NameDecoder): number {
  if (!hasPlainName(directory, at)) return hashName(pathOf(directory, at, decode));
  return hashBytes(directory, at + CENTRAL_HEADER_SIZE, at + CENTRAL_HEADER_SIZE + nameLength(directory, at));
}

/** How the entry is stored, and where, in an archive whose offsets are short by `shift`. */
export function entryData(directory: Uint8Array, at: number, shift: number): EntryData {
  let size = u32(directory, at + 24);
  let compressedSize = u32(directory, at + 20);
  let offset = u32(directory, at + 42);
  if (size === ALL_ONES || compressedSize === ALL_ONES || offset === ALL_ONES) {
    [size, compressedSize, offset] = widen([size, compressedSize, offset], extraField(directory, at, ZIP64_FIELD));
  }
  return {
    size,
    compressedSize,
    crc: u32(directory, at + 16),
    method: u16(directory, at + 10),
    encrypted: (u16(directory, at + 8) & ENCRYPTED_FLAG) !== 0,
    isLink: unixType(directory, at) === UNIX_LINK,
    offset: offset + shift,
    rawName: rawName(directory, at),
  };
}

/** Takes from a Zip64 field those of `numbers` that are all ones, which are the only ones that it holds. */
function widen(numbers: number[], field: Uint8Array | undefined): number[] {
  if (!field) return numbers;
  let end = 0;
  return numbers.map((number) => (number === ALL_ONES && (end += 8) <= field.length ? u64(field, end - 8) : number));
}
