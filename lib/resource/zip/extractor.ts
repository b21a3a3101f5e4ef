import { concat, copyOf, EMPTY } from '../../core/bytes.js';
import { checkContent, damagedEntry, type Entry } from '../entry.js';
import type { Reading } from '../store.js';
import { crc32 } from './crc32.js';
import { DEFLATE64, STORED } from './format.js';
import { InvalidStream } from './huffman.js';
import { hasEnded, inflate, LOOK_AHEAD, startState, type InflateState } from './inflate.js';

/** How much is read from the store at a time. Each read of a Blob is a round trip to another process. */
export const READ_SIZE = 0x40000;

/** The most that is inflated at a time, and how much is read at first, in case little is wanted. */
export const BLOCK_SIZE = 0x10000;

/** Writers may leave some bytes after a deflate stream. More than this means that the compressed size is wrong. */
export const LONGEST_SLACK = 1 << 20;

/** All that it takes to go on inflating an entry from `position`. It never changes. */
export interface Checkpoint {
  position: number;
  crc: number;
  /** The byte of the entry's data that the state's bits count from. */
  offset: number;
  state: InflateState;
  /** The content just before the position, which matches may refer to. */
  window: Uint8Array;
}

/**
 * Goes through the content of an entry in constant memory, on any runtime. It alone says what is wrong with an entry: a
 * quicker way that meets trouble leaves the entry to it. After a failure it is of no use.
 */
export class Extractor {
  /** How much content has been given. */
  position: number;

  readonly #entry: Entry;
  readonly #start: number;
  readonly #state: InflateState;
  readonly #windowSize: number;
  /** The window, and after it the latest block, up to `#filled`. */
  readonly #output: Uint8Array;
  #filled: number;
  #crc: number;
  /** The data from `#offset` on. Zeros follow its last part, for the inflater to look ahead into. */
  #input: DataView = new DataView(EMPTY.buffer);
  #offset: number;
  #readSize = BLOCK_SIZE;

  /** `start` is where the entry's data is in its store. */
  constructor(entry: Entry, start: number, from?: Checkpoint) {
    const { method, size } = entry.data;
    this.#entry = entry;
    this.#start = start;
    this.#state = from ? { ...from.state } : startState(method === DEFLATE64);
    this.#windowSize = method === DEFLATE64 ? 0x10000 : 0x8000;
    this.#output = new Uint8Array(method === STORED ? 0 : Math.min(size, this.#windowSize + BLOCK_SIZE) + 1);
    this.#output.set(from?.window ?? EMPTY);
    this.#filled = from?.window.length ?? 0;
    this.position = from?.position ?? 0;
    this.#crc = from?.crc ?? 0;
    this.#offset = from?.offset ?? 0;
  }

  /**
   * The next block of content, which the next call overwrites. It is empty only if the entry is. The last one comes
   * once the whole has been checked.
   */
  *next(): Reading<Uint8Array> {
    const { method, size, compressedSize } = this.#entry.data;
    const at = this.#start + this.position;
    const block =
      method === STORED || compressedSize === 0
        ? yield [at, Math.min(at + READ_SIZE, this.#start + size)]
        : yield* this.#inflateBlock();
    this.position += block.length;
    this.#crc = crc32(block, this.#crc);
    if (this.position >= size || hasEnded(this.#state)) checkContent(this.#entry, this.position, this.#crc);
    return block;
  }

  /** The way back to here, in a compressed entry. */
  checkpoint(): Checkpoint {
    return {
      position: this.position,
      crc: this.#crc,
      offset: this.#offset,
      state: { ...this.#state },
      window: copyOf(this.#output.subarray(Math.max(0, this.#filled - this.#windowSize), this.#filled)),
    };
  }

  *#inflateBlock(): Reading<Uint8Array> {
    const [entry, state] = [this.#entry, this.#state];
    const { size, compressedSize } = entry.data;
    const from = Math.min(this.#filled, this.#windowSize);
    this.#output.copyWithin(0, this.#filled - from, this.#filled);
    const left = size - this.position;
    // The last block has room for one byte more than is stated, so that the stream must either end or show an excess.
    const output = this.#output.subarray(0, from + (left > BLOCK_SIZE ? BLOCK_SIZE : left + 1));
    for (this.#filled = from; this.#filled < output.length && !hasEnded(state);) {
      if (state.bit > 8 * (this.#input.byteLength - LOOK_AHEAD)) yield* this.#readOn();
      try {
        this.#filled = inflate(state, this.#input, output, this.#filled);
        if (this.#offset + state.bit / 8 > compressedSize) throw new InvalidStream('it is cut off');
      } catch (cause) {
        if (!(cause instanceof InvalidStream)) throw cause;
        throw damagedEntry(entry, `its deflate stream is invalid (${cause.message})`);
      }
    }
    if (hasEnded(state) && compressedSize - this.#offset - (state.bit >> 3) > LONGEST_SLACK) {
      throw damagedEntry(entry, 'its deflate stream ends long before its compressed size');
    }
    return output.subarray(from, this.#filled);
  }

  *#readOn(): Reading<void> {
    const { compressedSize } = this.#entry.data;
    this.#offset += this.#state.bit >> 3;
    this.#state.bit &= 7;
    const end = Math.min(this.#offset + this.#readSize, compressedSize);
    const data = yield [this.#start + this.#offset, this.#start + end];
    const input = end < compressedSize ? data : concat([data, new Uint8Array(LOOK_AHEAD)]);
    this.#input = new DataView(input.buffer, input.byteOffset, input.length);
    this.#readSize = Math.min(2 * this.#readSize, READ_SIZE);
  }
}
