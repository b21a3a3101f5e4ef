import { abortable, ignore } from '../core/abort.js';
import { bytesToWrite, type ByteInput, type Bytes } from '../core/bytes.js';
import { CallQueue } from '../core/call-queue.js';
import { checkLimit, checkOptions, checkSignal, refuseAsBody } from '../core/checks.js';
import { IOException } from '../core/errors.js';
import { mixIn } from '../core/mix-in.js';
import { overridesNothing } from '../core/overrides.js';
import { StreamSlot } from '../core/streams/slot.js';
import { createByteWritable } from '../core/streams/writable.js';
import { asyncDispose, atStart, requireRoom } from '../core/symbols.js';
import { SegmentChain } from '../pool/segment-chain.js';
import { sinkSettings } from '../pool/sink-options.js';
import { NO_WINDOW, type WriteWindow } from '../pool/write-window.js';
import { DataOutput } from '../sinks/data-output.js';
import { openOutlet, type LiveDestination } from './outlets/index.js';
import type { Outlet } from './outlets/outlet.js';
import { connectionBroke } from './sockets.js';

/** The options of a `BufferedOutputStream`. */
export interface BufferedOutputOptions {
  /** The most bytes, flushed or not, that the destination has yet to take; 64 MiB by default. */
  maxBuffered?: number | undefined;
}

/** The options of `flush`. */
export interface FlushOptions {
  /** Ends the wait, which then rejects with the signal's reason. The bytes are sent all the same. */
  signal?: AbortSignal | undefined;
}

const FIRST_SEGMENT = 1024;

/** The typed writes of a {@link BufferedOutputStream}. */
export interface BufferedOutputStream extends DataOutput {}

/**
 * Speaks to a live destination. Writes are synchronous and go into memory, so one task's message is never mixed with
 * another's, and each `flush` sends them as one chunk.
 *
 * @example
 * const output = new BufferedOutputStream(socket);
 * output.writeInt(7);
 * output.writeVarString('seven');
 * await output.flush();
 */
export class BufferedOutputStream {
  // Hot fields: see docs/architecture.md.
  /** @internal */
  declare _direct: WriteWindow;
  /** @internal */
  declare _size: number;

  readonly #chain: SegmentChain;
  readonly #outlet: Outlet;
  readonly #queue = new CallQueue();
  readonly #writable = new StreamSlot<WritableStream<ByteInput>>();
  #failure: IOException | undefined;
  /** The `close` or `release` that came first. */
  #ending: Promise<void> | undefined;

  static {
    mixIn(this, DataOutput);
  }

  /** Locks a stream, or takes hold of a `WebSocket`, a Node stream, or anything with `.writable` or `.opened`. */
  constructor(destination: LiveDestination, options?: BufferedOutputOptions) {
    const maxSize = checkLimit('maxBuffered', checkOptions(options).maxBuffered, 64 << 20);
    this.#chain = new SegmentChain({ ...sinkSettings({ maxSize }, FIRST_SEGMENT), limitName: 'maxBuffered' });
    this.#outlet = openOutlet(destination);
    this._direct = NO_WINDOW;
    this._size = 0;
  }

  /** Writes the low eight bits of `byte`. */
  write(byte: number): void;
  /** Writes `bytes`, or `length` of them from `offset`. */
  write(bytes: ByteInput, offset?: number, length?: number): void;
  write(data: number | ByteInput, offset?: number, length?: number): void {
    this._size += this._direct.put(data, offset, length) || this.#append(bytesToWrite(data, offset, length));
  }

  /**
   * Sends all that was written since the last call as one chunk, and resolves once the destination has taken all bytes
   * so far and wants more. Calls may overlap, and keep their order. A failed destination is an `IOException`.
   */
  async flush(options?: FlushOptions): Promise<void> {
    const signal = checkSignal(checkOptions(options).signal);
    return abortable(this.#ending ?? this.#send(), signal);
  }

  /** A stream that flushes each chunk. Closing it calls {@link close}, and aborting it breaks the connection off. */
  get writable(): WritableStream<ByteInput> {
    const write = (bytes: Uint8Array): Promise<void> => {
      this.write(bytes);
      return this.flush();
    };
    const abort = (reason: unknown): Promise<void> => {
      this.#failure ??= connectionBroke(reason);
      if (!this.#ending) this.#outlet.abort(reason);
      return this.release().catch(ignore);
    };
    return this.#writable.get((end) => createByteWritable({ write, close: () => this.close(), abort, end }));
  }

  /** Flushes, then closes the destination's sending side, or all of a WebSocket. Later writes are an `IOException`. */
  close(): Promise<void> {
    return this.#end(async (flushed) => {
      try {
        await flushed;
        await this.#use(() => this.#outlet.close());
      } catch (error) {
        this.#outlet.abort(error);
        throw error;
      }
    });
  }

  /** Flushes, then unlocks the destination and leaves it open. Later writes are an `IOException`. */
  release(): Promise<void> {
    return this.#end((flushed) => flushed);
  }

  /** Calls {@link close}, for `await using`. */
  [asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Throws, so that `fetch` cannot send this object as text. */
  [Symbol.toPrimitive](): never {
    return refuseAsBody();
  }

  /** @internal */
  [requireRoom](count: number): void {
    if (overridesNothing(this, BufferedOutputStream.prototype)) this.#openChain().requireRoom(count);
  }

  /** @internal */
  [atStart](): boolean {
    return this._size === 0;
  }

  #openChain(): SegmentChain {
    if (this.#ending) throw new IOException('The stream was closed or released; open a new one');
    return this.#chain;
  }

  #append(bytes: Uint8Array): number {
    this.#openChain().append(bytes);
    if (overridesNothing(this, BufferedOutputStream.prototype)) this._direct = this.#chain.tail;
    return bytes.length;
  }

  async #send(): Promise<void> {
    const chain = this.#chain;
    const chunk: Bytes = chain.copy();
    const { length } = chunk;
    chain.outstanding += length;
    chain.reset();
    try {
      await this.#use(() => this.#outlet.send(chunk));
    } finally {
      chain.outstanding -= length;
    }
  }

  /** Calls the outlet in turn, unless it has failed. */
  #use(call: () => Promise<void>): Promise<void> {
    return this.#queue.run(async () => {
      if (this.#failure) throw this.#failure;
      await call().catch((cause) => Promise.reject((this.#failure ??= connectionBroke(cause))));
    });
  }

  /** Only the first call to end the stream reports a failure, so that `await using` does not report it twice. */
  #end(finish: (flushed: Promise<void>) => Promise<void>): Promise<void> {
    if (this.#ending) return this.#ending.catch(ignore);
    const flushed = this.#send();
    this.#chain.release();
    this._direct = NO_WINDOW;
    return (this.#ending = finish(flushed).finally(() => this.#outlet.release()));
  }
}
