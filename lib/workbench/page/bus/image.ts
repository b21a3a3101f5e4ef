// The files that an EEPROM is programmed from.
import { counted, hex } from '../../../cli/shared/format.js';
import { readFile, textOf } from '../text/files.js';
import { parseIntelHex, type Segment } from '../text/intel-hex.js';

/** Bytes that belong in a chip: one run of them, or for Intel HEX several, in order and with gaps between. */
export interface Image {
  name: string;
  segments: Segment[];
  /** How many bytes the segments have. */
  length: number;
  /** Whether the file says where its bytes go. */
  placed: boolean;
}

/** A file of records is never this many times as long as its bytes, not even with one to a line and in UTF-16. */
const MAX_EXPANSION = 32;

/** A name, a start or an early line that says text, so that a damaged file is refused and not programmed as it is. */
const INTEL_HEX = { name: /\.(hex|ihx|ihex)$/i, start: /^\s*:[\da-f]{10}|\n\s*:[\da-f]{10,}\s*(\n|$)/i };
const S_RECORDS = /^\s*S\d[\da-f]{8,}\s*$/im;

/** Reads a file for a chip of `size` bytes. A binary one goes at `offset()`, and is refused unread if it does not fit. */
export async function loadImage(file: File | undefined, offset: () => number, size: number): Promise<Image> {
  if (!file) throw new Error('Choose a binary or Intel HEX file first.');
  const { name } = file;
  if (!file.size) throw new Error(`${name} is empty; choose another file.`);
  const head = textOf(await readFile(file, 1024));
  if (S_RECORDS.exec(head)?.index === 0) {
    throw new Error(`${name} holds S-records. Convert it first, as with “objcopy -I srec -O ihex”.`);
  }
  const placed = INTEL_HEX.name.test(name) || INTEL_HEX.start.test(head);
  const segments = await (placed ? recordsIn(file, size) : bytesIn(file, offset(), size));
  return { name, segments, length: segments.reduce((sum, { bytes }) => sum + bytes.length, 0), placed };
}

async function bytesIn(file: File, offset: number, size: number): Promise<Segment[]> {
  if (offset + file.size <= size) return [{ offset, bytes: await readFile(file) }];
  const room = `${counted(size - offset, 'byte')} from offset ${hex(offset)}`;
  throw new Error(`${file.name} has ${counted(file.size, 'byte')}, and this model has room for ${room}.`);
}

async function recordsIn(file: File, size: number): Promise<Segment[]> {
  if (file.size > size * MAX_EXPANSION + 4096) throw new Error(`${file.name} is far too long for this model.`);
  const text = textOf(await readFile(file));
  try {
    return parseIntelHex(text, size);
  } catch (cause) {
    throw new Error(`${file.name}: ${(cause as Error).message}`, { cause });
  }
}
