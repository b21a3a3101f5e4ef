import { checkMethod, damagedEntry, type Entry } from '../entry.js';
import type { Reading } from '../store.js';
import { LOCAL_HEADER, LOCAL_HEADER_SIZE, STORED, u16, u32 } from './format.js';

/** No deflate stream expands more: 258 bytes for two bits. */
const HIGHEST_RATIO = 1032;

const SLASH = 0x2f;
const BACKSLASH = 0x5c;

/** The names have no CRC, so only their two copies can show damage. IZArc spells the separators differently in them. */
function hasName(header: Uint8Array, name: Uint8Array): boolean {
  for (let i = 0; i < name.length; i++) {
    const local = header[LOCAL_HEADER_SIZE + i];
    if (local !== name[i] && !(local === SLASH ? name[i] === BACKSLASH : local === BACKSLASH && name[i] === SLASH)) {
      return false;
    }
  }
  return u16(header, 26) === name.length;
}

/** Checks all that can be checked of an entry without reading its data, and gives the place where that starts. */
export function* locateData(entry: Entry): Reading<number> {
  checkMethod(entry);
  const { offset, rawName, method, size, compressedSize } = entry.data;
  if (!rawName) return offset;
  const nameEnd = offset + LOCAL_HEADER_SIZE + rawName.length;
  const header = nameEnd <= entry.home.dataEnd ? yield [offset, nameEnd] : undefined;
  if (!header || u32(header, 0) !== LOCAL_HEADER) throw damagedEntry(entry, `it has no header at offset ${offset}`);
  if (!hasName(header, rawName)) throw damagedEntry(entry, 'its header has another name than the directory has');
  const start = nameEnd + u16(header, 28);
  if (start + compressedSize > entry.home.dataEnd) {
    throw damagedEntry(entry, `its compressed size of ${compressedSize} bytes runs into the directory`);
  }
  if (method === STORED ? size !== compressedSize : size > compressedSize * HIGHEST_RATIO) {
    throw damagedEntry(entry, `its ${compressedSize} bytes of data cannot give its stated size of ${size}`);
  }
  return start;
}
