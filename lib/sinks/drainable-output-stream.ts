import { copyOf, type Bytes } from '../core/bytes.js';
import type { OutputStream } from '../core/output-stream.js';
import { overridesNothing } from '../core/overrides.js';
import { dispose, requireRoom, standIn } from '../core/symbols.js';
import { SegmentChain } from '../pool/segment-chain.js';
import { sinkSettings, type SinkOptions } from '../pool/sink-options.js';
import { FilterOutputStream } from './filter-output-stream.js';

/**
 * Forwards each write to another sink and keeps a copy. A write that either of them refuses reaches neither.
 *
 * @example
 * const logged = new DrainableOutputStream(out);
 * logged.writeString('HELO\r\n');
 * console.log(logged.toByteArray());
 */
export class DrainableOutputStream extends FilterOutputStream {
  readonly #copy: SegmentChain;

  /** Forwards to `out`. The options are those of the copy. */
  constructor(out: OutputStream, options?: SinkOptions) {
    super(out);
    this.#copy = new SegmentChain(sinkSettings(options, 256));
  }

  /** Passes `bytes` on, and then adds them to the copy. */
  protected override writeFrom(bytes: Uint8Array): void {
    this.#copy.requireRoom(bytes.length);
    // The other sink may be the caller's own, and do what it likes with the array.
    super.writeFrom(copyOf(bytes));
    this.#copy.append(bytes);
  }

  /** A copy of all that was forwarded. */
  toByteArray(): Bytes {
    return this.#copy.copy();
  }

  /** Closes the other sink and returns the copy's memory to the pool, for `using`. */
  override [dispose](): void {
    this.#copy.release();
    this.close();
  }

  /** @internal */
  override [requireRoom](count: number): void {
    if (!overridesNothing(this, DrainableOutputStream.prototype)) return;
    this.#copy.requireRoom(count);
    this[standIn]()[requireRoom](count);
  }
}
