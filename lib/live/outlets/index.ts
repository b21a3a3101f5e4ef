import { hasMethod, wrongType } from '../../core/checks.js';
import type { WritableLike } from '../../core/streams/destination.js';
import { isWebSocket, openedOf, type WebSocketLike } from '../sockets.js';
import { isNodeWritable, nodeOutlet } from './node-outlet.js';
import type { Outlet } from './outlet.js';
import { openingOutlet, streamOutlet } from './stream-outlet.js';
import { webSocketOutlet } from './web-socket-outlet.js';

/** Whatever a `BufferedOutputStream` can write to. */
export type LiveDestination =
  | WritableLike
  | WebSocketLike
  | {
      /** The stream to write to. That of a serial port is `null` until the port is open. */
      readonly writable: WritableLike | null;
    }
  | {
      /** Resolves when the connection is open. */
      readonly opened: Promise<{
        /** The stream to write to. */
        readonly writable: WritableLike;
      }>;
    }
  | {
      /** Takes a chunk, as a Node stream does. */
      write(chunk: Uint8Array): unknown;
      /** Ends the output. */
      end(): unknown;
    };

/** Takes hold of any destination, and sends nothing yet. */
export function openOutlet(destination: unknown): Outlet {
  if (isWebSocket(destination)) return webSocketOutlet(destination);
  if (isNodeWritable(destination)) return nodeOutlet(destination);
  const { writable, closed } = Object(destination) as { writable?: unknown; closed?: Promise<unknown> };
  const opened = openedOf(destination);
  if (opened) return openingOutlet(opened, closed);
  if (writable === null) throw new TypeError('The port is not open; await port.open() first');
  if ([destination, writable].some((stream) => hasMethod<WritableLike>(stream, 'getWriter'))) {
    return streamOutlet(destination);
  }
  throw wrongType('destination', 'a WritableStream, a WebSocket, a Node stream or a port', destination);
}
