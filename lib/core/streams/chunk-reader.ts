/** A chunk, or the end. */
export interface ChunkResult {
  done?: boolean;
  value?: unknown;
}

/**
 * The part of a stream's default reader that every source can offer.
 *
 * A chunk is unchecked (see `chunkBytes`) and only borrowed: its producer may refill it once the next one is asked
 * for, and a stream with a queue asks by itself a microtask later. So copy it straight after `await read()`.
 */
export interface ChunkReader {
  read(): Promise<ChunkResult>;
  /** Ends a pending read as `done`. The promise can stay pending for ever, as it does on a branch of `tee()`. */
  cancel(reason?: unknown): Promise<unknown>;
  releaseLock(): void;
  /** As `read`, but `receive` gets the chunk in the very step in which it leaves the source. */
  pull?: (receive: (result: ChunkResult) => void, fail: (error: unknown) => void) => void;
  /** How many bytes the source holds ready. */
  available?: () => number;
  /** Rejects when the source fails, whether or not a read is waiting. */
  readonly closed?: Promise<unknown>;
}
