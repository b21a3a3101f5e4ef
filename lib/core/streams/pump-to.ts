import { abortable, ignore, onAbort, throwIfAborted } from '../abort.js';
import { hasMethod } from '../checks.js';
import type { OutputStream } from '../output-stream.js';
import { storage } from '../symbols.js';
import { notADestination, openDestination } from './destination.js';
import { checkPumpOptions, type PumpOptions } from './pump-options.js';

/** The next chunk, which the destination may keep, or `null` at the end. `stop` tells a live source to give up. */
type NextChunk = (stop: AbortSignal) => Uint8Array | null | Promise<Uint8Array | null>;

/** Whether `value` is a synchronous sink. It goes by a key, so that a source need not load the sinks' code. */
export function isOutputStream(value: unknown): value is OutputStream {
  return hasMethod<OutputStream>(value, storage);
}

/** Sends chunks to a stream, asking for each once the one before has been written, and gives the count. */
export async function pumpTo(destination: unknown, next: NextChunk, options?: PumpOptions): Promise<number> {
  const { signal, onProgress, close } = checkPumpOptions(options);
  const writer = openDestination(destination);
  const stopper = new AbortController();
  const stop = (reason: unknown): void => stopper.abort(reason);
  const stopWatching = onAbort(signal, stop);
  writer.closed.then(() => stop(new TypeError('The destination stream is closed; pass an open one')), stop);
  let moved = 0;
  try {
    // A destination that has failed or closed already must not cost the source a chunk.
    if (!writer.desiredSize) await (writer.desiredSize === null ? abortable(writer.closed, signal) : undefined);
    for (;;) {
      throwIfAborted(stopper.signal);
      const chunk = await next(stopper.signal);
      if (!chunk) break;
      // Counted first, since the destination may detach the chunk.
      moved += chunk.length;
      await abortable(writer.write(chunk), signal);
      onProgress?.(moved);
    }
    if (close) await abortable(writer.close(), signal);
    return moved;
  } catch (error) {
    if (close) writer.abort(error).catch(ignore);
    throw error;
  } finally {
    stopWatching();
    writer.releaseLock();
  }
}

/** Sends chunks from memory: at once to an `OutputStream`, and through {@link pumpTo} to anything else. */
export function sendTo(
  destination: unknown,
  next: () => Uint8Array | null,
  options?: PumpOptions,
): number | Promise<number> {
  if (!destination || typeof destination !== 'object') throw notADestination(destination);
  if (!isOutputStream(destination)) return pumpTo(destination, next, options);
  const { signal, onProgress, close } = checkPumpOptions(options);
  let moved = 0;
  for (;;) {
    throwIfAborted(signal);
    const chunk = next();
    if (!chunk) break;
    moved += chunk.length;
    destination.write(chunk);
    onProgress?.(moved);
  }
  if (close) destination.close();
  return moved;
}
