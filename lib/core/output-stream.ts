import { bytesToWrite, type ByteInput } from './bytes.js';
import { checkType, refuseAsBody } from './checks.js';
import { IOException } from './errors.js';
import { pumpFrom } from './streams/pump-from.js';
import type { PumpOptions } from './streams/pump-options.js';
import { StreamSlot } from './streams/slot.js';
import type { ByteSource } from './streams/source.js';
import { createByteWritable } from './streams/writable.js';
import { atStart, dispose, isSink, requireRoom } from './symbols.js';
import { resolveCharset } from './text/charset.js';
import { encodeText, withBom } from './text/encode.js';

/**
 * A synchronous sink of bytes. A subclass implements {@link writeFrom} and gets all the rest.
 *
 * @example
 * class Counter extends OutputStream {
 *   count = 0;
 *   protected writeFrom(bytes: Uint8Array): void {
 *     this.count += bytes.length;
 *   }
 * }
 */
export abstract class OutputStream {
  #writable: StreamSlot<WritableStream<ByteInput>> | undefined;
  #written = false;

  /** A sink that discards what it is given, and throws `IOException` once it is closed. */
  static nullOutputStream(): OutputStream {
    let closed = false;
    return new (class extends OutputStream {
      protected writeFrom(): void {
        if (closed) throw new IOException('The sink is closed; make a new one');
      }

      override close(): void {
        closed = true;
      }
    })();
  }

  /** Takes all of `bytes`, which may be empty. The writer may reuse them afterwards, so copy what must be kept. */
  protected abstract writeFrom(bytes: Uint8Array): void;

  /** Writes the low eight bits of `byte`. */
  write(byte: number): void;
  /** Writes `bytes`, or `length` of them from `offset`. */
  write(bytes: ByteInput, offset?: number, length?: number): void;
  write(data: number | ByteInput, offset?: number, length?: number): void {
    const bytes = bytesToWrite(data, offset, length);
    const some = bytes.length > 0;
    this.writeFrom(bytes);
    this.#written ||= some;
  }

  /**
   * Writes `text` in UTF-8, or in UTF-16, UTF-32, ISO-8859-1 or US-ASCII if `charset` names one. A character that has no
   * encoding, a lone surrogate included, is a `CharacterCodingException`, and nothing is written.
   */
  writeString(text: string, charset?: string): void {
    checkType('text', text, 'string');
    const resolved = resolveCharset(charset);
    this.write(encodeText(withBom(text, resolved, this[atStart]()), resolved));
  }

  /** Writes all of `source`, and resolves with the count. If it fails, it cancels the source and keeps what it took. */
  readFrom(source: ByteSource, options?: PumpOptions): Promise<number> {
    return pumpFrom(source, this, options);
  }

  /**
   * A stream of bytes into this sink. Closing it calls {@link close}, and aborting it keeps what was written. After
   * either, the property gives a new one.
   */
  get writable(): WritableStream<ByteInput> {
    return (this.#writable ??= new StreamSlot()).get((end) =>
      createByteWritable({ write: (bytes) => void this.write(bytes), close: () => this.close(), end }),
    );
  }

  /** Passes on whatever the sink holds back. */
  flush(): void {}

  /** Ends the output. */
  close(): void {}

  /** Calls {@link close}, for `using`. */
  [dispose](): void {
    this.close();
  }

  /** Throws, so that `fetch` cannot send this object as text. */
  [Symbol.toPrimitive](): never {
    return refuseAsBody();
  }

  /** @internal */
  get [isSink](): true {
    return true;
  }

  /** @internal */
  [requireRoom](count: number): void;
  /** @internal */
  [requireRoom](): void {}

  /** @internal */
  [atStart](): boolean {
    return !this.#written;
  }
}
