import { hasMethod, wrongType } from '../checks.js';

/** A writable stream of any implementation: the runtime's, web-streams-polyfill's or happy-dom's. */
export interface WritableLike {
  /** Locks the stream to a writer. */
  getWriter(): unknown;
}

/** A stream that bytes can be written to, or an object that has one, such as a serial port. */
export type ByteDestination =
  | WritableLike
  | {
      /** The stream to write to. */
      readonly writable: WritableLike;
    };

/** Locks `destination` for writing. */
export function openDestination(destination: unknown): WritableStreamDefaultWriter<Uint8Array> {
  for (const stream of [destination, (destination as { writable?: unknown } | undefined)?.writable]) {
    if (!hasMethod<WritableStream<Uint8Array>>(stream, 'getWriter')) continue;
    if (stream.locked) throw new TypeError('The destination stream is locked; release its writer first');
    return stream.getWriter();
  }
  throw notADestination(destination);
}

/** The error for what is neither a sink nor a stream. */
export function notADestination(value: unknown): TypeError {
  return wrongType('destination', 'an OutputStream or a WritableStream (for a Node stream, use Writable.toWeb)', value);
}
