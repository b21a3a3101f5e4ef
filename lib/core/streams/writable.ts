import { bytesOf, type ByteInput } from '../bytes.js';
import { wrongType } from '../checks.js';

/** What stands behind a writable stream. */
export interface Consumer<T> {
  /** Takes a chunk, which its writer may reuse as soon as this has finished. */
  write(chunk: T): void | Promise<void>;
  /** The writer has sent everything. */
  close?(): void | Promise<void>;
  /** The writer has given up. */
  abort?(reason: unknown): void | Promise<void>;
  /** The stream is closing, has failed or was aborted. Called once, before the writer hears of it. */
  end?(): void;
}

/** A stream of the runtime's own class. Its chunks reach `consumer` unchecked. */
export function createWritable<T>(consumer: Consumer<T>): WritableStream<T> {
  const fail = (error: unknown): never => {
    consumer.end?.();
    throw error;
  };
  return new WritableStream({
    write(chunk) {
      try {
        return consumer.write(chunk)?.catch(fail);
      } catch (error) {
        fail(error);
      }
    },
    close() {
      consumer.end?.();
      return consumer.close?.();
    },
    abort(reason) {
      consumer.end?.();
      return consumer.abort?.(reason);
    },
  });
}

/** The bytes of a stream's chunk, in place. */
export function chunkBytes(chunk: unknown): Uint8Array {
  if (typeof chunk === 'string') throw wrongType('A chunk', 'bytes (use writeString, or drop setEncoding)', chunk);
  return bytesOf('A chunk', chunk);
}

/** A writable stream that takes bytes only. */
export function createByteWritable(consumer: Consumer<Uint8Array>): WritableStream<ByteInput> {
  return createWritable({ ...consumer, write: (chunk) => consumer.write(chunkBytes(chunk)) });
}
