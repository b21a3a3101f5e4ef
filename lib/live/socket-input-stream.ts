import { checkLimit, checkOptions } from '../core/checks.js';
import { noMarkSupport } from '../core/errors.js';
import type { ByteSource, ReadableLike } from '../core/streams/source.js';
import { LiveBuffer } from './live-buffer.js';
import { LiveInputStream } from './live-input-stream.js';
import { socketFeed } from './socket-feeds.js';
import type { ReadablePort, WebSocketLike } from './sockets.js';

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
  constructor(socket: WebSocketLike | OpeningSocket | ReadablePort | ByteSource, options?: SocketOptions) {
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
