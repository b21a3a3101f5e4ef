import { ignore } from '../core/abort.js';
import type { Bytes, ByteTarget } from '../core/bytes.js';
import { checkInteger, checkLimit, checkOptions, checkType, DEFAULT_MAX_SIZE } from '../core/checks.js';
import { DataInput } from '../core/data-input.js';
import { DelimiterSearch, type Delimiter, type ReadUntilOptions } from '../core/delimiter-search.js';
import { limitExceeded } from '../core/errors.js';
import type { ReadAllOptions } from '../core/input-stream.js';
import { definePosition, mixIn } from '../core/mix-in.js';
import type { OutputStream } from '../core/output-stream.js';
import type { ByteDestination } from '../core/streams/destination.js';
import type { PumpOptions } from '../core/streams/pump-options.js';
import type { ByteSource } from '../core/streams/source.js';
import { openFeed } from './feeds.js';
import { LineReader, type LineOptions } from './line-reader.js';
import { live, LiveBuffer, type Attempt, type ReadOptions } from './live-buffer.js';
import type { LiveDataInput } from './live-data-input.js';
import { LiveInputStream, popOptions, targetIn } from './live-input-stream.js';
import { streamOfNext } from './live-readable.js';
import type { ReadablePort } from './sockets.js';
import { transfer } from './transfer.js';
import { TrialReader } from './trial-reader.js';

function takeUntil(buffer: LiveBuffer, search: DelimiterSearch): Bytes | undefined {
  const { bytes, index, available, position } = buffer;
  search.startAt(position);
  if (search.find(bytes, index + search.length, index + available)) return buffer.take(search.length);
  if (buffer.ended) throw search.notFound();
}

/** The typed reads and the position of a {@link BufferedInputStream}. */
export interface BufferedInputStream extends LiveDataInput {
  /** How many bytes have been consumed through this reader, from 0. `reset()` moves it back. */
  readonly position: number;
}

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
export class BufferedInputStream extends LiveInputStream {
  readonly #line: Attempt<string | null>;
  readonly #maxLineLength: number;
  readonly #trial: TrialReader;

  static {
    const adapt = (read: (this: never) => unknown) =>
      function (this: BufferedInputStream, options?: ReadOptions): Promise<unknown> {
        return this.#typed(read as (this: DataInput) => unknown, options);
      };
    mixIn(this, DataInput, adapt);
    definePosition(this.prototype, function () {
      return this[live].position;
    });
  }

  /** Locks `source`, and reads nothing yet. */
  constructor(source: ByteSource | ReadablePort, options?: LineOptions) {
    // The options come first, so that a refusal leaves the source unlocked.
    const lines = new LineReader(options);
    const buffer = new LiveBuffer((intake) => openFeed(source, intake));
    super(buffer);
    this.#line = () => lines.take(buffer);
    this.#maxLineLength = lines.maxLength;
    this.#trial = new TrialReader(buffer);
  }

  /** Reads exactly `length` bytes into a new array. Memory is taken as they arrive, so the length may be untrusted. */
  readFully(length: number, options?: ReadOptions): Promise<Bytes>;
  /** Fills `target`. */
  readFully(target: ByteTarget, options?: ReadOptions): Promise<void>;
  /** Fills `length` bytes of `target` from `offset`. */
  readFully(target: ByteTarget, offset?: number, length?: number, options?: ReadOptions): Promise<void>;
  async readFully(...args: unknown[]): Promise<Bytes | void> {
    const buffer = this[live];
    const options = popOptions(args);
    if (typeof args[0] === 'number') {
      const length = checkInteger('length', args[0]);
      return buffer.read(() => (buffer.has(length) ? buffer.take(length) : undefined), options);
    }
    const target = targetIn(args);
    const { length } = target;
    const filled = buffer.read(() => (buffer.has(length) ? buffer.takeInto(target, length) : undefined), options);
    // An `await` anywhere in this method would slow down the calls that need none.
    if (filled instanceof Promise) return filled.then(ignore);
  }

