import { blobOf, bytesOf, targetOf, type ByteInput, type ByteTarget } from '../core/bytes.js';
import { checkInteger, checkRange } from '../core/checks.js';
import { Cursor, NO_CURSOR } from '../core/cursor.js';
import { InputStream } from '../core/input-stream.js';
import { overridesNothing } from '../core/overrides.js';
import { cursor, fork, handOver, isPlain, savepoint } from '../core/symbols.js';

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
  /** The cursor again, once a read has found that there is no override to see its bytes. */
  #direct = NO_CURSOR;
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
      if (offset > 0) this.#cursor.position = offset;
    }
    this.#mark = this.#cursor.position;
  }

  /** The index of the next byte. Like Java's `pos`, it counts from the start of the array, not from `offset`. */
  get position(): number {
    return this.#cursor.position;
  }

  protected readInto(target: Uint8Array): number {
    return this.#cursor.copyTo(target, 0, target.length) || -1;
  }

  /** Reads one byte: 0 to 255, or -1 at the end. */
  override read(): number;
  /** Reads into `target`, or into `length` bytes of it from `offset`. Returns the count, or -1 at the end. */
  override read(target: ByteTarget, offset?: number, length?: number): number;
  override read(target?: ByteTarget, offset?: number, length?: number): number {
    const single = target === undefined && offset === undefined;
    const direct = this.#direct;
    if (single && direct.index < direct.bytes.length) return direct.bytes[direct.index++];
    const at = this.#cursor;
    const plain = this[isPlain]();
    if (plain) this.#direct = at;
    if (single) return super.read();
    const view = targetOf('target', target);
    const wanted = checkRange(view.length, offset, length);
    // Unlike other sources, Java's reports the end even to a read of no bytes.
    if (at.remaining === 0 && (plain || wanted === 0)) return -1;
    return plain ? at.copyTo(view, offset ?? 0, wanted) : super.read(view, offset, length);
  }

  override skip(count: number): number {
    if (!this[isPlain]()) return super.skip(count);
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
    this[handOver]();
    this.#cursor.position = this.#mark;
  }

  /** An independent source at the same position and mark. It takes constant time and copies nothing. */
  tee(): ByteArrayInputStream {
    const twin = forkOf(this, this.#cursor);
    twin.#mark = this.#mark;
    return twin;
  }

  /** The unread bytes as a body that every runtime can send, and send again. The position does not move. */
  toBlob(type?: string): Blob {
    const parts = this[isPlain]()
      ? this.#cursor.clone().take(Infinity)
      : [this.tee().readAllBytes({ maxSize: Infinity })];
    return blobOf(parts, type);
  }

  /** @internal */
  override [isPlain](): boolean {
    return overridesNothing(this, ByteArrayInputStream.prototype);
  }

  /** @internal */
  override [cursor](): Cursor {
    return this.#cursor;
  }

  /** @internal */
  override [fork](): InputStream {
    return this.tee();
  }
}

/**
 * An independent source at the position of `source`, whose cursor is `at`. If `source` has overrides, the twin reads
 * through them, and for each read moves `source` to its own position and back.
 */
export function forkOf(source: InputStream, at: Cursor): ByteArrayInputStream {
  const own = at.clone();
  const twin = new ByteArrayInputStream(own);
  if (source[isPlain]()) return twin;
  let resume = source[savepoint]();
  const readInto = (target: Uint8Array): number => {
    const restore = source[savepoint]();
    resume();
    at.position = own.position;
    try {
      return source.read(target);
    } finally {
      own.position = at.position;
      resume = source[savepoint]();
      restore();
    }
  };
  return Object.assign(twin, { readInto });
}
