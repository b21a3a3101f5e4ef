import { wrongType } from '../core/checks.js';
import { OutputStream } from '../core/output-stream.js';
import { isOutputStream } from '../core/streams/pump-to.js';
import { atStart, standIn } from '../core/symbols.js';

/** A sink in front of another, to which it passes its writes, `flush()` and `close()`. */
export abstract class FilterOutputStream extends OutputStream {
  readonly #out: OutputStream;

  constructor(out: OutputStream) {
    super();
    if (!isOutputStream(out)) throw wrongType('out', 'an OutputStream', out);
    this.#out = out;
  }

  protected writeFrom(bytes: Uint8Array): void {
    this.#out.write(bytes);
  }

  /** Flushes the other sink. */
  override flush(): void {
    this.#out.flush();
  }

  /** Flushes the other sink, and closes it even if that fails. */
  override close(): void {
    try {
      this.flush();
    } finally {
      this.#out.close();
    }
  }

  /** @internal */
  [standIn](): OutputStream {
    return this.#out;
  }

  /** @internal */
  override [atStart](): boolean {
    return this.#out[atStart]();
  }
}
