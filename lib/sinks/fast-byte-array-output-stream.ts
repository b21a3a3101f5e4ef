import { checkInteger } from '../core/checks.js';
import { chain } from '../core/symbols.js';
import { sinkSettings, type SinkOptions } from '../pool/sink-options.js';
import { MemorySink } from './memory-sink.js';

/**
 * Collects bytes in pooled segments, so that growing copies nothing. It takes no memory before the first write.
 *
 * @example
 * using sink = new FastByteArrayOutputStream({ maxSize: 10_000_000 });
 * await sink.readFrom(request);
 * await sink.writeTo(file.writable, { close: true });
 */
export class FastByteArrayOutputStream extends MemorySink {
  /** Takes the options, or the size of the first segment: 256 bytes by default. */
  constructor(options?: number | SinkOptions) {
    super(sinkSettings(options, 256, 1));
  }

  /** Moves the content into one segment of `capacity` bytes, which must be no less than `size()`. */
  resize(capacity: number): void {
    this[chain].resize(checkInteger('capacity', capacity, this.size()));
  }

  /** Empties the sink, returns its segments to the pool, and opens it again if it was closed. */
  override reset(): void {
    this.release();
  }

  /** Makes every write an `IOException` until {@link reset}. The content can still be read. */
  override close(): void {
    this[chain].close();
  }
}
