import type { ByteInput } from '../core/bytes.js';
import { mixIn } from '../core/mix-in.js';
import type { OutputStream } from '../core/output-stream.js';
import { overridesNothing } from '../core/overrides.js';
import { directChain, requireRoom, standIn } from '../core/symbols.js';
import { NO_WINDOW, type WriteWindow } from '../pool/write-window.js';
import { DataOutput } from './data-output.js';
import { FilterOutputStream } from './filter-output-stream.js';
import { MemorySink } from './memory-sink.js';

/** The typed writes of a {@link DataOutputStream}. */
export interface DataOutputStream extends DataOutput {}

/**
 * Writes Java's binary forms of numbers and strings to a synchronous sink. Numbers are big-endian, and each has a
 * little-endian twin. An integer may be given as signed or as unsigned.
 *
 * @example
 * const sink = new FastByteArrayOutputStream();
 * const output = new DataOutputStream(sink);
 * output.writeInt(7);
 * output.writeVarString('seven');
 */
export class DataOutputStream extends FilterOutputStream {
  // Hot fields: see docs/architecture.md.
  /** @internal */
  declare _direct: WriteWindow;
  /** @internal */
  declare _size: number;

  static {
    mixIn(this, DataOutput);
  }

  /** Writes to `out`, and holds nothing back. */
  constructor(out: OutputStream) {
    super(out);
    this._direct = NO_WINDOW;
    this._size = 0;
  }

  /** Counts `bytes` and passes them on. */
  protected override writeFrom(bytes: Uint8Array): void {
    const { length } = bytes;
    super.writeFrom(bytes);
    this._size += length;
  }

  /** Writes the low eight bits of `byte`. */
  override write(byte: number): void;
  /** Writes `bytes`, or `length` of them from `offset`. */
  override write(bytes: ByteInput, offset?: number, length?: number): void;
  override write(data: number | ByteInput, offset?: number, length?: number): void {
    const count = this._direct.put(data, offset, length);
    if (count > 0) this._size += count;
    else {
      const out = this.#plainOut();
      this._direct = (out instanceof MemorySink && out[directChain]()?.tail) || NO_WINDOW;
      super.write(data as ByteInput, offset, length);
    }
  }

  /** How many bytes have been written through this stream. */
  size(): number {
    return this._size;
  }

  /** @internal */
  override [requireRoom](count: number): void {
    this.#plainOut()?.[requireRoom](count);
  }

  /** The other sink, if it gets exactly what this one is given. */
  #plainOut(): OutputStream | undefined {
    return overridesNothing(this, DataOutputStream.prototype) ? this[standIn]() : undefined;
  }
}
