import type { Bytes } from '../bytes.js';

/** How many bytes a source puts in a chunk when the reader does not say. */
export const CHUNK_SIZE = 0x10000;

/** What stands behind a readable stream. Nothing is asked of it until a read is waiting. */
export interface Supply<T> {
  /**
   * The next chunk, or `null` at the end. A chunk of bytes is not empty, and has a buffer of its own, which the stream
   * detaches. `wanted` is the room in the view of a BYOB read; a longer chunk would be read ahead. A supply that has to
   * wait gives its chunk to `deliver` in the step in which it takes it, and only while the stream is locked, so that a
   * reader which has left strands no bytes. It then resolves with `undefined`.
   */
  next(wanted: number | undefined, deliver: (chunk: T | null) => void): T | null | Promise<T | null | void>;
  /** Serves a BYOB read without a copy, for a synchronous supply: the count, which is not 0, or -1 at the end. */
  fill?(target: Uint8Array): number;
  /** Receives the way to fail the stream between reads. */
  start?(fail: (reason: unknown) => void): void;
  /** The reader has lost interest. */
  cancel?(reason: unknown): void | Promise<void>;
  /** The stream has closed, or for `reason` failed or been cancelled. Called once, before the reader hears of it. */
  end?(reason?: unknown): void;
}

type Controller<T> = ReadableStreamDefaultController<T> & { byobRequest?: ReadableStreamBYOBRequest | null };

function underlyingSource<T>(supply: Supply<T>): UnderlyingDefaultSource<T> {
  let controller: Controller<T>;
  let open = true;

  const end = (reason?: unknown): void => {
    if (open) supply.end?.(reason);
    open = false;
  };
  const fail = (reason: unknown): void => {
    end(reason);
    controller.error(reason);
  };
  const deliver = (chunk: T | null | void): void => {
    if (!open || chunk === undefined) return;
    if (chunk !== null) return controller.enqueue(chunk);
    end();
    controller.close();
    // Closing alone leaves a BYOB read pending for ever.
    controller.byobRequest?.respond(0);
  };

  return {
    start(given) {
      controller = given;
      supply.start?.(fail);
    },
    pull() {
      try {
        const request = controller.byobRequest;
        const view = request?.view as Uint8Array | undefined;
        if (request && view && supply.fill) {
          const count = supply.fill(view);
          return count < 0 ? deliver(null) : request.respond(count);
        }
        const chunk = supply.next(view?.length, deliver);
        return chunk instanceof Promise ? chunk.then(deliver).catch(fail) : deliver(chunk);
      } catch (error) {
        fail(error);
      }
    },
    cancel(reason) {
      end(reason);
      return supply.cancel?.(reason);
    },
  };
}

/** A default stream of the runtime's own class, which reads nothing ahead. */
export function createReadable<T>(supply: Supply<T>): ReadableStream<T> {
  return new ReadableStream(underlyingSource(supply), { highWaterMark: 0 });
}

/** A byte stream of the runtime's own class, or a default stream where there are none, as on WebKit. */
export function createByteReadable(supply: Supply<Bytes>): ReadableStream<Bytes> {
  try {
    return new ReadableStream({ ...underlyingSource(supply), type: 'bytes' } as unknown as UnderlyingByteSource);
  } catch {
    return createReadable(supply);
  }
}
