import { blobOf, bytesOf, concat, targetOf, type ByteInput, type Bytes, type ByteTarget } from '../core/bytes.js';
import { checkInteger } from '../core/checks.js';
import { InputStream } from '../core/input-stream.js';
import type { OutputStream } from '../core/output-stream.js';
import type { ByteDestination } from '../core/streams/destination.js';
import type { PumpOptions } from '../core/streams/pump-options.js';
import { isOutputStream } from '../core/streams/pump-to.js';
import { cursor, handOver, nextChunk, storage } from '../core/symbols.js';
import { Cursor } from '../pool/cursor.js';

/**
 * A source over bytes in memory, with mark and reset. It reads the caller's array in place, and hands out only copies.
 *
 * @example
 * const source = new ByteArrayInputStream(bytes);
 * const magic = source.readNBytes(4);
 * source.reset();
 * await fetch(url, { method: 'PUT', body: source.toBlob() });
 */
export class ByteArrayInputStream extends InputStream {
  readonly #cursor: Cursor;
  #mark: number;

  /** Reads `bytes`, or at most `length` of them from `offset`. The mark starts at `offset`. */
  constructor(bytes: ByteInput, offset?: number, length?: number);
  /** @internal */
  constructor(bytes: Cursor);
  constructor(bytes: ByteInput | Cursor, offset = 0, length?: number) {
    super();
    if (bytes instanceof Cursor) this.#cursor = bytes;
    else {
      const all = bytesOf('bytes', bytes);
      checkInteger('offset', offset, 0, all.length);
      const end = length === undefined ? all.length : offset + checkInteger('length', length);
      this.#cursor = new Cursor([end < all.length ? all.subarray(0, end) : all]);
      this.#cursor.position = offset;
    }
    this.#mark = this.#cursor.position;
  }

  /** The index of the next byte. Like Java's `pos`, it counts from the start of the array, not from `offset`. */
  get position(): number {
    return this.#cursor.position;
  }

  protected readInto(target: Uint8Array): number {
    let filled = 0;
    for (let view; (view = this.#cursor.next(target.length - filled)); filled += view.length) target.set(view, filled);
    return filled || -1;
  }

  /** Reads one byte: 0 to 255, or -1 at the end. */
  override read(): number;
  /** Reads into `target`, or into `length` bytes of it from `offset`. Returns the count, or -1 at the end. */
  override read(target: ByteTarget, offset?: number, length?: number): number;
  override read(target?: ByteTarget, offset?: number, length?: number): number {
    const at = this.#cursor;
    if (target === undefined && offset === undefined) {
      return this.readInto === ownReadInto && at.index < at.part.length ? at.part[at.index++] : super.read();
    }
    const view = targetOf('target', target, offset, length);
    // Unlike other sources, Java's reports the end even to a read of no bytes.
    return view.length === 0 && at.remaining === 0 ? -1 : super.read(view);
  }

  override skip(count: number): number {
    const skipped = Math.min(Math.max(checkInteger('count', count, -Infinity), 0), this.#cursor.remaining);
    this.#cursor.position += skipped;
    return skipped;
  }

  /** How many bytes are left. */
  override available(): number {
    return this.#cursor.remaining;
  }

  /** Always true. */
  override markSupported(): boolean {
    return true;
  }

  /** Remembers the position for {@link reset}. All bytes stay in memory, so `readLimit` does not matter. */
  override mark(readLimit?: number): void;
  override mark(): void {
    this.#mark = this.position;
  }

  /**
   * Returns to the mark. A `.readable` or a `transferTo` that is under way goes on from where it was, on a position of
   * its own, and the property gives a new stream. So a retry and the attempt before it both get all their bytes.
   */
  override reset(): void {
    this[handOver](() => this.tee());
    this.#cursor.position = this.#mark;
  }

  /** Writes all that is left to a sink, and returns the count. */
  override transferTo(destination: OutputStream, options?: PumpOptions): number;
  /** Pumps all that is left into a stream, which owns the chunks that it gets, and resolves with the count. */
  override transferTo(destination: ByteDestination, options?: PumpOptions): Promise<number>;
  override transferTo(destination: OutputStream | ByteDestination, options?: PumpOptions): number | Promise<number> {
    if (isOutputStream(destination)) destination[storage]()?.requireRoom(this.available());
    return super.transferTo(destination, options);
  }

  /** An independent source at the same position and mark. It takes constant time and copies nothing. */
  tee(): ByteArrayInputStream {
    const twin = new ByteArrayInputStream(this.#cursor.clone());
    twin.#mark = this.#mark;
    return twin;
  }

  /** The unread bytes as a body that every runtime can send, and send again. The position does not move. */
  toBlob(type?: string): Blob {
    return blobOf(this.#cursor.clone().take(Infinity), type);
  }

  /** @internal */
  override [nextChunk](max: number): Bytes | null {
    if (!this[cursor]()) return super[nextChunk](max);
    const views = this.#cursor.take(max);
    return views.length > 0 ? concat(views) : null;
  }

  /** @internal */
  override [cursor](): Cursor | undefined {
    return this.read === ownRead && this.readInto === ownReadInto ? this.#cursor : undefined;
  }
}

// A subclass that overrides either of these must see every read, so the short cuts are for those that do not.
const { read: ownRead, readInto: ownReadInto } = ByteArrayInputStream.prototype as unknown as Record<string, unknown>;
