import { createHash } from 'node:crypto';
import { OutputStream, type ByteSource, type PumpOptions } from 'bytewell';

/** A sink of our own: one method gives it `write`, `readFrom` and `.writable`. */
class Sha256 extends OutputStream {
  readonly #hash = createHash('sha256');
  #size = 0;

  protected writeFrom(bytes: Uint8Array): void {
    this.#hash.update(bytes);
    this.#size += bytes.length;
  }

  summary(): string {
    return `${this.#size} bytes, SHA-256 ${this.#hash.digest('hex')}`;
  }
}

/** The size and the hash of a source, which this reads to its end. */
export async function summaryOf(source: ByteSource, options?: PumpOptions): Promise<string> {
  const sink = new Sha256();
  await sink.readFrom(source, options);
  return sink.summary();
}
