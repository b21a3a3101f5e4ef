import { copyOf } from '../../core/bytes.js';
import { LimitExceededException } from '../../core/errors.js';
import { checkContent, quote, type Entry } from '../entry.js';
import type { Reading } from '../store.js';
import { crc32 } from './crc32.js';
import { BLOCK_SIZE, Extractor, READ_SIZE } from './extractor.js';
import { STORED } from './format.js';
import { fitsOneCall, inflateWhole } from './inflate-whole.js';
import { locateData } from './local-header.js';
import { nodeZlib } from './node-zlib.js';

/**
 * Decides what becomes of checked content, and is called before anything else can touch it.
 * - `fresh` content has a buffer of its own, which nobody else has.
 * - `stored` content is a view of the archive.
 * - `scratch` content is overwritten when the next entry is inflated.
 */
export type Receiver<T> = (content: Uint8Array, origin: 'fresh' | 'stored' | 'scratch') => T;

/** Receives content that must stay as it is, and be fit for a browser's decoders, which shared memory is not. */
export const keep: Receiver<Uint8Array> = (content, origin) => {
  if (origin === 'scratch') return copyOf(content);
  const buffer = content.buffer as { resizable?: boolean; growable?: boolean };
  return buffer.resizable || buffer.growable !== undefined ? copyOf(content) : content;
};

/**
 * Whether an entry is best read in one go, even by a stream: it takes no more memory that way, and too little time to
 * hold up other work. A browser's own inflater is slow to start, and overtakes fflate at about one block.
 */
export function isShort({ data }: Entry): boolean {
  return data.size <= (data.method === STORED || nodeZlib() ? READ_SIZE : BLOCK_SIZE);
}

/** Throws if the entry may not be brought into memory. */
export function checkSize({ name, data: { size }, home: { maxEntrySize } }: Entry): void {
  if (size <= maxEntrySize) return;
  const problem = `${quote(name)} has ${size} bytes, over the maxEntrySize of ${maxEntrySize}`;
  throw new LimitExceededException(`${problem}; raise maxEntrySize, or stream it with .readable`, maxEntrySize);
}

/** Reads and checks the whole content of an entry. */
export function* readContent<T>(entry: Entry, receive: Receiver<T>): Reading<T> {
  const { method, size, compressedSize, crc } = entry.data;
  const start = yield* locateData(entry);
  if (method === STORED) {
    const content = yield [start, start + size];
    checkContent(entry, size, crc32(content));
    return receive(content, 'stored');
  }
  const whole = fitsOneCall(entry.data) && inflateWhole(yield [start, start + compressedSize], size);
  if (whole && whole.length === size && crc32(whole) === crc) {
    return receive(whole, whole.buffer.byteLength === size ? 'fresh' : 'scratch');
  }
  const content = new Uint8Array(size);
  const extractor = new Extractor(entry, start);
  do {
    const at = extractor.position;
    content.set(yield* extractor.next(), at);
  } while (extractor.position < size);
  return receive(content, 'fresh');
}
