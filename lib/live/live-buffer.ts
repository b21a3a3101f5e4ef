import { ignore, onAbort, throwIfAborted } from '../core/abort.js';
import type { Bytes } from '../core/bytes.js';
import { CallQueue } from '../core/call-queue.js';
import { checkOptions, checkSignal } from '../core/checks.js';
import { endOfInput, IOException, SocketTimeoutException } from '../core/errors.js';
import { ReadBuffer } from './read-buffer.js';

/** The last argument of a read from a live stream. */
export interface ReadOptions {
  /** Gives up the read, which then rejects with the signal's reason and consumes nothing. */
  signal?: AbortSignal | undefined;
}

/** Holds the buffer of a source over a live stream. */
export const live = Symbol();

/** Gives a {@link Feed} from a source of this package, which, unlike a stream, can fail one read and serve the next. */
export const feedInto = Symbol();

/** What fills a {@link LiveBuffer}, by calling its `push`, `end` and `fail`. */
export interface Feed {
  /** A read is waiting for more. A rejection fails that read alone. */
  request(signal: AbortSignal | undefined): Promise<unknown> | void;
  /** Ends the source. */
  cancel(): unknown;
  /** Lets go of the source. */
  release?(): void;
  /** How many bytes the source holds ready. */
  available?(): number;
}

/**
 * One try at a read: its result, or `undefined` if it needs more bytes. It consumes bytes only in the step in which it
 * gives a result, and that is why a read that is aborted, times out or fails loses nothing.
 */
export type Attempt<T> = () => T | undefined;

/** The longest delay that `setTimeout` takes. */
const LONGEST_DELAY = 0x7fffffff;

/** A buffer that reads can wait on: the engine under every source over a live stream. */
export class LiveBuffer extends ReadBuffer {
  readonly queue = new CallQueue();
  readonly feed: Feed;
  /** What reads fail with, once the source has been closed or released. */
  closed: IOException | undefined;
  /** Has the waiting read try again. */
  wake = ignore;
  /** Stops a call that is waiting for something other than bytes. */
  onClose: (reason: unknown) => void = ignore;

  readonly #timeout: number;
  #failure: [error: unknown] | undefined;

  /** `timeout` bounds each wait for bytes, in milliseconds; 0 does not. */
  constructor(connect: (buffer: LiveBuffer) => Feed, timeout = 0) {
    super();
    this.#timeout = timeout;
    this.feed = connect(this);
  }

  override push(chunk: Uint8Array): void {
    if (!this.ended && !this.#failure) super.push(chunk);
    this.wake();
  }

  override end(): void {
    // Cancelling a source ends its pending read, which is not the end of its bytes.
    if (!this.#failure && !this.closed) super.end();
    this.wake();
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

  /** Runs a read in its turn. Where nothing has to be waited for, it returns or throws at once. */
  read<T>(attempt: Attempt<T>, options?: ReadOptions): T | Promise<T> {
    const signal = options === undefined ? options : checkSignal(checkOptions(options).signal);
    const result = this.queue.pending > 0 ? undefined : this.#try(attempt, signal);
    return result === undefined ? this.#enqueue(attempt, signal) : result;
  }

  /** Repeats `attempt` until it gives a result, for a caller whose turn it is. */
  async until<T>(attempt: Attempt<T>, signal: AbortSignal | undefined): Promise<T> {
    const stopWatching = onAbort(signal, () => this.wake());
    const timeout = this.#timeout;
    let timer: ReturnType<typeof setTimeout> | undefined;
    let timedFrom = -1;
    let interrupt: (reason: unknown) => void = ignore;
    try {
      for (;;) {
        const result = this.#try(attempt, signal);
        if (result !== undefined) return result;
        if (this.#failure) throw this.#failure[0];
        // Only bytes start the time again: empty messages and other wake-ups do not.
        if (timeout > 0 && timeout <= LONGEST_DELAY && timedFrom !== (timedFrom = this.position + this.available)) {
          clearTimeout(timer);
          timer = setTimeout(() => {
            interrupt(
              new SocketTimeoutException(`No byte came in the timeout of ${timeout} ms; read again to wait on`),
            );
          }, timeout);
        }
        await new Promise<void>((resolve, reject) => {
          this.wake = resolve;
          interrupt = reject;
          this.feed.request(signal)?.catch(reject);
        });
      }
    } finally {
      stopWatching();
      clearTimeout(timer);
    }
  }

  /** Fails all reads, pending and future, lets go of the source, and returns the unread bytes. */
  release(): Bytes {
    this.onClose((this.closed ??= new IOException('The stream was closed or released; open a new one')));
    this.feed.release?.();
    this.wake();
    return this.drain();
  }

  /** As {@link release}, but cancels the source. */
  async close(): Promise<void> {
    if (this.closed) return;
    const cancelled = this.feed.cancel();
    this.release();
    // A branch of tee() does not answer while the other is open, so the source gets one turn of the event loop.
    await Promise.race([cancelled, new Promise((resolve) => setTimeout(resolve))]).catch(ignore);
  }

  /** Apart from `read`, where its closure would cost every call an allocation. */
  #enqueue<T>(attempt: Attempt<T>, signal: AbortSignal | undefined): Promise<T> {
    return this.queue.run(() => this.until(attempt, signal), signal);
  }

  #try<T>(attempt: Attempt<T>, signal: AbortSignal | undefined): T | undefined {
    throwIfAborted(signal);
    if (this.closed) throw this.closed;
    return attempt();
  }
}
