import { EMPTY, type Bytes } from '../core/bytes.js';
import { Cursor } from '../core/cursor.js';
import { LimitExceededException } from '../core/errors.js';
import { CHUNK_SIZE } from '../core/streams/readable.js';
import { SegmentChain } from '../pool/segment-chain.js';
import { sinkSettings } from '../pool/sink-options.js';
import { openFeed } from '../live/feeds.js';
import { LiveBuffer } from '../live/live-buffer.js';

const FIRST_SEGMENT = 1024;

/** A Content-Length up to this decides the first segment. Anyone can claim one, so it may not cost more. */
const LARGEST_HINT = CHUNK_SIZE;

function firstSegmentSize(message: Request | Response): number {
  const hint = Number(message.headers.get('content-length'));
  return Number.isInteger(hint) && hint > 0 ? Math.min(hint, LARGEST_HINT) : FIRST_SEGMENT;
}

/**
 * The bytes of a body by position. Those before the limit are kept and given any number of times; those past it are
 * given once. A chunk that straddles the limit is split there, so that the chunking decides nothing.
 */
export class BodyCache {
  readonly limit: number;
  /** Whether a reader has asked for a byte past the limit, and there was one. */
  overflowed = false;

  readonly #message: Request | Response;
  readonly #onOverflow: () => void;
  readonly #kept: SegmentChain;
  #keptCursor = new Cursor([]);
  #source: LiveBuffer | undefined;
  #refusal: [error: unknown] | undefined;
  /** Bytes from the limit on that a reader was given and did not take. */
  #returned: Bytes = EMPTY;

  /** What `onOverflow` throws is thrown for every position past the limit. */
  constructor(message: Request | Response, limit: number, onOverflow: () => void) {
    this.#message = message;
    this.limit = limit;
    this.#onOverflow = onOverflow;
    this.#kept = new SegmentChain(sinkSettings({ maxSize: limit }, firstSegmentSize(message)));
  }

  /** The original body, which is locked on first use. */
  get source(): LiveBuffer {
    return (this.#source ??= new LiveBuffer((buffer) => openFeed(this.#message, buffer)));
  }

  /** Resolves once more bytes or the end have arrived. Any number of readers may wait at once. */
  async more(signal: AbortSignal | undefined): Promise<void> {
    const { source } = this;
    const arrived = source.position + source.available;
    await source.read(() => source.ended || source.position + source.available > arrived || undefined, { signal });
  }

  /** The kept bytes in place. They never change, but only copies may be handed out. */
  views(): Bytes[] {
    return this.#kept.views();
  }

  /** Keeps whatever has arrived from before the limit, and returns how many bytes are kept. */
  fill(): number {
    const { source } = this;
    const count = Math.min(source.available, this.limit - this.#kept.size());
    if (count > 0) {
      this.#kept.append(source.peek(count));
      source.pass(count);
    }
    return this.#kept.size();
  }

  /**
   * Some bytes from `position` on, to be copied at once: `null` at the end, or `undefined` if they have yet to arrive.
   * `borrow` looks among the readers for bytes past the limit that were given out before.
   */
  next(position: number, borrow: (position: number) => Uint8Array | undefined): Uint8Array | null | undefined {
    if (position < this.fill()) return this.#keptAt(position);
    const { source } = this;
    if (position === source.position && source.available === 0) return source.ended ? null : undefined;
    if (source.closed) throw source.closed;
    this.#passLimit();
    if (position === source.position) {
      const chunk = source.peek(Math.min(source.available, CHUNK_SIZE));
      source.pass(chunk.length);
      return chunk;
    }
    const returned = this.#returned;
    if (position === this.limit && returned.length > 0) {
      this.#returned = EMPTY;
      return returned;
    }
    const borrowed = borrow(position);
    if (borrowed) return borrowed;
    throw new LimitExceededException(
      `The body is over the cacheLimit of ${this.limit}, and another reader took the rest; raise cacheLimit to read it again`,
      this.limit,
    );
  }

  /** Takes back the bytes from the limit on, from a reader that is leaving without them. */
  giveBack(bytes: Uint8Array): void {
    if (bytes.length > this.#returned.length) this.#returned = bytes.slice();
  }

  #keptAt(position: number): Uint8Array | null {
    const known = this.#keptCursor.position + this.#keptCursor.remaining;
    if (position >= known) this.#keptCursor = new Cursor(this.views());
    this.#keptCursor.position = position;
    return this.#keptCursor.next(CHUNK_SIZE);
  }

  #passLimit(): void {
    if (!this.overflowed) {
      this.overflowed = true;
      try {
        this.#onOverflow();
      } catch (error) {
        this.#refusal = [error];
      }
    }
    if (this.#refusal) throw this.#refusal[0];
  }
}
