import { onAbort } from '../core/abort.js';
import { bytesOf, copyOf, type ByteInput, type Bytes } from '../core/bytes.js';
import { checkInteger, checkOptions, checkSignal, checkType, outOfRange } from '../core/checks.js';
import { createReadable } from '../core/streams/readable.js';
import { MAX_DELAY } from './patience.js';

/** The options of {@link I2C.poll}. */
export interface I2CPollOptions {
  /** The bytes to write before each read, such as a register's number. */
  command?: ByteInput | null | undefined;
  /** How many bytes to read each time. */
  length: number;
  /** The least time from the end of one transaction to the start of the next, in milliseconds; 0 by default. */
  interval?: number | undefined;
  /** Fails the stream with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/** Resolves once `performance.now()` has reached `time`, or `signal` is aborted. */
async function sleepUntil(time: number, signal: AbortSignal): Promise<void> {
  // A timer may fire a little early.
  while (!signal.aborted && performance.now() < time) {
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        stopWatching();
        resolve();
      };
      const timer = setTimeout(wake, Math.ceil(time - performance.now()));
      const stopWatching = onAbort(signal, wake);
    });
  }
}

/** A stream of the same `transfer`, again and again. Until it ends, `running` holds the way to fail it. */
export function poll(
  options: I2CPollOptions,
  transfer: (write: Bytes, read: number, signal: AbortSignal) => Promise<Bytes>,
  running: Set<AbortController>,
): ReadableStream<Bytes> {
  const { command, length, interval = 0, signal } = checkOptions(options);
  const write = copyOf(bytesOf('command', command ?? []));
  const read = checkInteger('length', length, 1);
  checkType('interval', interval, 'number');
  if (!(interval >= 0 && interval <= MAX_DELAY)) throw outOfRange('interval', `from 0 to ${MAX_DELAY}`, interval);
  const stopper = new AbortController();
  const stopWatching = onAbort(checkSignal(signal), (reason) => stopper.abort(reason));
  let due = 0;
  running.add(stopper);
  return createReadable({
    start: (fail) => onAbort(stopper.signal, fail),
    async next() {
      await sleepUntil(due, stopper.signal);
      const bytes = await transfer(write, read, stopper.signal);
      due = performance.now() + interval;
      return bytes;
    },
    cancel: (reason) => stopper.abort(reason),
    end() {
      stopWatching();
      running.delete(stopper);
    },
  });
}
