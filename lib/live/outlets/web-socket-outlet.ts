import { watchWebSocket } from '../sockets.js';
import { closedEarly, EventWait, type Outlet } from './outlet.js';

const CONNECTING = 0;
const OPEN = 1;
const CLOSED = 3;

/** A WebSocket takes any amount, so it counts as wanting more while it holds no more than this. */
const HIGH_WATER_MARK = 256 << 10;

/** A browser may close only with 1000, or with a code from those that are left to applications. */
const NORMAL = 1000;
const ABORTED = 4000;

/** Sends each chunk as one binary message. */
export function webSocketOutlet(socket: WebSocket): Outlet {
  const wait = new EventWait();
  let closed = socket.readyState === CLOSED;
  const onClose = (): void => {
    closed = true;
    wait.wake();
  };
  socket.addEventListener('open', wait.wake);
  watchWebSocket(socket, onClose, wait.fail);
  const drained = (): boolean => {
    // workerd's sockets do not tell how much they hold.
    if ((socket.bufferedAmount ?? 0) <= HIGH_WATER_MARK) return true;
    if (closed) throw closedEarly();
    // No event tells of it.
    setTimeout(wait.wake, 1);
    return false;
  };
  return {
    async send(chunk) {
      if (socket.readyState === CONNECTING) await wait.until(() => socket.readyState !== CONNECTING);
      wait.check();
      if (chunk.length === 0) return;
      // It would drop the message in silence.
      if (socket.readyState !== OPEN) throw closedEarly();
      socket.send(chunk);
      await wait.until(drained);
    },
    async close() {
      socket.close(NORMAL);
      await wait.until(() => closed);
    },
    abort: () => socket.close(ABORTED),
    release: () => socket.removeEventListener('open', wait.wake),
  };
}
