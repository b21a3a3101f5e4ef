import { ignore } from '../core/abort.js';
import { hasMethod } from '../core/checks.js';
import { IOException, limitExceeded } from '../core/errors.js';
import { openSource, type ReadableLike } from '../core/streams/source.js';
import { chunkBytes } from '../core/streams/writable.js';
import { openFeed, readerFeed, type Fail } from './feeds.js';
import { feedInto, type Feed, type LiveBuffer } from './live-buffer.js';
import { connectionBroke, isWebSocket, openedOf, watchWebSocket, type ReadablePort } from './sockets.js';

/** The errors after which Web Serial offers a new stream. */
const LINE_ERROR = /^(Framing|Parity|Break|BufferOverrun|Unknown)Error$/;

function messageBytes(data: unknown): Uint8Array {
  return typeof data === 'string' ? new TextEncoder().encode(data) : chunkBytes(data);
}

/** Puts the messages of `socket` into `buffer` as they come, since a WebSocket cannot be made to wait. */
function webSocketFeed(socket: WebSocket, buffer: LiveBuffer, fail: Fail, maxBuffered: number): Feed {
  socket.binaryType = 'arraybuffer';
  socket.addEventListener('message', ({ data }) => {
    if (buffer.closed) return;
    try {
      const chunk = messageBytes(data);
      const size = buffer.arrived + chunk.length;
      if (size > maxBuffered) throw limitExceeded('maxBuffered', maxBuffered, size);
      buffer.push(chunk);
    } catch (error) {
      buffer.fail(error);
      socket.close();
    }
  });
  watchWebSocket(socket, () => buffer.end(), fail);
  // How it ended, and what it said before that, can no longer be known.
  if (socket.readyState === 3) fail(new IOException('The WebSocket was closed already'));
  return { request: ignore, cancel: () => socket.close() };
}

function openingFeed(opened: Promise<unknown>, buffer: LiveBuffer, fail: Fail): Feed {
  const feed = opened.then((connection) => readerFeed(openSource(connection), buffer, fail, messageBytes)).catch(fail);
  return {
    request: async (signal) => (await feed)?.request(signal),
    cancel: async () => (await feed)?.cancel(),
    release: () => void feed.then((open) => open?.release?.()),
  };
}

/** Reads `port.readable`, and the one that takes its place after a line error. */
function portFeed(port: ReadablePort, buffer: LiveBuffer, fail: Fail): Feed {
  const connect = (): Feed => {
    const stream = port.readable;
    const reader = openSource(stream);
    let replaced = false;
    const recover = (error: unknown): boolean => {
      if (replaced || buffer.closed || !LINE_ERROR.test((error as Error)?.name)) return replaced;
      const next = port.readable;
      if (!next || next === stream) return false;
      reader.releaseLock();
      // The next read connects, so that a line which fails again and again cannot keep the thread.
      feed = undefined;
      buffer.interrupt(connectionBroke(error));
      return (replaced = true);
    };
    reader.closed?.catch(recover);
    return readerFeed(reader, buffer, (error) => recover(error) || fail(error));
  };
  let feed: Feed | undefined = connect();
  return {
    request(signal) {
      if (!feed && !port.readable) return fail(new IOException('The port is closed or gone'));
      return (feed ??= connect()).request(signal);
    },
    cancel: () => feed?.cancel(),
    release: () => feed?.release?.(),
  };
}

/** Connects any socket to `buffer`. Its failure becomes the `cause` of an `IOException`. */
export function socketFeed(socket: unknown, buffer: LiveBuffer, maxBuffered: number): Feed {
  const fail = (cause: unknown): void => buffer.fail(connectionBroke(cause));
  if (isWebSocket(socket)) return webSocketFeed(socket, buffer, fail, maxBuffered);
  const opened = openedOf(socket);
  if (opened) return openingFeed(opened, buffer, fail);
  if (feedInto in Object(socket)) return openFeed(socket, buffer, fail);
  const readable = (socket as Partial<ReadablePort> | undefined)?.readable;
  if (readable === null) throw new TypeError('The port is not open; await port.open() first');
  return hasMethod<ReadableLike>(readable, 'getReader')
    ? portFeed(socket as ReadablePort, buffer, fail)
    : openFeed(socket, buffer, fail);
}
