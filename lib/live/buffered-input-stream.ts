import { onAbort } from '../core/abort.js';
import type { Bytes, ByteTarget } from '../core/bytes.js';
import { checkInteger, checkLimit, checkOptions, checkType, DEFAULT_MAX_SIZE } from '../core/checks.js';
import { IOException, limitExceeded } from '../core/errors.js';
import type { ReadAllOptions } from '../core/input-stream.js';
import type { OutputStream } from '../core/output-stream.js';
import type { ByteDestination } from '../core/streams/destination.js';
import { checkPumpOptions, type PumpOptions } from '../core/streams/pump-options.js';
import { isOutputStream, pumpTo } from '../core/streams/pump-to.js';
import { CHUNK_SIZE } from '../core/streams/readable.js';
import type { ByteSource } from '../core/streams/source.js';
import { requireRoom } from '../core/symbols.js';
import { openFeed } from './feeds.js';
import { LineReader, type LineOptions } from './line-reader.js';
import { live, LiveBuffer, type Attempt, type ReadOptions } from './live-buffer.js';
import { LiveDataInput } from './live-data-input.js';
import { failReadable, popOptions, targetIn } from './live-input-stream.js';

/**
 * Puts mark and reset, exact reads and lines on any live stream. It asks the source for a chunk only when a read needs
 * one, and holds only the unread bytes and those since the mark.
 *
 * @example
 * const input = new BufferedInputStream(await fetch(url));
 * const [first, second] = await input.peek(2);
 * const gzipped = first === 0x1f && second === 0x8b;
 * const body = gzipped ? input.readable.pipeThrough(new DecompressionStream('gzip')) : input.readable;
 */
export class BufferedInputStream extends LiveDataInput {
  readonly #line: Attempt<string | null>;

  /** Locks `source`, and reads nothing yet. */
  constructor(source: ByteSource, options?: LineOptions) {
    // The options come first, so that a refusal leaves the source unlocked.
    const lines = new LineReader(options);
    const buffer = new LiveBuffer((intake) => openFeed(source, intake));
    super(buffer);
    this.#line = () => lines.take(buffer);
  }

  /** Reads `length` bytes into a new array, which is shorter only at the end of the input. */
  readNBytes(length: number, options?: ReadOptions): Promise<Bytes>;
  /** Fills `target`. Resolves with the count, which is lower only at the end. */
  readNBytes(target: ByteTarget, options?: ReadOptions): Promise<number>;
  /** Fills `length` bytes of `target` from `offset`. Resolves with the count, which is lower only at the end. */
  readNBytes(target: ByteTarget, offset?: number, length?: number, options?: ReadOptions): Promise<number>;
  async readNBytes(...args: unknown[]): Promise<Bytes | number> {
    const options = popOptions(args);
    if (typeof args[0] === 'number') return this.#upTo(args[0], (count) => this[live].take(count), options);
    const target = targetIn(args);
    return this.#upTo(target.length, (count) => this[live].takeInto(target, count), options);
  }

  /** A copy of the next `length` bytes, fewer only at the end. They stay unread. */
  async peek(length: number, options?: ReadOptions): Promise<Bytes> {
    return this.#upTo(length, (count) => this[live].look(count), options);
  }

  /** Reads everything that is left. More than `maxSize` bytes are a `LimitExceededException`, and stay unread. */
  async readAllBytes(options?: ReadAllOptions & ReadOptions): Promise<Bytes> {
    const buffer = this[live];
    const maxSize = checkLimit('maxSize', checkOptions(options).maxSize, DEFAULT_MAX_SIZE);
    return buffer.read(() => {
      if (buffer.available > maxSize) throw limitExceeded('maxSize', maxSize, buffer.available);
      if (buffer.ended) return buffer.take(buffer.available);
    }, options);
  }

  /**
   * Reads up to LF, CRLF or CR, or gives `null` at the end. A BOM at the start of the stream chooses the charset. A
   * line that is malformed or too long stays unread.
   */
  async readLine(options?: ReadOptions): Promise<string | null> {
    return this[live].read(this.#line, options);
  }

  /** The remaining lines. Leaving the loop early leaves the stream open, at the start of the next line. */
  lines(options?: ReadOptions): AsyncIterableIterator<string> {
    // A generator would take twice as long.
    const lines: AsyncIterableIterator<string> = {
      next: async () => {
        let value = this[live].read(this.#line, options);
        if (value instanceof Promise) value = await value;
        return { done: value === null, value: value ?? undefined } as IteratorResult<string>;
      },
      [Symbol.asyncIterator]: () => lines,
    };
    return lines;
  }

  /** Pumps all that is left into a sink or a stream, and resolves with the count. If it fails, the rest stays here. */
  async transferTo(destination: OutputStream | ByteDestination, options?: PumpOptions): Promise<number> {
    const buffer = this[live];
    const settings = checkPumpOptions(options);
    const attempt = (): Bytes | null | undefined => {
      // A sink that is going to refuse the chunk must not cost it.
      if (isOutputStream(destination)) destination[requireRoom](Math.min(buffer.available, CHUNK_SIZE));
      return buffer.takeSome(CHUNK_SIZE);
    };
    return buffer.queue.run(() => {
      // close() must end the pump even while it waits for the destination.
      const stopper = new AbortController();
      const stopWatching = onAbort(settings.signal, (buffer.onClose = (reason) => stopper.abort(reason)));
      const next = (stop: AbortSignal): Promise<Bytes | null> => buffer.until(attempt, stop);
      return pumpTo(destination, next, { ...settings, signal: stopper.signal }).finally(stopWatching);
    }, settings.signal);
  }

  /** Always true. */
  markSupported(): boolean {
    return true;
  }

  /** Remembers the position for {@link reset}, until more than `readLimit` bytes have been read. */
  mark(readLimit: number): void {
    this[live].mark(checkLimit('readLimit', checkType('readLimit', readLimit, 'number'), 0));
  }

  /**
   * Returns to the mark, and keeps it. Throws `IOException` if there is none. A `.readable` that was handed out before
   * fails, and the property gives a new one.
   */
  reset(): void {
    const buffer = this[live];
    if (buffer.closed) throw buffer.closed;
    buffer.reset();
    this[failReadable](new IOException('The source was reset; take its .readable again'));
    buffer.wake();
  }

  /** Gives up the source without cancelling it, and returns the unread bytes. Reads then fail as after `close()`. */
  release(): Bytes {
    return this[live].release();
  }

  /** Waits for `length` bytes or the end, and gives the count to `finish`. */
  #upTo<T>(length: number, finish: (count: number) => T, options: ReadOptions | undefined): T | Promise<T> {
    const buffer = this[live];
    checkInteger('length', length);
    return buffer.read(() => {
      if (buffer.available >= length || buffer.ended) return finish(Math.min(length, buffer.available));
    }, options);
  }
}
