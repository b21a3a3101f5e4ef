import { abortable, ignore, onAbort, throwIfAborted } from '../abort.js';
import type { OutputStream } from '../output-stream.js';
import { isSink } from '../symbols.js';
import { notADestination, openDestination } from './destination.js';
import { checkPumpOptions, type PumpOptions } from './pump-options.js';

/** The next chunk, which the destination may keep, or `null` at the end. `stop` tells a live source to give up. */
type NextChunk = (stop: AbortSignal) => Uint8Array | null | Promise<Uint8Array | null>;

/** Whether `value` is a synchronous sink. It goes by a key, so that a source need not load the sinks' code. */
export function isOutputStream(value: unknown): value is OutputStream {
  return isSink in Object(value);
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

/** Writes chunks to a sink, and gives the count. If it refuses one, `putBack` gets the length of that. */
export function copyTo(
  sink: OutputStream,
  next: () => Uint8Array | null | undefined,
  putBack: (count: number) => void,
  { signal, onProgress }: PumpOptions,
  moved = 0,
): number {
  for (;;) {
    throwIfAborted(signal);
    const chunk = next();
    if (!chunk) return moved;
    const { length } = chunk;
    try {
      sink.write(chunk);
    } catch (error) {
      putBack(length);
      throw error;
    }
    moved += length;
    onProgress?.(moved);
  }
}

/** Sends chunks from memory: at once to an `OutputStream`, and through {@link pumpTo} to anything else. */
export function sendTo(
  destination: unknown,
  next: () => Uint8Array | null,
  options: PumpOptions | undefined,
  putBack: (count: number) => void = ignore,
): number | Promise<number> {
  if (!destination || typeof destination !== 'object') throw notADestination(destination);
  if (!isOutputStream(destination)) return pumpTo(destination, next, options);
  const settings = checkPumpOptions(options);
  const moved = copyTo(destination, next, putBack, settings);
  if (settings.close) destination.close();
  return moved;
}
