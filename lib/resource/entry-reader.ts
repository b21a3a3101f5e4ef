import { copyOf, EMPTY, type Bytes } from '../core/bytes.js';
import type { Entry } from './entry.js';
import { findingsOn } from './findings.js';
import { pace } from './pace.js';
import { SeekIndex } from './seek-index.js';
import { readLater, readRange } from './store.js';
import { isShort, keep, readContent } from './zip/content.js';
import { BLOCK_SIZE, Extractor, READ_SIZE, type Checkpoint } from './zip/extractor.js';
import { DEFLATED, STORED } from './zip/format.js';
import { FIRST_READ, inOneRead, locateData } from './zip/local-header.js';
import { inflateNatively } from './zip/native-stream.js';

function readWhole(entry: Entry, signal: AbortSignal | undefined): Promise<Uint8Array> {
  const work = readContent(entry, keep);
  return readLater(entry.home.store, entry.data.compressedSize > FIRST_READ ? work : inOneRead(entry, work), signal);
}

/**
 * Reads an entry of any size at any position, holding one block of it, and lets other tasks run meanwhile. It serves
 * one read at a time. A pass from the start to the end is left to native code, and any other to an `Extractor`.
 */
export class EntryReader {
  readonly #entry: Entry;
  readonly #end: number;
  #checked: boolean;
  #dataStart: number | undefined;
  #native: AsyncGenerator<Uint8Array, undefined> | undefined;
  #extractor: Extractor | undefined;
  #stop: Checkpoint | undefined;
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

  /** Up to `max` bytes from `position`, if they can be had without waiting. The next read may overwrite them. */
  held(position: number, max: number): Uint8Array | undefined {
    const from = position - this.#blockStart;
    const count = Math.min(max, this.#end - position, this.#block.length - from);
    const ready = from >= 0 && count > 0 && (this.#checked || position + count < this.#end);
    return ready ? this.#block.subarray(from, from + count) : undefined;
  }

  /** As {@link held}, but it waits for them. They are empty only at the end. */
  async view(position: number, max: number, signal?: AbortSignal): Promise<Uint8Array> {
    const isHeld = position >= this.#blockStart && position < this.#blockStart + this.#block.length;
    // An empty entry has no last byte to hold back, so it is checked whenever it is read.
    if (!isHeld && (position < this.#end || this.#end === 0)) await this.#moveTo(position, signal);
    if (position >= this.#end) return EMPTY;
    if (!this.held(position, max)) await this.#check(signal);
    return this.held(position, max) ?? EMPTY;
  }

  /** Up to `max` bytes from `position`, in a buffer of their own, or `null` at the end. */
  async read(position: number, max: number, signal?: AbortSignal): Promise<Bytes | null> {
    const view = await this.view(position, max, signal);
    if (view.length === 0) return null;
    if (!this.#native || view.length < view.buffer.byteLength) return copyOf(view);
    // Native code has made this buffer and is done with it.
    this.#hold(EMPTY, position + view.length);
    return new Uint8Array(view.buffer as ArrayBuffer);
  }

  async #moveTo(position: number, signal?: AbortSignal): Promise<void> {
    const entry = this.#entry;
    const { store } = entry.home;
    const { method, size } = entry.data;
    const follows = position === this.#blockStart + this.#block.length;
    // Whatever fails below, no block is left that is half overwritten.
    this.#hold(EMPTY, 0);
    if (isShort(entry) && !(method === STORED && this.#checked && size > 0)) {
      this.#hold(await readWhole(entry, signal), 0);
      this.#checked = true;
      return pace(size, signal);
    }
    if (position === 0 && this.#end === size && method === DEFLATED) this.#native = inflateNatively(entry);
    else if (!follows) this.#native = undefined;
    const block = (await this.#native?.next())?.value;
    if (block) {
      this.#hold(block, position);
      this.#noteProgress(position + block.length);
      return pace(block.length, signal);
    }
    this.#native = undefined;
    if (method === STORED && (this.#checked || position !== (this.#extractor?.position ?? 0))) {
      const start = await this.#findData(signal);
      this.#hold(await readRange(store, start + position, start + Math.min(position + READ_SIZE, this.#end)), position);
      return pace(this.#block.length, signal);
    }
    this.#hold(...(await this.#extract(position, signal, true)));
  }

  async #findData(signal?: AbortSignal): Promise<number> {
    return (this.#dataStart ??= await readLater(this.#entry.home.store, locateData(this.#entry), signal));
  }

  #hold(block: Uint8Array, start: number): void {
    this.#block = block;
    this.#blockStart = start;
  }

  /** Both inflaters give the last block only of an entry that is sound. */
  #noteProgress(position: number): void {
    if (position === this.#entry.data.size) this.#checked = findingsOn(this.#entry).sound = true;
  }

  /** The block that holds `position`, and where it starts. The next reader is likely to go on from one that is `read`. */
  async #extract(position: number, signal?: AbortSignal, read = false): Promise<[Uint8Array, number]> {
    const entry = this.#entry;
    const index = entry.data.method === STORED ? undefined : SeekIndex.of(entry);
    const nearest = index?.before(position);
    let extractor = this.#extractor;
    // It is taken out, so that one that fails is never used again.
    this.#extractor = undefined;
    if (!extractor || extractor.position > position || extractor.position < (nearest?.position ?? 0)) {
      extractor = new Extractor(entry, await this.#findData(signal), nearest);
    }
    let block: Uint8Array;
    do {
      index?.pass(extractor);
      if (index && read && extractor.position + BLOCK_SIZE > position) {
        const previous = this.#stop;
        index.stop((this.#stop = extractor.checkpoint()), previous);
      }
      block = await readLater(entry.home.store, extractor.next(), signal);
      await pace(block.length, signal);
    } while (extractor.position <= position);
    this.#extractor = extractor;
    this.#noteProgress(extractor.position);
    return [block, extractor.position - block.length];
  }

  async #check(signal?: AbortSignal): Promise<void> {
    const findings = findingsOn(this.#entry);
    this.#block = copyOf(this.#block);
    await findings.checks.run(async () => {
      if (!findings.sound) await this.#extract(this.#entry.data.size - 1, signal);
    }, signal);
    this.#checked = true;
  }
}

/** Reads and checks an entry of any size, and shows each block to `visit`. */
export async function scanContent(
  entry: Entry,
  visit: (block: Uint8Array, position: number) => void,
  signal?: AbortSignal,
): Promise<void> {
  const reader = new EntryReader(entry);
  for (let at = 0, block; (block = await reader.view(at, Infinity, signal)).length > 0; at += block.length) {
    visit(block, at);
  }
}

/** The whole content of an entry, checked, in memory that stays as it is. */
export async function loadContent(entry: Entry, signal?: AbortSignal): Promise<Uint8Array> {
  if (isShort(entry) || entry.data.method === STORED) return readWhole(entry, signal);
  let content = EMPTY;
  // The memory is taken once the stated size has been found possible.
  const fill = (block: Uint8Array, at: number): void =>
    (at ? content : (content = new Uint8Array(entry.data.size))).set(block, at);
  await scanContent(entry, fill, signal);
  return content;
}
