// What the reading and the writing side know of sockets.
import { hasMethod } from '../core/checks.js';
import { IOException } from '../core/errors.js';
import type { ReadableLike } from '../core/streams/source.js';

/** A WebSocket of any implementation: the runtime's, or that of the `ws` package. */
export interface WebSocketLike {
  /** Set to `arraybuffer`, so that messages can be read in order. */
  binaryType: string;
  /** 3 once it is closed. */
  readonly readyState: number;
  /** Listens for `message`, `error` and `close`. */
  addEventListener(type: never, listener: never): void;
  /** Closes the connection. */
  close(): void;
}

/** A serial port of Web Serial, which must be open. */
export interface ReadablePort {
  /** The bytes that arrive; `null` while the port is closed. */
  readonly readable: ReadableLike | null;
}

/** Normal closure, going away, and no code given. */
const CLEAN_CODES = [1000, 1001, 1005];

/** The error for a connection that has failed with `cause`. */
export function connectionBroke(cause: unknown): IOException {
  return new IOException(`The connection broke (${(cause as Error)?.message ?? 'see cause'})`, { cause });
}

export function isWebSocket(value: unknown): value is WebSocket {
  return hasMethod<WebSocket>(value, 'addEventListener') && 'binaryType' in value;
}

/** Calls `end` when `socket` closes cleanly, and `fail` when it breaks. */
export function watchWebSocket(socket: WebSocket, end: () => void, fail: (error: unknown) => void): void {
  socket.addEventListener('error', (event) => fail((event as ErrorEvent).error ?? event));
  socket.addEventListener('close', ({ code, reason }) => {
    if (CLEAN_CODES.includes(code)) end();
    else fail(new IOException(`WebSocket close code ${code} ${reason}`.trim()));
  });
}

/** The promise of the streams of a `WebSocketStream`, a `TCPSocket` or their like. */
export function openedOf(socket: unknown): Promise<unknown> | undefined {
  const opened = (socket as { opened?: unknown } | undefined)?.opened;
  return hasMethod<Promise<unknown>>(opened, 'then') ? opened : undefined;
}
