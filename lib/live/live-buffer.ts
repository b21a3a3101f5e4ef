import { ignore, onAbort, throwIfAborted } from '../core/abort.js';
import type { Bytes } from '../core/bytes.js';
import { CallQueue } from '../core/call-queue.js';
import { checkOptions, checkSignal } from '../core/checks.js';
import { detached, endOfInput, IOException, SocketTimeoutException } from '../core/errors.js';
import { CHUNK_SIZE } from '../core/streams/readable.js';
import { ReadBuffer } from './read-buffer.js';

/** The last argument of a read from a live stream. */
export interface ReadOptions {
  /** Gives up the read, which then rejects with the signal's reason and consumes nothing. */
  signal?: AbortSignal | undefined;
}

/** Holds the buffer of a source over a live stream. */
export const live = Symbol('live');

/** Gives a {@link Feed} from a source of this package, which, unlike a stream, can fail one read and serve the next. */
export const feedInto = Symbol('feedInto');

/** What fills a {@link LiveBuffer}, by calling its `push`, `end` and `fail`. */
export interface Feed {
  /** A read is waiting for more. A rejection fails that read alone. */
  request(signal: AbortSignal | undefined): Promise<unknown> | void;
  /** Ends the source. */
  cancel(): unknown;
  /** Lets go of the source. */
  release?(): void;
  /** How many bytes the source holds ready. */
  available?: (() => number) | undefined;
}

/**
 * One try at a read: its result, or `undefined` if it needs more bytes. It consumes bytes only in the step in which it
 * gives a result, and that is why a read that is aborted, times out or fails loses nothing.
 */
export type Attempt<T> = () => T | undefined;

/** The longest delay that `setTimeout` takes. */
const LONGEST_DELAY = 0x7fffffff;

/** How far a chunk is copied beyond the limit of the read that waits for it. */
const LEEWAY = 1 << 20;

function timedOut(timeout: number): SocketTimeoutException {
  return new SocketTimeoutException(`No byte came in the timeout of ${timeout} ms; read again to keep waiting`);
}

/** A buffer that reads can wait on: the engine under every source over a live stream. */
export class LiveBuffer extends ReadBuffer {
  readonly queue = new CallQueue();
  readonly feed: Feed;
  /** What reads fail with, once the source has been closed or released. */
  closed: IOException | undefined;

  readonly #timeout: number;
  readonly #watchers = new Set<(reason: IOException) => void>();
  #failure: [error: unknown] | undefined;
  /** The two ways to end the wait of a read, and the most bytes that it may need. */
  #resume = ignore;
  #interrupt: (reason: unknown) => void = ignore;
  #limit = Infinity;
  /** The rest of a huge chunk, still in its producer's memory. It is copied unless a limit refuses the read. */
  #excess: Uint8Array | undefined;

  /** `timeout` bounds each wait for bytes, in milliseconds; 0 does not. */
  constructor(connect: (buffer: LiveBuffer) => Feed, timeout = 0) {
    super();
    this.#timeout = timeout;
    this.feed = connect(this);
  }

