import { checkLimit, checkOptions, hasMethod } from '../core/checks.js';
import { IOException, noMarkSupport } from '../core/errors.js';
import type { ByteSource, ReadableLike } from '../core/streams/source.js';
import { openFeed } from './feeds.js';
import { LiveBuffer, type Feed } from './live-buffer.js';
import { LiveInputStream } from './live-input-stream.js';
import { webSocketFeed, type WebSocketLike } from './web-socket-feed.js';

/** A socket whose stream comes once it has connected, as those of `WebSocketStream` and `TCPSocket` do. */
export interface OpeningSocket {
  /** Resolves when the connection is open. */
  readonly opened: Promise<{
    /** The bytes that arrive. */
    readonly readable: ReadableLike;
  }>;
}

/** The options of a `SocketInputStream`. */
export interface SocketOptions {
  /** How many milliseconds a read waits for a byte before `SocketTimeoutException`. 0, the default, is for ever. */
  timeout?: number | undefined;
  /** The most unread bytes from a `WebSocket`, which is closed if it sends more; 64 MiB by default. */
  maxBuffered?: number | undefined;
}

function socketFeed(socket: unknown, buffer: LiveBuffer, maxBuffered: number): Feed {
  const fail = (cause: unknown): void => {
    buffer.fail(new IOException(`The connection broke (${(cause as Error)?.message ?? 'see cause'})`, { cause }));
  };
  if (hasMethod<WebSocket>(socket, 'addEventListener') && 'binaryType' in socket) {
    return webSocketFeed(socket, buffer, fail, maxBuffered);
  }
  const opened = (socket as Partial<OpeningSocket> | undefined)?.opened;
  if (!hasMethod<OpeningSocket['opened']>(opened, 'then')) return openFeed(socket, buffer, fail);
  const feed = opened.then((connection) => openFeed(connection, buffer, fail)).catch(fail);
  return {
    request: async (signal) => (await feed)?.request(signal),
    cancel: async () => (await feed)?.cancel(),
    release: () => void feed.then((open) => open?.release?.()),
  };
}

/**
 * Reads the bytes of a connection, with a timeout that costs neither a byte nor the connection. A clean end is -1, and
 * a broken connection an `IOException`. For frames and lines, put a `BufferedInputStream` on top.
 *
 * @example
 * const input = new BufferedInputStream(new SocketInputStream(new WebSocket(url), { timeout: 5000 }));
 * const frame = await input.readFully(await input.readInt());
 */
export class SocketInputStream extends LiveInputStream {
  /** Reads a `WebSocket`, which may still be connecting, a Node socket, or anything with `.readable` or `.opened`. */
  constructor(socket: WebSocketLike | OpeningSocket | ByteSource, options?: SocketOptions) {
    const { timeout, maxBuffered } = checkOptions(options);
    const limit = checkLimit('maxBuffered', maxBuffered, 64 << 20);
    super(new LiveBuffer((buffer) => socketFeed(socket, buffer, limit), checkLimit('timeout', timeout, 0)));
  }

  /** Always false. */
  markSupported(): boolean {
    return false;
  }

  /** Does nothing. */
  mark(readLimit?: number): void;
  mark(): void {}

  /** Throws `IOException`. */
  reset(): void {
    throw noMarkSupport();
  }
}
