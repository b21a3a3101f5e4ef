import { ignore } from '../abort.js';
import { hasMethod } from '../checks.js';
import { IOException } from '../errors.js';
import type { ChunkReader, ChunkResult } from './chunk-reader.js';

/** What Node's streams of both directions have. */
export interface NodeStream {
  readonly destroyed: boolean;
  readonly errored?: unknown;
  on(event: string, listener: (error?: unknown) => void): unknown;
  once(event: string, listener: () => void): unknown;
  off(event: string, listener: (error?: unknown) => void): unknown;
  destroy(): unknown;
  /** A port of npm's serialport has these three. It stays open when it is destroyed, and undestroyed when it closes. */
  readonly isOpen?: boolean;
  readonly opening?: boolean;
  close?(callback: () => void): void;
}

interface Http2State {
  readonly rstCode?: number;
  readonly aborted?: boolean;
  readonly respond?: unknown;
}

interface NodeReadable extends NodeStream, Http2State {
  readonly readableEnded: boolean;
  readonly readableDidRead: boolean;
  readonly readableLength: number;
  /** Of a request that a server has received. */
  readonly method?: unknown;
  readonly stream?: Http2State;
  read(): unknown;
  resume(): unknown;
}

/** Streams that were released before their end, which Node may go on to report. */
const handedOn = new WeakSet<object>();

/** Whether `value` is a readable stream of Node's. */
export function isNodeReadable(value: unknown): value is NodeReadable {
  return hasMethod<NodeReadable>(value, 'read') && 'readableEnded' in value;
}

/** Ends both directions of `stream` at once. */
export function destroyNodeStream(stream: NodeStream): void {
  const closePort = (): void => stream.close?.(ignore);
  // An error that is on its way must not find the stream without a listener.
  stream.on('error', ignore);
  if (stream.isOpen) closePort();
  else if (stream.opening) stream.once('open', closePort);
  else if (stream.isOpen === undefined) stream.destroy();
}

/** Node ends an HTTP/2 stream that was reset as if it were whole. */
function wasCutOff(stream: NodeReadable): boolean {
  const { rstCode, respond, aborted } = stream.stream ?? stream;
  return Boolean(rstCode || (respond && aborted));
}

/**
 * Holds a Node stream from now on, so that Node throws none of its bytes away. Its async iterator would not do: that
 * destroys a half-open socket at the end, and cannot take a read back.
 */
export function nodeReader(stream: NodeReadable): ChunkReader {
  if (stream.readableEnded && stream.readableDidRead && !handedOn.has(stream)) {
    throw new TypeError('The stream has been read to its end already; pass an unread one');
  }
  let failure: unknown;
  let finished = false;
  let retry = ignore;

  const poll = (): ChunkResult | undefined => {
    const value = finished ? null : stream.read();
    if (value !== null) return { value };
    if (finished || (stream.readableEnded && !wasCutOff(stream))) return { done: (finished = true) };
    failure ??= stream.errored;
    if (failure || stream.destroyed || stream.readableEnded)
      throw (failure as Error) ?? new IOException('The stream was closed or cut off before its end');
  };
  const pull: NonNullable<ChunkReader['pull']> = (receive, fail) => {
    retry = () => pull(receive, fail);
    try {
      const result = poll();
      if (!result) return;
      retry = ignore;
      receive(result);
    } catch (error) {
      retry = ignore;
      fail(error);
    }
  };
  const notify = (error?: unknown): void => {
    failure ??= error;
    retry();
  };
  const listeners = Object.entries({
    readable: notify,
    end: notify,
    error: notify,
    close: (cause?: unknown) =>
      notify(stream.isOpen === false ? new IOException('The port was unplugged or closed', { cause }) : undefined),
  });
  const releaseLock = (): void => {
    for (const [event, listener] of listeners.splice(0)) stream.off(event, listener);
    retry = ignore;
    if (finished || failure) {
      handedOn.delete(stream);
      stream.on('error', ignore);
    } else handedOn.add(stream);
  };
  for (const [event, listener] of listeners) stream.on(event, listener);

  return {
    pull,
    read: () => new Promise(pull),
    available: () => stream.readableLength,
    async cancel() {
      finished = true;
      retry();
      releaseLock();
      // Destroying a request would take the connection from its response, so the rest of it is thrown away.
      if (typeof stream.method === 'string') stream.resume();
      else destroyNodeStream(stream);
    },
    releaseLock,
  };
}
