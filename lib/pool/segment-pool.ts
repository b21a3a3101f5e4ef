import { checkLimit, checkOptions } from '../core/checks.js';
import { dispose } from '../core/symbols.js';
import type { Segment } from './segment.js';

/** The options of a {@link SegmentPool}. */
export interface SegmentPoolOptions {
  /** The most bytes to keep; 16 MiB by default. */
  maxBytes?: number | undefined;
}

/** What a {@link SegmentPool} holds, and how well it has served. */
export interface SegmentPoolStats {
  /** The bytes that are waiting to be used again. */
  pooledBytes: number;
  /** The segments that were served from the pool. */
  hits: number;
  /** The segments that had to be allocated. */
  misses: number;
}

/** Sinks mostly ask for powers of two, which are fewer than this. Beyond it, a size is forgotten when it runs out. */
const SIZES_REMEMBERED = 64;

/**
 * Keeps the memory that sinks have released, for the next sink to use: touching new memory costs more than copying
 * into it. The pool knows nothing of segments that are in use, so those of a dropped sink are simply collected.
 */
export class SegmentPool {
  /** The pool of every sink that is not given another. It keeps at most 16 MiB. */
  static readonly default: SegmentPool = new SegmentPool();

  readonly #maxBytes: number;
  readonly #bySize = new Map<number, Segment[]>();
  #pooledBytes = 0;
  #hits = 0;
  #misses = 0;

  constructor(options?: SegmentPoolOptions) {
    this.#maxBytes = checkLimit('maxBytes', checkOptions(options).maxBytes, 16 << 20);
  }

  /** The figures as they stand now. */
  stats(): SegmentPoolStats {
    return { pooledBytes: this.#pooledBytes, hits: this.#hits, misses: this.#misses };
  }

  /** Lets go of all pooled memory. The counts of hits and misses go on. */
  clear(): void {
    this.#bySize.clear();
    this.#pooledBytes = 0;
  }

  /** Calls {@link clear}, for `using`. */
  [dispose](): void {
    this.clear();
  }

  /**
   * A used segment of exactly `size` bytes, still holding its last owner's; or nothing, and the caller allocates.
   * @internal
   */
  take(size: number): Segment | undefined {
    const segments = this.#bySize.get(size);
    const segment = segments?.pop();
    if (segment) {
      this.#hits++;
      this.#pooledBytes -= size;
      if (this.#bySize.size > SIZES_REMEMBERED && !segments?.length) this.#bySize.delete(size);
    } else this.#misses++;
    return segment;
  }

  /**
   * Takes back a segment that nobody else can see.
   * @internal
   */
  give(segment: Segment): void {
    const size = segment.bytes.length;
    if (size === 0 || size > this.#maxBytes) return;
    if (this.#pooledBytes + size > this.#maxBytes && !this.#evictFor(size)) return;
    const segments = this.#bySize.get(size);
    if (segments) segments.push(segment);
    else this.#bySize.set(size, [segment]);
    this.#pooledBytes += size;
  }

  /** Drops segments of other sizes, so that a pool full of sizes that nobody asks for any more recovers. */
  #evictFor(size: number): boolean {
    const isFull = (): boolean => this.#pooledBytes + size > this.#maxBytes;
    for (const [other, segments] of this.#bySize) {
      while (other !== size && isFull() && segments.pop()) this.#pooledBytes -= other;
      if (segments.length === 0) this.#bySize.delete(other);
    }
    return !isFull();
  }
}
