import type { Bytes } from '../../core/bytes.js';
import type { EntryData } from '../entry.js';

// RFC 1952 puts the very things around a deflate stream that a ZIP directory has: its CRC-32 and its size.

/** How many bytes the header and the trailer take. */
export const GZIP_FRAME_SIZE = 18;

/** A header with no name and no date, from an unknown system. */
export function gzipHeader(): Bytes {
  return Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff);
}

export function gzipTrailer({ crc, size }: EntryData): Bytes {
  return Uint8Array.of(crc, crc >> 8, crc >> 16, crc >> 24, size, size >> 8, size >> 16, size >> 24);
}
