import type { Bytes } from '../core/bytes.js';
import { checkInteger, tagOf, wrongType } from '../core/checks.js';
import { dispose } from '../core/symbols.js';
import { SegmentPool } from './segment-pool.js';

/** UTF-16 code units: Java's `char[]`. */
export type Chars = Uint16Array<ArrayBuffer>;

const BYTE_SIZES = [8000, 8000, 2000, 2000];
const CHAR_SIZES = [4000, 4000, 200, 200];
const MAX_IDLE_RECYCLERS = 16;

const idle: BufferRecycler[] = [];

/** One spare buffer for each kind of use. */
class Spares<T extends Bytes | Chars> {
  readonly #type: { new (length: number): T; name: string };
  readonly #sizes: readonly number[];
  readonly #buffers: (T | undefined)[] = [];

  constructor(type: new (length: number) => T, sizes: readonly number[]) {
    this.#type = type;
    this.#sizes = sizes;
  }

  take(kind: number, minSize: number): T {
    const size = Math.max(this.#sizeOf(kind), checkInteger('minSize', minSize));
    const spare = this.#buffers[kind];
    if (!spare || spare.length < size) return new this.#type(size);
    this.#buffers[kind] = undefined;
    return spare;
  }

  give(kind: number, buffer: T): void {
    this.#sizeOf(kind);
    if (tagOf(buffer) !== this.#type.name) throw wrongType('buffer', `a ${this.#type.name}`, buffer);
    // A buffer that is released twice must not be lent twice.
    if (buffer.length > (this.#buffers[kind]?.length ?? 0) && !this.#buffers.includes(buffer)) {
      this.#buffers[kind] = buffer;
    }
  }

  #sizeOf(kind: number): number {
    return this.#sizes[checkInteger('kind', kind, 0, this.#sizes.length - 1)];
  }
}

/**
 * Keeps working buffers from one parser or builder for the next. Buffers are not zeroed in between, so share a recycler
 * only among users who may see one another's bytes.
 */
export class BufferRecycler {
  /** The kind of byte buffer that input is read into: 8000 bytes. */
  static readonly BYTE_READ_IO_BUFFER = 0;
  /** The kind of byte buffer that text is encoded into: 8000 bytes. */
  static readonly BYTE_WRITE_ENCODING_BUFFER = 1;
  /** The kind of byte buffer that output is gathered in: 2000 bytes. */
  static readonly BYTE_WRITE_CONCAT_BUFFER = 2;
  /** The kind of byte buffer for base64: 2000 bytes. */
  static readonly BYTE_BASE64_CODEC_BUFFER = 3;
  /** The kind of character buffer that is split into tokens: 4000 units. */
  static readonly CHAR_TOKEN_BUFFER = 0;
  /** The kind of character buffer that output is gathered in: 4000 units. */
  static readonly CHAR_CONCAT_BUFFER = 1;
  /** The kind of character buffer behind a `TextBuffer`: 200 units. */
  static readonly CHAR_TEXT_BUFFER = 2;
  /** The kind of character buffer that a name is copied to: 200 units. */
  static readonly CHAR_NAME_COPY_BUFFER = 3;

  /**
   * The segments of the builders that use this recycler.
   * @internal
   */
  readonly segments = new SegmentPool({ maxBytes: 1 << 20 });

  readonly #bytes = new Spares<Bytes>(Uint8Array, BYTE_SIZES);
  readonly #chars = new Spares<Chars>(Uint16Array, CHAR_SIZES);
  #acquired = false;

  /** A recycler from the shared pool, with the buffers that its last user left. {@link releaseToPool} returns it. */
  static acquire(): BufferRecycler {
    const recycler = idle.pop() ?? new BufferRecycler();
    recycler.#acquired = true;
    return recycler;
  }

  /** A byte buffer of the given kind: of its usual size, or at least `minSize`. */
  allocByteBuffer(kind: number, minSize = 0): Bytes {
    return this.#bytes.take(kind, minSize);
  }

  /** Takes back a byte buffer, which the caller must not touch again. The largest of each kind is kept. */
  releaseByteBuffer(kind: number, buffer: Bytes): void {
    this.#bytes.give(kind, buffer);
  }

  /** A character buffer of the given kind: of its usual size, or at least `minSize`. */
  allocCharBuffer(kind: number, minSize = 0): Chars {
    return this.#chars.take(kind, minSize);
  }

  /** Takes back a character buffer, which the caller must not touch again. The largest of each kind is kept. */
  releaseCharBuffer(kind: number, buffer: Chars): void {
    this.#chars.give(kind, buffer);
  }

  /** Returns a recycler that came from {@link acquire} to the shared pool, once. One made with `new` has no pool. */
  releaseToPool(): void {
    if (this.#acquired && idle.length < MAX_IDLE_RECYCLERS) idle.push(this);
    this.#acquired = false;
  }

  /** Calls {@link releaseToPool}, for `using`. */
  [dispose](): void {
    this.releaseToPool();
  }
}

/** Returns an optional `recycler` argument, which may also be Java's `null`. */
export function checkRecycler(recycler: unknown): BufferRecycler | undefined {
  if (recycler == null || recycler instanceof BufferRecycler) return recycler ?? undefined;
  throw wrongType('recycler', 'a BufferRecycler', recycler);
}