  /** Reads exactly `byteLength` bytes of UTF-8. Malformed text is a `CharacterCodingException`. */
  readString(byteLength: number, options?: ReadOptions): Promise<string>;
  /** Reads exactly `byteLength` bytes of text in `charset`. */
  readString(byteLength: number, charset?: string, options?: ReadOptions): Promise<string>;
  readString(byteLength: number, ...args: unknown[]): Promise<string> {
    const options = popOptions(args);
    return this.#typed(() => this.#trial.readString(byteLength, args[0] as string | undefined), options);
  }

  /**
   * Reads up to and including the first delimiter. The end of the input is an `EOFException`, and more than `maxLength`
   * bytes are a `LimitExceededException`. The signal may stand with `maxLength`, or in an argument of its own.
   */
  async readUntil(delimiter: Delimiter, options?: ReadUntilOptions & ReadOptions, last?: ReadOptions): Promise<Bytes> {
    const buffer = this[live];
    const search = new DelimiterSearch(delimiter, options);
    const taken = buffer.isFreeFor(last ?? options) ? takeUntil(buffer, search) : undefined;
    return taken ?? buffer.read(takeUntil.bind(undefined, buffer, search), last ?? options, search.maxLength);
  }

  /**
   * The next `length` bytes as a stream, in constant memory. Input that ends early fails it with `EOFException`.
   * Cancelling it skips the rest of those bytes. Later reads wait until it has ended or been cancelled.
   */
  readStream(length: number): ReadableStream<Bytes> {
    return streamOfNext(this[live], checkInteger('length', length));
  }

  /** The same as {@link skip}. */
  skipBytes(count: number, options?: ReadOptions): Promise<number> {
    return this.skip(count, options);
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
    const attempt = (): Bytes | undefined => {
      if (buffer.available > maxSize) throw limitExceeded('maxSize', maxSize, buffer.available);
      if (buffer.ended) return buffer.take(buffer.available);
    };
    return buffer.read(attempt, options, maxSize);
  }

  /**
   * Reads up to LF, CRLF or CR, or gives `null` at the end. A BOM at the start of the stream chooses the charset. A
   * line that is malformed or too long stays unread.
   */
  async readLine(options?: ReadOptions): Promise<string | null> {
    return this[live].read(this.#line, options, this.#maxLineLength);
  }

  /** The remaining lines. Leaving the loop early leaves the stream open, at the start of the next line. */
  lines(options?: ReadOptions): AsyncIterableIterator<string> {
    // A generator would take twice as long.
    const lines: AsyncIterableIterator<string> = {
      next: async () => {
        let value = this[live].read(this.#line, options, this.#maxLineLength);
        if (value instanceof Promise) value = await value;
        return { done: value === null, value: value ?? undefined } as IteratorResult<string>;
      },
      [Symbol.asyncIterator]: () => lines,
    };
    return lines;
  }

  /** Pumps all that is left into a sink or a stream, and resolves with the count. If it fails, the rest stays here. */
  transferTo(destination: OutputStream | ByteDestination, options?: PumpOptions): Promise<number> {
    return transfer(this[live], destination, options);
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
   * Returns to the mark, and keeps it. Throws `IOException` if there is none. A stream that was handed out before fails,
   * and `.readable` gives a new one.
   */
  reset(): void {
    this[live].reset();
  }

  async #typed<T>(read: (this: DataInput) => T, options: ReadOptions | undefined): Promise<T> {
    return (this[live].isFreeFor(options) ? this.#trial.attempt(read) : undefined) ?? this.#waitFor(read, options);
  }

  /** Apart, since its closure would cost the reads that need no wait an allocation. */
  #waitFor<T>(read: (this: DataInput) => T, options: ReadOptions | undefined): T | Promise<T> {
    return this[live].read(() => this.#trial.attempt(read), options);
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
