import type { Reading } from '../store.js';
import {
  END_RECORD,
  END_RECORD_SIZE,
  findLast,
  LOCAL_HEADER,
  LOCAL_HEADER_SIZE,
  LONGEST_FIELD,
  SPLIT_MARK,
  u16,
  u32,
} from './format.js';

function endsWithLocalHeader(bytes: Uint8Array): boolean {
  for (let at = bytes.length; (at = findLast(bytes, LOCAL_HEADER, at)) >= 0;) {
    if (at + LOCAL_HEADER_SIZE + u16(bytes, at + 26) + u16(bytes, at + 28) === bytes.length) return true;
  }
  return false;
}

function endsWithWholeArchive(bytes: Uint8Array): boolean {
  const at = findLast(bytes, END_RECORD);
  const end = at + END_RECORD_SIZE + u16(bytes, at + 20);
  return at >= 0 && end <= bytes.length && bytes.subarray(end).every((byte) => byte === 0);
}

/**
 * Whether the `start` bytes in front of an archive are the beginning of another one, and not a script or a program.
 * A file that was cut off after a stored ZIP would otherwise open as that ZIP.
 */
export function* isInsideAnotherArchive(start: number): Reading<boolean> {
  if (start < LOCAL_HEADER_SIZE) return false;
  const before = yield [Math.max(0, start - LOCAL_HEADER_SIZE - LONGEST_FIELD), start];
  if (endsWithLocalHeader(before)) return true;
  return [LOCAL_HEADER, SPLIT_MARK].includes(u32(yield [0, 4], 0)) && !endsWithWholeArchive(before);
}
