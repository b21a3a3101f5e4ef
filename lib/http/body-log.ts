import { ignore } from '../core/abort.js';
import { concat, copyOf, EMPTY, type Bytes } from '../core/bytes.js';
import { IOException } from '../core/errors.js';
import { openSource, type ChunkReader } from '../core/streams/source.js';
import { chunkBytes } from '../core/streams/writable.js';

/** Shorter pieces are joined, so that a body in tiny chunks does not cost an object for each. */
const SHORT_PIECE = 0x400;

/** A shorter chunk is quicker to copy than it is to find out whether that is needed. */
const SHORT_CHUNK = 0x2000;

/** A longer piece is not copied until the next chunk is asked for, so that a limit can refuse it first. */
const LONG_PIECE = 16 << 20;

interface Piece {
  start: number;
  bytes: Uint8Array;
}

let slab = EMPTY;

/** A copy that is never handed out, so short ones may share a buffer: making one costs far more than filling it. */
function privateCopy(bytes: Uint8Array): Uint8Array {
  if (bytes.length > SHORT_CHUNK) return copyOf(bytes);
  if (bytes.length > slab.length) slab = new Uint8Array(4 * SHORT_CHUNK);
  const copy = slab.subarray(0, bytes.length);
  copy.set(bytes);
  slab = slab.subarray(bytes.length);
  return copy;
}

/**
 * The bytes of a body that have arrived, by offset: all of those before `limit`, and a tail of those after it. No piece
 * straddles the limit, so the chunking decides nothing. The bytes never change, and only copies may be handed out.
 *
 *     0           limit      dropped        tail           size
 *     |--- kept ---|. . . . . . . . . . . . .|--- unread ---|
 */
export class BodyLog {
  readonly limit: number;
  /** How many bytes have arrived. */
  size = 0;
  /** Whether that is all of them. */
  ended = false;

  readonly #message: Body;
  readonly #pieces: Piece[] = [];
  #source: ChunkReader | undefined;
  #ownsChunks: boolean | undefined;
  /** The memory of the last chunk, which its producer may refill once the next is asked for. */
  #borrowed: ArrayBufferLike | undefined;
  #reading: Promise<void> | undefined;
  #failure: [error: unknown] | undefined;

  constructor(message: Body, limit: number) {
    this.#message = message;
    this.limit = limit;
  }

  /** Resolves once a chunk or the end has arrived. Any number of readers may wait at once. */
  more(): Promise<void> {
    if (this.#failure) throw this.#failure[0];
    return (this.#reading ??= this.#read(this.#open()));
  }

  /** Up to `max` bytes from `offset`, which has arrived and has not been dropped. */
  at(offset: number, max: number): Uint8Array {
    const { start, bytes } = this.#pieces[this.#indexOf(offset)];
    return bytes.subarray(offset - start, offset - start + max);
  }

  /** What is held of the bytes before `end`, in place. */
  views(end: number): Bytes[] {
    return this.#pieces
      .filter(({ start }) => start < end)
      .map(({ start, bytes }) => bytes.subarray(0, end - start) as Bytes);
  }

  /** Lets go of the tail before `offset`. */
  drop(offset: number): void {
    const first = this.#indexOf(this.limit);
    this.#pieces.splice(first, this.#indexOf(offset) - first);
  }

  /** Cancels the original. What has arrived stays. */
  async close(): Promise<void> {
    this.#failure ??= [new IOException('The wrapper was closed before the body had been read')];
    try {
      const cancelled = this.#open().cancel();
      // A branch of tee() does not answer while the other is open, so the source gets one turn of the event loop.
      await Promise.race([cancelled, new Promise((resolve) => setTimeout(resolve))]);
    } catch {
      // The body has ended or failed, or something else has taken it.
    }
  }

  #open(): ChunkReader {
    const message = this.#message;
    // The stream itself opens quicker than its message, by enough to show for a short body.
    return (this.#source ??= openSource((!message.bodyUsed && message.body) || message));
  }

  async #read(source: ChunkReader): Promise<void> {
    for (const piece of this.#pieces.slice(-2)) {
      if (piece.bytes.buffer === this.#borrowed) piece.bytes = copyOf(piece.bytes);
    }
    this.#borrowed = undefined;
    try {
      const { done, value } = await source.read();
      // Cancelling ends a pending read, which is not the end of the bytes.
      if (this.#failure) return;
      if (done) this.ended = true;
      else this.#append(chunkBytes(value));
    } catch (error) {
      this.#failure ??= [error];
      this.#open().cancel(error).catch(ignore);
    } finally {
      this.#reading = undefined;
    }
  }

  #append(chunk: Uint8Array): void {
    const room = Math.max(this.limit - this.size, 0);
    if (chunk.length > SHORT_CHUNK) this.#ownsChunks ??= this.#isByteStream();
    if (!this.#ownsChunks) this.#borrowed = chunk.buffer;
    for (const bytes of [chunk.subarray(0, room), chunk.subarray(room)]) {
      if (bytes.length === 0) continue;
      const last = this.#pieces.at(-1);
      const adjoins = last && this.size !== this.limit && this.size === last.start + last.bytes.length;
      // A view of a far larger buffer would keep all of that alive.
      const stays = bytes.length > LONG_PIECE || (this.#ownsChunks && 2 * bytes.length > bytes.buffer.byteLength);
      if (adjoins && last.bytes.length + bytes.length < SHORT_PIECE) last.bytes = concat([last.bytes, bytes]);
      else this.#pieces.push({ start: this.size, bytes: stays ? bytes : privateCopy(bytes) });
      this.size += bytes.length;
    }
  }

  /** A byte stream takes each chunk from its producer, so nobody but its reader holds it. */
  #isByteStream(): boolean {
    const { body } = this.#message;
    // Without a stream, as in Firefox, the one chunk is that of arrayBuffer().
    if (!body) return true;
    this.#open().releaseLock();
    try {
      body.getReader({ mode: 'byob' }).releaseLock();
      return true;
    } catch {
      return false;
    } finally {
      this.#source = openSource(body);
    }
  }

  /** The index of the first piece that ends after `offset`. */
  #indexOf(offset: number): number {
    let low = 0;
    for (let high = this.#pieces.length; low < high;) {
      const middle = (low + high) >>> 1;
      const { start, bytes } = this.#pieces[middle];
      if (start + bytes.length > offset) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
