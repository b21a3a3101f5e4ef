import { ignore } from '../core/abort.js';
import type { Bytes } from '../core/bytes.js';
import { endOfInput, type IOException } from '../core/errors.js';
import { CHUNK_SIZE, createByteReadable } from '../core/streams/readable.js';
import type { Attempt, LiveBuffer } from './live-buffer.js';

/** How a stream gets its bytes out of a buffer. */
interface Tap {
  /** Repeats an attempt, in the stream's turn, until it has a result. */
  run(attempt: Attempt<true>): unknown;
  /** Gives `deliver` up to `wanted` bytes or the end, and tells whether it has. */
  serve(wanted: number, deliver: (chunk: Bytes | null) => void): boolean;
  /** Whether the stream fails at once when the buffer is closed, and not at its next read. */
  holdsTurn?: true;
  end(): void;
  cancel(): void | Promise<void>;
}

function streamOf(buffer: LiveBuffer, tap: Tap): ReadableStream<Bytes> {
  let open = true;
  let stopWatching = ignore;
  const stream: ReadableStream<Bytes> = createByteReadable({
    start(fail) {
      const watcher = (reason: IOException): void => void ((tap.holdsTurn || !buffer.closed) && fail(reason));
      stopWatching = buffer.watch(watcher);
    },
    async next(wanted = CHUNK_SIZE, deliver) {
      // A reader that leaves, straight after its read or while this waits, leaves the bytes for the next read.
      await Promise.resolve();
      await tap.run(() => !open || !stream.locked || tap.serve(wanted, deliver) || undefined);
    },
    end() {
      open = false;
      stopWatching();
      tap.end();
      buffer.wake();
    },
    cancel: () => tap.cancel(),
  });
  return stream;
}

/** The stream of all that is unread in `buffer`. Each of its reads takes a turn among the others. */
export function streamOfRest(buffer: LiveBuffer, end: () => void, cancel: () => Promise<void>): ReadableStream<Bytes> {
  const serve: Tap['serve'] = (wanted, deliver) => {
    const chunk = buffer.takeSome(wanted);
    if (chunk !== undefined) deliver(chunk);
    return chunk !== undefined;
  };
  return streamOf(buffer, { run: (attempt) => buffer.read(attempt), serve, end, cancel });
}

/** The stream of the next `length` bytes of `buffer`. It takes one turn, and keeps that until it has ended. */
export function streamOfNext(buffer: LiveBuffer, length: number): ReadableStream<Bytes> {
  let left = length;
  let cancelled = false;
  let begin = ignore;
  let end = ignore;
  const begun = new Promise<void>((resolve) => (begin = resolve));
  const ended = new Promise<void>((resolve) => (end = resolve));
  void buffer.queue.run(async () => {
    begin();
    if (left > 0 && !buffer.closed) await ended;
    if (!cancelled) return;
    buffer.skipAhead(left);
    // The peer may be waiting for room to send the rest. After a timeout, the next read goes on dropping it.
    await buffer.until(() => !buffer.behind || undefined).catch(ignore);
  });
  const serve: Tap['serve'] = (wanted, deliver) => {
    if (left > 0) {
      const chunk = buffer.takeSome(Math.min(wanted, left));
      if (chunk === undefined) return false;
      if (chunk === null) throw endOfInput(length, length - left);
      left -= chunk.length;
      deliver(chunk);
    }
    // Ending with the last byte frees later reads, even if nobody asks for more.
    if (left === 0) deliver(null);
    return true;
  };
  return streamOf(buffer, {
    run: (attempt) => (length > 0 ? begun.then(() => buffer.until(attempt)) : attempt()),
    serve,
    holdsTurn: true,
    end,
    cancel: () => void (cancelled = true),
  });
}
