import { onAbort } from '../core/abort.js';
import { bytesOf, copyOf, type ByteInput, type Bytes } from '../core/bytes.js';
import { checkInteger, checkOptions, checkSignal, checkType, outOfRange } from '../core/checks.js';
import { createReadable } from '../core/streams/readable.js';
import { I2CException } from './i2c-exception.js';
import { MAX_DELAY } from './patience.js';

/** The options of {@link I2C.poll}. */
export interface I2CPollOptions {
  /** The bytes to write before each read, such as a register's number. */
  command?: ByteInput | null | undefined;
  /** How many bytes to read each time. */
  length: number;
  /** The least time from the end of one transaction to the start of the next, in milliseconds; 0 by default. */
  interval?: number | undefined;
  /** Takes each failed transaction, after which the stream goes on: unless this throws, or the adapter is gone or cannot make it. */
  onError?: ((error: I2CException) => unknown) | undefined;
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
  const { command, length, interval = 0, onError, signal } = checkOptions(options);
  const write = copyOf(bytesOf('command', command ?? []));
  const read = checkInteger('length', length, 1);
  checkType('interval', interval, 'number');
  if (!(interval >= 0 && interval <= MAX_DELAY)) throw outOfRange('interval', `from 0 to ${MAX_DELAY}`, interval);
  if (onError !== undefined) checkType('onError', onError, 'function');
  const stopper = new AbortController();
  const stopWatching = onAbort(checkSignal(signal), (reason) => stopper.abort(reason));
  let due = 0;
  running.add(stopper);
  return createReadable({
    start: (fail) => onAbort(stopper.signal, fail),
    async next() {
      for (;;) {
        await sleepUntil(due, stopper.signal);
        try {
          const bytes = await transfer(write, read, stopper.signal);
          due = performance.now() + interval;
          return bytes;
        } catch (error) {
          const passing = error instanceof I2CException && !['disconnected', 'unsupported'].includes(error.kind);
          if (!onError || !passing || stopper.signal.aborted) throw error;
          await onError(error);
          // A failure that never reaches the device would otherwise starve timers and aborts.
          due = performance.now() + (interval || 1);
        }
      }
    },
    cancel: (reason) => stopper.abort(reason),
    end() {
      stopWatching();
      running.delete(stopper);
    },
  });
}
