import { throwIfAborted } from '../core/abort.js';
import { IOException } from '../core/errors.js';

/** Where the bytes of an archive are. */
export type Store = Uint8Array | Blob;

/**
 * Work that needs parts of a store. It yields each range that it wants and is given those bytes, so one parser serves
 * both memory, synchronously, and a Blob. The bytes may be the caller's own: they are never written to or handed out.
 */
export type Reading<T> = Generator<[start: number, end: number], T, Uint8Array>;

/** Whether `store` can be read without waiting. */
export function isInMemory(store: Store): store is Uint8Array {
  return store instanceof Uint8Array;
}

/** Throws unless `bytes` still has the `length` that it had, which memory that was transferred or resized has not. */
export function checkWhole(bytes: Uint8Array, length: number): Uint8Array {
  if (bytes.length === length) return bytes;
  throw new IOException(
    'The bytes of the archive have gone since it was opened; keep them as they are, or open it again',
  );
}

function viewRange(memory: Uint8Array, start: number, end: number): Uint8Array {
  // A detached array refuses `subarray`, with a message that would explain nothing.
  return checkWhole(memory.length === 0 ? memory : memory.subarray(start, end), end - start);
}

/** The runtimes do not say why a Blob has become unreadable. The error stays of the kind that callers know. */
function explained(cause: unknown): unknown {
  if ((cause as Error | undefined)?.name !== 'NotReadableError') return cause;
  const message = "The archive's file cannot be read, as when it has changed since it was opened; open it again";
  return Object.assign(new DOMException(message, 'NotReadableError'), { cause });
}

/** A range of `store`, which must lie within it. */
export async function readRange(store: Store, start: number, end: number): Promise<Uint8Array> {
  if (isInMemory(store)) return viewRange(store, start, end);
  try {
    return checkWhole(new Uint8Array(await store.slice(start, end).arrayBuffer()), end - start);
  } catch (error) {
    throw explained(error);
  }
}

/** Runs `work` over memory. */
export function readNow<T>(memory: Uint8Array, work: Reading<T>): T {
  let step = work.next();
  while (!step.done) step = work.next(viewRange(memory, step.value[0], step.value[1]));
  return step.value;
}

/** Runs `work` over any store. An abort stops it at its next read. */
export async function readLater<T>(store: Store, work: Reading<T>, signal?: AbortSignal): Promise<T> {
  let step = work.next();
  while (!step.done) {
    const bytes = await readRange(store, ...step.value);
    throwIfAborted(signal);
    step = work.next(bytes);
  }
  return step.value;
}

/** Serves the reads of `work` from ranges of at least `length` bytes, for a pass over many small entries. */
export function* readingAhead<T>(work: Reading<T>, length: number, storeSize: number): Reading<T> {
  let held: Uint8Array = new Uint8Array(0);
  let heldFrom = 0;
  let step = work.next();
  while (!step.done) {
    const [start, end] = step.value;
    if (start < heldFrom || end > heldFrom + held.length) {
      held = yield [(heldFrom = start), Math.max(end, Math.min(start + length, storeSize))];
    }
    step = work.next(held.subarray(start - heldFrom, end - heldFrom));
  }
  return step.value;
}
