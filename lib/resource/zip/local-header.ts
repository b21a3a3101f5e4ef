import { checkMethod, damagedEntry, withoutRoot, type Entry } from '../entry.js';
import { readingAhead, type Reading } from '../store.js';
import { DEFLATE64, LOCAL_HEADER, LOCAL_HEADER_SIZE, STORED, u16, u32, UTF8_FLAG, WRAP } from './format.js';

/** No deflate stream expands more: 258 bytes for two bits. In Deflate64 it is 65,538 bytes for 18 bits. */
const HIGHEST_RATIO = 1032;
const HIGHEST_RATIO_64 = 29_128;

/** How much of an entry's data is read with its header. */
export const FIRST_READ = 1 << 20;

/** Room for the extra fields of a local header, whose length only that header tells. */
const USUAL_EXTRAS = 128;

function hasSameBytes(header: Uint8Array, name: Uint8Array): boolean {
  for (let i = 0; i < name.length; i++) if (header[LOCAL_HEADER_SIZE + i] !== name[i]) return false;
  return u16(header, 26) === name.length;
}

/** A name without what tools spell differently in its two copies: the case, the separators and a leading one. */
function gistOf(name: string): string {
  return withoutRoot(name.replaceAll('\\', '/')).normalize().toLowerCase();
}

/** Names have no CRC, so only their two copies can show damage. Each has a flag of its own for its charset. */
function* hasSameGist({ name, isClass, home }: Entry, header: Uint8Array, at: number): Reading<boolean> {
  const from = at + LOCAL_HEADER_SIZE;
  const bytes = yield [from, Math.min(from + u16(header, 26), home.dataEnd)];
  const local = home.decodeName?.(bytes, (u16(header, 6) & UTF8_FLAG) !== 0) ?? '';
  return gistOf(local) === gistOf(isClass ? `${name}.class` : name);
}

/** Returns `start` if data that starts there can be what the directory says of it. */
function checkSizes(entry: Entry, start: number): number {
  const { method, size, compressedSize } = entry.data;
  if (start + compressedSize > entry.home.dataEnd) {
    throw damagedEntry(entry, `its compressed size of ${compressedSize} bytes runs into the directory`);
  }
  const ratio = method === DEFLATE64 ? HIGHEST_RATIO_64 : HIGHEST_RATIO;
  if (method === STORED ? size !== compressedSize : size > compressedSize * ratio) {
    throw damagedEntry(entry, `its ${compressedSize} bytes of data cannot give its stated size of ${size}`);
  }
  return start;
}

/** Checks all that can be checked of an entry without reading its data, and gives the place where that starts. */
export function* locateData(entry: Entry): Reading<number> {
  checkMethod(entry);
  const { offset, rawName } = entry.data;
  if (!rawName) return offset;
  const { dataEnd, wrapped } = entry.home;
  let problem: string | undefined;
  for (let at = offset; at + LOCAL_HEADER_SIZE <= dataEnd; at += wrapped ? WRAP : Infinity) {
    const header = yield [at, Math.min(at + LOCAL_HEADER_SIZE + rawName.length, dataEnd)];
    if (u32(header, 0) !== LOCAL_HEADER) continue;
    if (hasSameBytes(header, rawName) || (yield* hasSameGist(entry, header, at))) {
      return checkSizes(entry, at + LOCAL_HEADER_SIZE + u16(header, 26) + u16(header, 28));
    }
    problem = 'its header has another name than the directory has';
  }
  throw damagedEntry(entry, problem ?? `it has no header at offset ${offset}`);
}

/** Makes `work` read an entry's header together with the start of its data. From a Blob, that saves a round trip. */
export function inOneRead<T>({ data, home }: Entry, work: Reading<T>): Reading<T> {
  const length =
    LOCAL_HEADER_SIZE + (data.rawName?.length ?? 0) + USUAL_EXTRAS + Math.min(data.compressedSize, FIRST_READ);
  return readingAhead(work, length, home.dataEnd);
}
