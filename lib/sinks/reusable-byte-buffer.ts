import { chain } from '../core/symbols.js';
import { sinkSettings, type SinkOptions } from '../pool/sink-options.js';
import { MemorySink } from './memory-sink.js';

/**
 * Collects one message after another in pooled segments. `reset()` keeps the first segment, so a message that fits it
 * takes no memory at all.
 *
 * @example
 * const buffer = new ReusableByteBuffer();
 * for (const event of events) {
 *   buffer.reset();
 *   buffer.writeString(JSON.stringify(event));
 *   socket.send(buffer.toByteArray());
 * }
 */
export class ReusableByteBuffer extends MemorySink {
  /** Takes the options, or the size of the first segment: 1024 bytes by default. */
  constructor(options?: number | SinkOptions) {
    super(sinkSettings(options, 1024, 1));
  }

  /** Makes every write an `IOException` until `reset()`. The content can still be read. */
  override close(): void {
    this[chain].close();
  }
}
