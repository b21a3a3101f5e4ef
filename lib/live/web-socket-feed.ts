import { ignore } from '../core/abort.js';
import { IOException, limitExceeded } from '../core/errors.js';
import { chunkBytes } from '../core/streams/writable.js';
import type { Fail } from './feeds.js';
import type { Feed, LiveBuffer } from './live-buffer.js';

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

const CLOSED = 3;

/** Normal closure, going away, and no code given. */
const CLEAN_CODES = [1000, 1001, 1005];

/** Puts the messages of `socket` into `buffer` as they come, since a WebSocket cannot be made to wait. */
export function webSocketFeed(socket: WebSocket, buffer: LiveBuffer, fail: Fail, maxBuffered: number): Feed {
  socket.binaryType = 'arraybuffer';
  socket.addEventListener('message', ({ data }) => {
    if (buffer.closed) return;
    try {
      const chunk = typeof data === 'string' ? new TextEncoder().encode(data) : chunkBytes(data);
      const size = buffer.available + chunk.length;
      if (size > maxBuffered) throw limitExceeded('maxBuffered', maxBuffered, size);
      buffer.push(chunk);
    } catch (error) {
      buffer.fail(error);
      socket.close();
    }
  });
  socket.addEventListener('error', (event) => fail((event as ErrorEvent).error ?? event));
  socket.addEventListener('close', ({ code, reason }) => {
    if (CLEAN_CODES.includes(code)) buffer.end();
    else fail(new IOException(`WebSocket close code ${code} ${reason}`.trim()));
  });
  // How it ended, and what it said before that, can no longer be known.
  if (socket.readyState === CLOSED) fail(new IOException('The WebSocket was closed already'));
  return { request: ignore, cancel: () => socket.close() };
}
