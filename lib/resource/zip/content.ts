import { ignore } from '../../core/abort.js';
import { copyOf } from '../../core/bytes.js';
import { LimitExceededException } from '../../core/errors.js';
import { checkContent, quote, type Entry } from '../entry.js';
import type { Reading } from '../store.js';
import { crc32 } from './crc32.js';
import { Extractor, READ_SIZE } from './extractor.js';
import { STORED } from './format.js';
import { fitsOneCall, inflateWhole } from './inflate.js';
import { locateData } from './local-header.js';

/** Content that is going into memory anyway can be inflated in longer pieces than a stream's. */
const LONGEST_PIECE = 0x8000;

/**
 * Decides what becomes of checked content, and is called before anything else can touch it.
 * - `fresh` content has a buffer of its own, which nobody else has.
 * - `stored` content is a view of the archive.
 * - `scratch` content is overwritten when the next entry is inflated.
 */
export type Receiver<T> = (content: Uint8Array, origin: 'fresh' | 'stored' | 'scratch') => T;

/** Receives content that must stay as it is, and be fit for a `TextDecoder`, which shared memory is not. */
export const keep: Receiver<Uint8Array> = (content, origin) => {
  if (origin === 'scratch') return copyOf(content);
  const buffer = content.buffer as { resizable?: boolean; growable?: boolean };
  return buffer.resizable || buffer.growable !== undefined ? copyOf(content) : content;
};

/** Whether an entry is so short that reading it in one go takes no more memory than streaming it. */
export function isShort({ data }: Entry): boolean {
  return data.size <= READ_SIZE;
}

/** Throws if the entry may not be brought into memory. */
export function checkSize({ name, data: { size }, home: { maxEntrySize } }: Entry): void {
  if (size <= maxEntrySize) return;
  const problem = `${quote(name)} has ${size} bytes, over the maxEntrySize of ${maxEntrySize}`;
  throw new LimitExceededException(`${problem}; raise maxEntrySize, or stream it with .readable`, maxEntrySize);
}

/** Reads and checks the whole content of an entry. */
export function* readContent<T>(entry: Entry, receive: Receiver<T>): Reading<T> {
  const { method, size, compressedSize } = entry.data;
  const start = yield* locateData(entry);
  if (method === STORED || fitsOneCall(entry)) {
    const data = yield [start, start + compressedSize];
    const content = method === STORED ? data : inflateWhole(entry, data);
    checkContent(entry, content.length, crc32(content));
    return receive(content, method === STORED ? 'stored' : 'scratch');
  }
  const content = new Uint8Array(size);
  const extractor = new Extractor(entry, start, LONGEST_PIECE);
  do {
    const at = extractor.position;
    content.set(yield* extractor.next(), at);
  } while (extractor.position < size);
  return receive(content, 'fresh');
}

/** Checks the whole content of an entry, of any size, in constant memory. */
export function* verifyContent(entry: Entry): Reading<void> {
  if (isShort(entry)) yield* readContent(entry, ignore);
  else yield* new Extractor(entry, yield* locateData(entry)).finish();
}
