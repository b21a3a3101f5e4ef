import { onAbort } from '../core/abort.js';
import type { Bytes } from '../core/bytes.js';
import type { OutputStream } from '../core/output-stream.js';
import { checkPumpOptions, type PumpOptions } from '../core/streams/pump-options.js';
import { copyTo, isOutputStream, pumpTo } from '../core/streams/pump-to.js';
import { CHUNK_SIZE } from '../core/streams/readable.js';
import type { LiveBuffer } from './live-buffer.js';

/** A sink is written in the step in which a chunk is taken, so that one which it refuses can be put back. */
async function fillSink(buffer: LiveBuffer, sink: OutputStream, options: PumpOptions): Promise<number> {
  const next = (): Bytes | null | undefined => buffer.takeSome(CHUNK_SIZE);
  let moved = 0;
  await buffer.until(() => {
    moved = copyTo(sink, next, (count) => buffer.pass(-count), options, moved);
    return buffer.ended || undefined;
  }, options.signal);
  if (options.close) sink.close();
  return moved;
}

/** Moves all that is left of `buffer` to a sink or a stream, in one turn, and gives the count. */
export async function transfer(buffer: LiveBuffer, destination: unknown, given?: PumpOptions): Promise<number> {
  const settings = checkPumpOptions(given);
  return buffer.queue.run(async () => {
    // close() must end the pump even while it waits for the destination.
    const stopper = new AbortController();
    const stopListening = onAbort(settings.signal, (reason) => stopper.abort(reason));
    const stopWatching = buffer.watch((reason) => buffer.closed && stopper.abort(reason));
    const options = { ...settings, signal: stopper.signal };
    try {
      if (isOutputStream(destination)) return await fillSink(buffer, destination, options);
      return await pumpTo(destination, (stop) => buffer.until(() => buffer.takeSome(CHUNK_SIZE), stop), options);
    } finally {
      stopListening();
      stopWatching();
    }
  }, settings.signal);
}
