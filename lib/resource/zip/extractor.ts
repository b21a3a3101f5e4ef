import { EMPTY } from '../../core/bytes.js';
import { checkContent, type Entry } from '../entry.js';
import type { Reading } from '../store.js';
import { crc32 } from './crc32.js';
import { STORED } from './format.js';
import { createInflater } from './inflate.js';

/** How much is read from the store at a time. Each read of a Blob is a round trip to another process. */
export const READ_SIZE = 0x40000;

/** Input is inflated in pieces that should give about this much, going by the piece before. */
const BLOCK_SIZE = 0x20000;
const SHORTEST_PIECE = 0x100;

/** Bounds a block to about 4 MiB where the data suddenly turns to zeros. */
const LONGEST_PIECE = 0x1000;

/** Goes through the content of an entry once, from the start, in constant memory. After a failure it is of no use. */
export class Extractor {
  /** How much content has been given. */
  position = 0;

  readonly #entry: Entry;
  readonly #inflate: ReturnType<typeof createInflater> | undefined;
  readonly #longestPiece: number;
  readonly #end: number;
  #next: number;
  /** Data that has been read and not yet used. */
  #input: Uint8Array = EMPTY;
  #piece = SHORTEST_PIECE;
  #crc = 0;

  /** `start` is where the entry's data is in its store. Longer pieces are quicker, and may take more memory. */
  constructor(entry: Entry, start: number, longestPiece = LONGEST_PIECE) {
    this.#entry = entry;
    this.#inflate = entry.data.method === STORED ? undefined : createInflater(entry);
    this.#longestPiece = longestPiece;
    this.#next = start;
    this.#end = start + entry.data.compressedSize;
  }

  /** The next block of content, which is empty only at the end. The last one comes once the whole has been checked. */
  *next(): Reading<Uint8Array> {
    const block = yield* this.#advance();
    if (block.length > 0 && this.position < this.#entry.data.size) return block;
    if (this.position === this.#entry.data.size) yield* this.#advance();
    checkContent(this.#entry, this.position, this.#crc);
    return block;
  }

  /** Checks the rest of the content without keeping it. */
  *finish(): Reading<void> {
    do yield* this.next();
    while (this.position < this.#entry.data.size);
  }

  *#advance(): Reading<Uint8Array> {
    let block: Uint8Array = EMPTY;
    while (block.length === 0 && (this.#input.length > 0 || this.#next < this.#end)) {
      if (this.#input.length === 0) {
        this.#input = yield [this.#next, (this.#next = Math.min(this.#next + READ_SIZE, this.#end))];
      }
      block = this.#usePiece();
    }
    this.position += block.length;
    this.#crc = crc32(block, this.#crc);
    return block;
  }

  #usePiece(): Uint8Array {
    const piece = this.#inflate ? this.#input.subarray(0, this.#piece) : this.#input;
    this.#input = this.#input.subarray(piece.length);
    if (!this.#inflate) return piece;
    const block = this.#inflate(piece, this.#input.length === 0 && this.#next === this.#end);
    const fitting = Math.floor((piece.length * BLOCK_SIZE) / (block.length + 1));
    this.#piece = Math.max(SHORTEST_PIECE, Math.min(fitting, 2 * this.#piece, this.#longestPiece));
    return block;
  }
}
