import { ignore } from '../../core/abort.js';
import { hasMethod } from '../../core/checks.js';
import { destroyNodeStream, type NodeStream } from '../../core/streams/node-stream.js';
import { closedEarly, EventWait, type Outlet } from './outlet.js';

interface NodeWritable extends NodeStream {
  readonly writableEnded?: boolean;
  readonly writableFinished?: boolean;
  write(chunk: Uint8Array, callback?: (error?: unknown) => void): boolean;
  end(): unknown;
  /** Of a request or a response. */
  readonly socket?: { readonly destroyed: boolean } | null;
  /** A response has the first, and behind compression middleware the second. */
  readonly writeHead?: unknown;
  flush?(): void;
}

export function isNodeWritable(value: unknown): value is NodeWritable {
  return (['write', 'end', 'on'] as const).every((name) => hasMethod<NodeWritable>(value, name));
}

/** Writes to a socket, a file, a request, a response or any other writable stream of Node's. */
export function nodeOutlet(stream: NodeWritable): Outlet {
  const wait = new EventWait();
  let closed = stream.destroyed;
  let finished = Boolean(stream.writableEnded && stream.writableFinished);
  let taken = true;
  if (stream.errored) wait.fail(stream.errored);

  const onTaken = (error?: unknown): void => {
    // A socket reports a write that its destruction cut short as done.
    if (error || stream.destroyed || stream.socket?.destroyed)
      return wait.fail(error ?? stream.errored ?? closedEarly());
    taken = true;
    wait.wake();
  };
  const onClose = (error?: unknown): void => {
    closed = true;
    // That of a serial port tells why, and that of a socket only whether.
    if (error && typeof error === 'object') wait.fail(error);
    wait.wake();
  };
  const onFinish = (): void => {
    finished = true;
    wait.wake();
  };
  // Compression middleware puts a `write` of its own in place, which never calls back.
  const callsBack = stream.write.length > 2;
  const listeners = Object.entries({
    error: wait.fail,
    close: onClose,
    finish: onFinish,
    ...(callsBack ? {} : { drain: onTaken }),
  });
  for (const [event, listener] of listeners) stream.on(event, listener);

  return {
    async send(chunk) {
      wait.check();
      if (chunk.length === 0) return;
      // Writing would destroy a socket whose input is still being read.
      if (closed || stream.writableEnded) throw closedEarly();
      taken = false;
      if (callsBack) stream.write(chunk, onTaken);
      else {
        taken = stream.write(chunk);
        if (stream.writeHead) stream.flush?.();
      }
      await wait.until(() => taken || closed);
      if (!taken) throw closedEarly();
    },
    async close() {
      // An error may follow the end, and must not find the stream without a listener.
      stream.on('error', ignore);
      if (!closed) stream.end();
      await wait.until(() => finished || closed);
    },
    abort: () => destroyNodeStream(stream),
    release: () => listeners.forEach(([event, listener]) => stream.off(event, listener)),
  };
}
