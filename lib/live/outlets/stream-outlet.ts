import { ignore } from '../../core/abort.js';
import { openDestination } from '../../core/streams/destination.js';
import type { Outlet } from './outlet.js';

/** Locks a `WritableStream`, or the `.writable` of an object. */
export function streamOutlet(destination: unknown): Outlet {
  const writer = openDestination(destination);
  return {
    async send(chunk) {
      // Once the only write has finished, the queue is empty. `ready` would never resolve with a highWaterMark of 0.
      if (chunk.length > 0) await writer.write(chunk);
      else if (writer.desiredSize === null) await writer.closed;
    },
    close: () => (writer.desiredSize === null ? writer.closed : writer.close()),
    abort: (reason) => void writer.abort(reason).catch(ignore),
    release: () => writer.releaseLock(),
  };
}

/** The outlet of a socket that is still connecting. `closed` resolves when that has closed cleanly. */
export function openingOutlet(opened: Promise<unknown>, closed: Promise<unknown> | undefined): Outlet {
  const outlet = opened.then(streamOutlet);
  outlet.catch(ignore);
  // A WebSocketStream fails its `writable` as soon as the peer starts to close.
  const unlessClosed = async (error: unknown): Promise<void> => {
    if (!closed || (error as Error | undefined)?.name !== 'InvalidStateError') throw error;
    await closed;
  };
  return {
    async send(chunk) {
      const sending = (await outlet).send(chunk);
      return chunk.length > 0 ? sending : sending.catch(unlessClosed);
    },
    close: async () => (await outlet).close().catch(unlessClosed),
    abort: (reason) => void outlet.then((open) => open.abort(reason), ignore),
    release: () => void outlet.then((open) => open.release(), ignore),
  };
}
