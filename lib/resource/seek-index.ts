import type { Entry, EntryHome } from './entry.js';
import type { Checkpoint, Extractor } from './zip/extractor.js';

/** Checkpoints are laid evenly over an entry: up to this many, and no closer than this. */
const MOST_EVEN = 128;
const CLOSEST = 0x80000;

/** So many readers at once can each go on just where they stopped, however far apart the even checkpoints are. */
const MOST_STOPS = 8;

/** The most checkpoints that an archive keeps. Each has a window of 32 KiB, or of 64 KiB in Deflate64. */
const MOST_IN_ARCHIVE = 384;

/** The indexes of each archive's entries, from the one that was used longest ago. */
const indexes = new WeakMap<EntryHome, Map<number, SeekIndex>>();

/** Places in a compressed entry from which inflating can go on, so that a seek need not start from the beginning. */
export class SeekIndex {
  readonly #spacing: number;
  readonly #even = new Map<number, Checkpoint>();
  readonly #stops = new Set<Checkpoint>();
  readonly #siblings: Map<number, SeekIndex>;

  private constructor(size: number, siblings: Map<number, SeekIndex>) {
    this.#spacing = Math.max(CLOSEST, size / MOST_EVEN);
    this.#siblings = siblings;
  }

  /** The index of an entry, which all its readers share. */
  static of({ home, record, data }: Entry): SeekIndex {
    const siblings = indexes.get(home) ?? new Map<number, SeekIndex>();
    const index = siblings.get(record) ?? new SeekIndex(data.size, siblings);
    siblings.delete(record);
    indexes.set(home, siblings.set(record, index));
    return index;
  }

  /** The last checkpoint that is not past `position`. */
  before(position: number): Checkpoint | undefined {
    let best: Checkpoint | undefined;
    for (const point of [...this.#even.values(), ...this.#stops]) {
      if (point.position <= position && point.position > (best?.position ?? 0)) best = point;
    }
    return best;
  }

  /** Keeps the place that `extractor` is passing, if there is no checkpoint near it. */
  pass(extractor: Extractor): void {
    const cell = Math.floor(extractor.position / this.#spacing);
    if (cell === 0 || this.#even.has(cell)) return;
    this.#even.set(cell, extractor.checkpoint());
    this.#trimArchive();
  }

  /** Keeps a place where a reader may stop, instead of its `previous` one. */
  stop(point: Checkpoint, previous: Checkpoint | undefined): void {
    if (previous) this.#stops.delete(previous);
    const [oldest] = this.#stops.add(point);
    if (this.#stops.size > MOST_STOPS) this.#stops.delete(oldest);
    this.#trimArchive();
  }

  #trimArchive(): void {
    let count = 0;
    for (const [record, index] of [...this.#siblings].reverse()) {
      count += index.#even.size + index.#stops.size;
      if (count > MOST_IN_ARCHIVE) this.#siblings.delete(record);
    }
  }
}
