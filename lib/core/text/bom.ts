import type { Charset } from './charset.js';

/** UTF-32LE comes before UTF-16LE, whose mark is the start of its own. */
const MARKS: readonly [Charset, readonly number[]][] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** A byte order mark: the charset that it stands for, and how many bytes it takes. */
export interface Bom {
  charset: Charset;
  length: number;
}

/** The byte order mark that `head` starts with, among the charsets whose names start with `family`. */
export function findBom(head: Uint8Array, family = ''): Bom | undefined {
  const found = MARKS.find(([charset, mark]) => charset.startsWith(family) && mark.every((b, i) => head[i] === b));
  return found && { charset: found[0], length: found[1].length };
}

/** Whether more bytes could change what {@link findBom} says of `head`. */
export function mayBecomeBom(head: Uint8Array): boolean {
  return MARKS.some(([, mark]) => head.length < mark.length && head.every((byte, i) => mark[i] === byte));
}

/** Whether an output in `charset` starts with a BOM. */
export function startsWithBom(charset: Charset): boolean {
  return charset === 'utf-16' || charset === 'utf-16le-bom';
}
