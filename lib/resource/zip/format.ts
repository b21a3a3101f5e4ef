import { ZipException } from '../../core/errors.js';

// The records of a ZIP file, as PKWARE's APPNOTE lays them out. Each starts with "PK" and two bytes that tell its kind.

export const LOCAL_HEADER = 0x04034b50;
export const CENTRAL_HEADER = 0x02014b50;
export const END_RECORD = 0x06054b50;
export const ZIP64_END_RECORD = 0x06064b50;
export const ZIP64_LOCATOR = 0x07064b50;
export const DIGITAL_SIGNATURE = 0x05054b50;
export const ARCHIVE_EXTRA_DATA = 0x08064b50;
export const SPLIT_MARK = 0x08074b50;

// The lengths of their fixed parts.

export const LOCAL_HEADER_SIZE = 30;
export const CENTRAL_HEADER_SIZE = 46;
export const END_RECORD_SIZE = 22;
export const ZIP64_END_RECORD_SIZE = 56;
export const ZIP64_LOCATOR_SIZE = 20;

/** The longest name, extra field or comment. */
export const LONGEST_FIELD = 0xffff;

/** What a number of 32 bits loses each time that it wraps around. */
export const WRAP = 2 ** 32;

export const UTF8_FLAG = 0x0800;

export const STORED = 0;
export const DEFLATED = 8;
export const DEFLATE64 = 9;

// The numbers are little-endian. Outside the array they read as 0, which is no signature.

export function u16(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8);
}

export function u32(bytes: Uint8Array, at: number): number {
  return (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0;
}

/** Inexact above 2^53, where it is past the end of any file all the same. */
export function u64(bytes: Uint8Array, at: number): number {
  return u32(bytes, at) + u32(bytes, at + 4) * 2 ** 32;
}

/** The index of the last `signature` that starts before `before`, or -1. */
export function findLast(bytes: Uint8Array, signature: number, before = bytes.length): number {
  for (let at = Math.min(before - 1, bytes.length - 4); at >= 0; at--) {
    if (bytes[at] === 0x50 && u32(bytes, at) === signature) return at;
  }
  return -1;
}

/** The error for an archive whose structure makes no sense. */
export function damagedArchive(problem: string): ZipException {
  return new ZipException(`The archive is damaged: ${problem}; get a sound copy`);
}
