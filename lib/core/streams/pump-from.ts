import { ignore, onAbort, throwIfAborted } from '../abort.js';
import { checkPumpOptions, type PumpOptions } from './pump-options.js';
import { openSource } from './source.js';
import { chunkBytes } from './writable.js';

/** Where a pump puts what it reads. `write` copies the bytes before it returns. */
interface Collector {
  write(bytes: Uint8Array): void;
  close(): void;
}

/** Moves all of `source` into `collector` and gives the count. On any failure it cancels the source. */
export async function pumpFrom(source: unknown, collector: Collector, options?: PumpOptions): Promise<number> {
  const { signal, onProgress, close } = checkPumpOptions(options);
  const reader = openSource(source);
  const cancel = (reason: unknown): void => void reader.cancel(reason).catch(ignore);
  // Cancelling ends a pending read. Racing the read against the signal would delay the copy of a borrowed chunk.
  const stopWatching = onAbort(signal, cancel);
  let moved = 0;
  try {
    for (;;) {
      throwIfAborted(signal);
      const { done, value } = await reader.read();
      throwIfAborted(signal);
      if (done) break;
      const bytes = chunkBytes(value);
      collector.write(bytes);
      moved += bytes.length;
      if (bytes.length > 0) onProgress?.(moved);
    }
  } catch (error) {
    if (!signal?.aborted) cancel(error);
    throw error;
  } finally {
    stopWatching();
    reader.releaseLock();
  }
  if (close) collector.close();
  return moved;
}
