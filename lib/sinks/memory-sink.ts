import { blobOf, bytesOf, concat, type ByteInput, type Bytes } from '../core/bytes.js';
import { checkInt32 } from '../core/checks.js';
import { Cursor } from '../core/cursor.js';
import { OutputStream } from '../core/output-stream.js';
import { overridesNothing } from '../core/overrides.js';
import type { ByteDestination } from '../core/streams/destination.js';
import type { PumpOptions } from '../core/streams/pump-options.js';
import { isOutputStream, sendTo } from '../core/streams/pump-to.js';
import { atStart, chain, directChain, dispose, requireRoom } from '../core/symbols.js';
import { resolveCharset } from '../core/text/charset.js';
import { decodeAll, decodeAsJava, decodeRange } from '../core/text/decode.js';
import { stringOfUnits } from '../core/text/strings.js';
import { SegmentChain, type ChainSettings } from '../pool/segment-chain.js';
import { NO_WINDOW, type WriteWindow } from '../pool/write-window.js';
import { ByteArrayInputStream } from '../sources/byte-array-input-stream.js';
import { writeText } from './direct-write.js';

/** A longer segment is sent in parts, so that progress, backpressure and aborts have somewhere to act. */
const LONGEST_LOAN = 1 << 20;

/**
 * What the four sinks that collect bytes in memory have in common. They differ in how they grow, what `reset()` keeps
 * and what `close()` does.
 */
export abstract class MemorySink extends OutputStream {
  /** @internal */
  readonly [chain]: SegmentChain;
  /**
   * The chain again, once a write has found that there is no override to see its bytes. A hot field: see
   * docs/architecture.md.
   * @internal
   */
  declare _direct: WriteWindow;

  /** @internal */
  constructor(settings: ChainSettings) {
    super();
    this[chain] = new SegmentChain(settings);
    this._direct = NO_WINDOW;
  }

  protected writeFrom(bytes: Uint8Array): void {
    this[chain].append(bytes);
  }

  /** Writes the low eight bits of `byte`. */
  override write(byte: number): void;
  /** Writes `bytes`, or `length` of them from `offset`. */
  override write(bytes: ByteInput, offset?: number, length?: number): void;
  override write(data: number | ByteInput, offset?: number, length?: number): void {
    if (this._direct.put(data, offset, length) > 0) return;
    this._direct = this[directChain]()?.tail ?? NO_WINDOW;
    super.write(data as ByteInput, offset, length);
  }

  override writeString(text: string, charset?: string): void {
    writeText(this, text, charset);
  }

  /** Writes all of `bytes`. */
  writeBytes(bytes: ByteInput): void {
    this.write(bytesOf('bytes', bytes));
  }

  /** How many bytes the sink holds. */
  size(): number {
    return this[chain].size();
  }

  /** Empties the sink, and opens it again if it was closed. Whatever was handed out stays as it is. */
  reset(): void {
    this[chain].reset();
  }

  /** Empties the sink and returns all its memory to the pool. The sink stays usable. */
  release(): void {
    this[chain].release();
  }

  /** A copy of the content. */
  toByteArray(): Bytes {
    return this[chain].copy();
  }

  /**
   * The content as one array, lent and not copied, unless segments have to be merged. The sink never changes these
   * bytes, and the caller must not either: they are still the sink's content.
   */
  toByteArrayUnsafe(): Bytes {
    return this[chain].lendWhole();
  }

  /** The content as a body that every runtime can send, and send again after a redirect. */
  toBlob(type?: string): Blob {
    return blobOf(this[chain].views(), type);
  }

  /** Decodes the content, as UTF-8 by default. As in Java, a BOM is kept and malformed input becomes U+FFFD. */
  override toString(charset?: string): string;
  /**
   * Makes one character of each byte, with `highByte` above it.
   * @deprecated Java's oldest form; name a charset.
   */
  override toString(highByte: number): string;
  override toString(charset?: string | number): string {
    const size = this[chain].size();
    const { window, index } = this[chain].tail;
    // A short text is all in the window, and views of it would cost more than decoding it.
    if (charset === undefined && size === index && size <= window.length) return decodeRange(window, 0, size, 'utf-8');
    const views = this[chain].views();
    const bytes = views.length === 1 ? views[0] : concat(views);
    if (typeof charset !== 'number') return decodeAsJava(bytes, resolveCharset(charset));
    const high = checkInt32(charset) << 8;
    return decodeAll((part) => stringOfUnits(Uint16Array.from(part, (byte) => high | byte)), bytes);
  }

  /** A source over the content as it is now, made without a copy. Nothing done to the sink later affects it. */
  getInputStream(): ByteArrayInputStream {
    return new ByteArrayInputStream(new Cursor(this[chain].lend()));
  }

  /** Writes the content to another sink, and returns the count. This sink keeps it. */
  writeTo(destination: OutputStream, options?: PumpOptions): number;
  /**
   * Pumps the content as of this call into a stream, and resolves with the count. The chunks are lent, not copied: the
   * destination may keep them, but if it detaches one, this sink throws `IllegalStateException` until it is reset.
   */
  writeTo(destination: ByteDestination, options?: PumpOptions): Promise<number>;
  writeTo(destination: OutputStream | ByteDestination, options?: PumpOptions): number | Promise<number> {
    const own = this[chain];
    if (isOutputStream(destination)) destination[requireRoom](own.size());
    const copier = destination instanceof MemorySink && destination[directChain]();
    let content: Cursor;
    try {
      // Where none of the caller's code runs, nothing has to be lent, and the segments can be pooled later.
      content = new Cursor(copier && !options?.onProgress ? own.views() : own.lend());
    } catch (error) {
      if (isOutputStream(destination)) throw error;
      return Promise.reject(error as Error);
    }
    const next = (): Uint8Array | null => {
      own.shutWindow();
      return content.next(LONGEST_LOAN);
    };
    return sendTo(destination, next, options);
  }

  /** Calls {@link release}, for `using`. */
  override [dispose](): void {
    this.release();
  }

  /** @internal */
  [directChain](): SegmentChain | undefined {
    return overridesNothing(this, MemorySink.prototype) ? this[chain] : undefined;
  }

  /** @internal */
  override [requireRoom](count: number): void {
    this[directChain]()?.requireRoom(count);
  }

  /** @internal */
  override [atStart](): boolean {
    return this.size() === 0;
  }
}
