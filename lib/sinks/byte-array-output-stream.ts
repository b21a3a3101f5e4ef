import { sinkSettings, type SinkOptions } from '../pool/sink-options.js';
import { MemorySink } from './memory-sink.js';

/**
 * Collects bytes in one array, which doubles when it is full. `reset()` keeps the array, and `close()` does nothing.
 * Choose it when the content is wanted in one piece: `toByteArrayUnsafe()` never copies.
 *
 * @example
 * const sink = new ByteArrayOutputStream();
 * await sink.readFrom(response);
 * const text = sink.toString('windows-1252');
 */
export class ByteArrayOutputStream extends MemorySink {
  /** Takes the options, or the size of the first array: 32 bytes by default. */
  constructor(options?: number | SinkOptions) {
    const settings = sinkSettings(options, 32);
    settings.contiguous = true;
    super(settings);
  }
}