  /** How many unread bytes have arrived, here or in the source. */
  get arrived(): number {
    return this.available + (this.#excess?.length ?? 0) + (this.feed.available?.() ?? 0);
  }

  /** Whether a read with these options may take what is there without more ado. */
  isFreeFor(options: ReadOptions | undefined): boolean {
    return options === undefined && this.queue.pending === 0 && !this.closed;
  }

  override push(chunk: Uint8Array): void {
    this.#admit(Infinity);
    if (!this.ended && !this.#failure && chunk.length > 0) this.#excess = chunk;
    this.#admit(this.#limit);
    this.wake();
  }

  override end(): void {
    this.#admit(Infinity);
    // Cancelling a source ends its pending read, which is not the end of its bytes.
    if (!this.#failure && !this.closed) super.end();
    this.wake();
  }

  /** Has the waiting read try again. */
  wake(): void {
    this.#resume();
  }

  /** Fails the waiting read, if there is one, and no other. */
  interrupt(reason: unknown): void {
    this.#interrupt(reason);
  }

  /** Tells `listener` of each reset and of the close, until the function that is returned is called. */
  watch(listener: (reason: IOException) => void): () => void {
    this.#watchers.add(listener);
    return () => void this.#watchers.delete(listener);
  }

  override reset(): void {
    if (this.closed) throw this.closed;
    super.reset();
    if (this.#watchers.size > 0) this.#announce(new IOException('The source was reset; take its stream again'));
    else this.wake();
  }

  /** Fails every read that the bytes which have arrived cannot serve. */
  fail(error: unknown): void {
    this.#failure ??= [error];
    this.wake();
  }

  /** Whether `count` bytes can be read. Throws `EOFException` if they never will be. */
  has(count: number): boolean {
    if (this.available >= count) return true;
    if (this.ended) throw endOfInput(count, this.available);
    return false;
  }

  /** Up to `max` bytes as soon as there is one, or `null` at the end. */
  takeSome(max: number): Bytes | null | undefined {
    if (this.available > 0) return this.take(Math.min(max, this.available));
    return this.ended ? null : undefined;
  }

  /**
   * Runs a read in its turn. Where nothing has to be waited for, it returns or throws at once. A read with a `limit`
   * succeeds or is refused once that many bytes are there.
   */
  read<T>(attempt: Attempt<T>, options?: ReadOptions, limit?: number): T | Promise<T> {
    const signal = options === undefined ? options : checkSignal(checkOptions(options).signal);
    const result = this.queue.pending > 0 ? undefined : this.#try(attempt, signal);
    return result === undefined ? this.#enqueue(attempt, signal, limit) : result;
  }

  /** Repeats `attempt` until it gives a result, for a caller whose turn it is. */
  async until<T>(attempt: Attempt<T>, signal?: AbortSignal, limit = Infinity): Promise<T> {
    const stopWatching = onAbort(signal, () => this.wake());
    const timeout = this.#timeout;
    let timer: ReturnType<typeof setTimeout> | undefined;
    let timedFrom = -1;
    try {
      for (this.#admit((this.#limit = limit)); ;) {
        const result = this.#try(attempt, signal);
        if (result !== undefined) return (this.#admit(Infinity), result);
        if (this.#failure) throw this.#failure[0];
        // Only bytes start the time again: empty messages and other wake-ups do not.
        if (timeout > 0 && timeout <= LONGEST_DELAY && timedFrom !== (timedFrom = this.received)) {
          clearTimeout(timer);
          timer = setTimeout(() => this.interrupt(timedOut(timeout)), timeout);
        }
        await new Promise<void>((resolve, reject) => {
          this.#resume = resolve;
          this.#interrupt = reject;
          this.feed.request(signal)?.catch(reject);
        });
      }
    } finally {
      this.#limit = Infinity;
      stopWatching();
      clearTimeout(timer);
    }
  }

  /** The feed of `outer`, which takes its bytes from this buffer. */
  feedOf(outer: LiveBuffer): Feed {
    const move = (): true | undefined => {
      const excess = this.#excess;
      const count = excess ? this.available : Math.min(this.available, CHUNK_SIZE);
      if (outer.closed) return true;
      if (count === 0 && !this.ended) return;
      if (count === 0) outer.end();
      else outer.push(this.peek(count));
      this.pass(count);
      // Only the outer read knows its limit.
      this.#excess = undefined;
      if (excess) outer.push(excess);
      return true;
    };
    return {
      request: async (signal) => this.read(move, { signal }, 0),
      cancel: () => this.close(),
      release: () => this.wake(),
      available: () => this.arrived,
    };
  }

  /** Fails all reads, pending and future, lets go of the source, and returns the unread bytes. */
  release(): Bytes {
    this.#announce((this.closed ??= new IOException('The stream was closed or released; open a new one')));
    this.feed.release?.();
    this.#admit(Infinity);
    return this.drain();
  }

  /** As {@link release}, but cancels the source. */
  async close(): Promise<void> {
    if (this.closed) return;
    const cancelled = this.feed.cancel();
    this.#excess = undefined;
    this.release();
    // A branch of tee() does not answer while the other is open, so the source gets one turn of the event loop.
    await Promise.race([cancelled, new Promise((resolve) => setTimeout(resolve))]).catch(ignore);
  }

  #announce(reason: IOException): void {
    for (const listener of this.#watchers) listener(reason);
    this.wake();
  }

  /** Copies the excess, as far as a read with this limit can need it. */
  #admit(limit: number): void {
    const excess = this.#excess;
    if (!excess) return;
    const room = Math.max(this.position + limit + LEEWAY - this.received, 0);
    const whole = room >= excess.length;
    this.#excess = whole ? undefined : excess.subarray(room);
    if (excess.length === 0) this.fail(detached());
    super.push(whole ? excess : excess.subarray(0, room));
  }

  /** Apart from `read`, where its closure would cost every call an allocation. */
  #enqueue<T>(attempt: Attempt<T>, signal: AbortSignal | undefined, limit: number | undefined): Promise<T> {
    return this.queue.run(() => this.until(attempt, signal, limit), signal);
  }

  #try<T>(attempt: Attempt<T>, signal: AbortSignal | undefined): T | undefined {
    throwIfAborted(signal);
    if (this.closed) throw this.closed;
    return attempt();
  }
}
