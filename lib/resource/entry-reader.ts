import { copyOf, EMPTY, type Bytes } from '../core/bytes.js';
import { CHUNK_SIZE } from '../core/streams/readable.js';
import type { Entry } from './entry.js';
import type { Reading } from './store.js';
import { isShort, keep, readContent } from './zip/content.js';
import { Extractor, READ_SIZE } from './zip/extractor.js';
import { STORED } from './zip/format.js';
import { locateData } from './zip/local-header.js';

/** Reads an entry of any size at any position, holding one block of it. It serves one read at a time. */
export class EntryReader {
  readonly #entry: Entry;
  readonly #end: number;
  #checked: boolean;
  #dataStart: number | undefined;
  #extractor: Extractor | undefined;
  #block: Uint8Array = EMPTY;
  #blockStart = 0;

  /**
   * Reads no further than `end`. The byte before that is held back until the whole entry has been checked, the parts
   * that were passed over included, unless the entry is `trusted`.
   */
  constructor(entry: Entry, end = entry.data.size, trusted = false) {
    this.#entry = entry;
    this.#end = end;
    this.#checked = trusted;
  }

  /** Up to `max` bytes from `position`, in a buffer of their own, or `null` at the end. */
  *read(position: number, max = CHUNK_SIZE): Reading<Bytes | null> {
    if (position >= this.#end) {
      // An empty entry has no last byte to hold back.
      if (this.#end === 0) yield* this.#check();
      return null;
    }
    if (position < this.#blockStart || position >= this.#blockStart + this.#block.length) yield* this.#moveTo(position);
    const from = position - this.#blockStart;
    const chunk = copyOf(this.#block.subarray(from, from + Math.min(max, this.#end - position)));
    if (position + chunk.length === this.#end) yield* this.#check();
    return chunk;
  }

  *#moveTo(position: number): Reading<void> {
    const entry = this.#entry;
    const stored = entry.data.method === STORED;
    if (isShort(entry) && !(stored && this.#checked)) {
      this.#block = yield* readContent(entry, keep);
      this.#blockStart = 0;
      this.#checked = true;
    } else if (stored && (this.#checked || position !== (this.#extractor?.position ?? 0))) {
      const start = (this.#dataStart ??= yield* locateData(entry));
      this.#block = yield [start + position, start + Math.min(position + READ_SIZE, this.#end)];
      this.#blockStart = position;
    } else {
      const extractor = yield* this.#takeExtractor(position);
      let block: Uint8Array;
      do block = yield* extractor.next();
      while (extractor.position <= position);
      this.#extractor = extractor;
      this.#block = block;
      this.#blockStart = extractor.position - block.length;
      this.#checked ||= extractor.position === entry.data.size;
    }
  }

  *#check(): Reading<void> {
    if (!this.#checked) yield* (yield* this.#takeExtractor(Infinity)).finish();
    this.#checked = true;
  }

  /** An extractor that has not passed `position`. It is taken out, so that one that fails is never used again. */
  *#takeExtractor(position: number): Reading<Extractor> {
    const current = this.#extractor;
    this.#extractor = undefined;
    if (current && current.position <= position) return current;
    return new Extractor(this.#entry, (this.#dataStart ??= yield* locateData(this.#entry)));
  }
}
