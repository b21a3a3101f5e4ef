import { abortable } from '../core/abort.js';
import { concat, copyOf, type Bytes } from '../core/bytes.js';
import { LimitExceededException } from '../core/errors.js';
import { CHUNK_SIZE, createByteReadable } from '../core/streams/readable.js';
import { BodyLog } from './body-log.js';

/** What the user of a reader has done with the bytes that it was given. They differ where it has a buffer. */
export interface Progress {
  /** How many bytes are consumed. */
  taken: number;
  /** How many have been consumed or looked at. */
  seen: number;
  /** How many are consumed for good, which no `reset()` gives back. */
  spent: number;
  /** Whether a read is under way. */
  busy: boolean;
}

/** A place in the log. */
export interface Reader {
  /** The next byte to give it. */
  offset: number;
  /** Whether it may yet need more of the original. */
  open: boolean;
  progress(): Progress;
}

/** How a whole body is read. */
export interface WholeOptions {
  /** Gives up waiting for bytes. */
  signal?: AbortSignal | undefined;
  /** Sees the size as it grows, and throws to refuse it. */
  onSize?: (size: number) => void;
}

/**
 * A body with any number of readers, each an offset into one log. The tail, past the limit, belongs to one reader at a
 * time: the first to ask for it. It keeps the tail by consuming any of it, and loses it by ending its read without.
 */
export class SharedBody {
  readonly log: BodyLog;
  /** Whether a reader has asked for a byte past the limit, and there was one. */
  overflowed = false;

  readonly #onOverflow: () => void;
  readonly #readers = new Set<Reader>();
  #owner: Reader | undefined;
  #refusal: [error: unknown] | undefined;
  /** How far the readers looked that have left. */
  #seen = 0;

  /** What `onOverflow` throws is thrown for every byte past the limit. */
  constructor(message: Body, limit: number, onOverflow: () => void) {
    this.log = new BodyLog(message, limit);
    this.#onOverflow = onOverflow;
  }

  /** A copy of what has been read, up to the limit. Bytes that have only arrived are not part of it. */
  content(): Bytes {
    let seen = this.overflowed ? Infinity : this.#seen;
    for (const reader of this.#readers) seen = Math.max(seen, reader.progress().seen);
    return concat(this.log.views(Math.min(seen, this.log.limit)));
  }

  /** A new reader at the start. */
  join(progress: () => Progress): Reader {
    const reader = { offset: 0, open: true, progress };
    this.#readers.add(reader);
    return reader;
  }

  /** Forgets a reader that will consume no more. */
  leave(reader: Reader): void {
    if (this.#readers.has(reader)) {
      const progress = reader.progress();
      progress.busy = false;
      // Its buffer is about to be emptied, which is not reading.
      reader.progress = () => progress;
      this.#seen = Math.max(this.#seen, progress.seen);
      if (progress.taken > this.log.limit && this.#claim(reader)) this.log.drop(Infinity);
    }
    this.#readers.delete(reader);
    reader.open = false;
  }

  /** The reader's next bytes, to be copied at once: `null` at the end, or `undefined` until `log.more()` brings them. */
  next(reader: Reader, max = CHUNK_SIZE): Uint8Array | null | undefined {
    const { log } = this;
    const { offset } = reader;
    const owns = offset >= log.limit && this.#claim(reader);
    if (owns) log.drop(reader.progress().spent);
    if (offset === log.size) {
      reader.open &&= !log.ended;
      return log.ended ? null : undefined;
    }
    if (offset >= log.limit) this.#passLimit(reader, owns);
    const bytes = log.at(offset, max);
    reader.offset += bytes.length;
    return bytes;
  }

  /** Reads the whole body, and gives its parts in place. If it fails, it has consumed nothing. */
  async whole({ signal, onSize }: WholeOptions = {}): Promise<Bytes[]> {
    const { log } = this;
    const progress = { taken: 0, seen: 0, spent: 0, busy: true };
    const reader = this.join(() => progress);
    try {
      for (;;) {
        const owns = this.#claim(reader);
        progress.seen = log.size;
        onSize?.(log.size);
        if (log.size > log.limit) this.#passLimit(reader, owns);
        if (log.ended) return log.views((progress.taken = log.size));
        await abortable(log.more(), signal);
      }
    } finally {
      this.leave(reader);
    }
  }

  /** The body as a new stream. Cancelling it ends it alone, unless it `ownsBody` and no other reader is open. */
  stream(ownsBody = false): ReadableStream<Bytes> {
    let busy = false;
    const reader: Reader = this.join(() => ({ taken: reader.offset, seen: reader.offset, spent: reader.offset, busy }));
    const stream: ReadableStream<Bytes> = createByteReadable({
      next: async (wanted, deliver) => {
        let bytes;
        busy = true;
        // If its reader goes, straight after its read or while this waits, the bytes stay for others.
        await Promise.resolve();
        while (reader.open && stream.locked && (bytes = this.next(reader, wanted)) === undefined) await this.log.more();
        busy = false;
        if (bytes !== undefined) deliver(bytes && copyOf(bytes));
      },
      end: () => this.leave(reader),
      cancel: () => (ownsBody && ![...this.#readers].some(({ open }) => open) ? this.log.close() : undefined),
    });
    return stream;
  }

  /** Gives the tail to `reader` unless another has it, and tells whether it is now its own. */
  #claim(reader: Reader): boolean {
    const { limit } = this.log;
    const hasTaken = (other: Reader): boolean => other.progress().taken > limit;
    const owner = this.#owner;
    if (!owner || !(owner.progress().busy || hasTaken(owner))) {
      // One that only looked at the tail may since have consumed it from its buffer.
      this.#owner = [...this.#readers].find(hasTaken) ?? reader;
    }
    return this.#owner === reader;
  }

  /** Lets `reader` go on past the limit, or throws. */
  #passLimit(reader: Reader, owns: boolean): void {
    const { log } = this;
    if (!this.overflowed) {
      this.overflowed = true;
      try {
        this.#onOverflow();
      } catch (error) {
        this.#refusal = [error];
      }
    }
    reader.open = owns && !this.#refusal;
    if (reader.open) return;
    if (this.#refusal) throw this.#refusal[0];
    throw new LimitExceededException(
      `The body is over the cacheLimit of ${log.limit}, and another reader took the rest; raise cacheLimit to read it again`,
      log.limit,
    );
  }
}
