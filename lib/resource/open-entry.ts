import { abortable } from '../core/abort.js';
import { copyOf, type Bytes } from '../core/bytes.js';
import { CallQueue } from '../core/call-queue.js';
import { IllegalStateException, IOException } from '../core/errors.js';
import { CHUNK_SIZE, createByteReadable } from '../core/streams/readable.js';
import { StreamSlot } from '../core/streams/slot.js';
import { EntryReader } from './entry-reader.js';
import { checkReadable, quote, type Entry } from './entry.js';
import { isInMemory, readLater, readNow, type Reading } from './store.js';
import { checkSize, keep, readContent, type Receiver } from './zip/content.js';

/** A resource's stay at one entry. Its stream holds on to this, and so finishes the entry after the resource has moved. */
export class OpenEntry {
  readonly entry: Entry;
  position = 0;

  #closed = false;
  #content: Uint8Array | undefined;
  // What only the asynchronous reads need is made when they first do, since listing opens every entry.
  #reader: EntryReader | undefined;
  #readable: StreamSlot<ReadableStream<Bytes>> | undefined;
  #queue: CallQueue | undefined;
  #closing: AbortController | undefined;

  constructor(entry: Entry) {
    this.entry = entry;
  }

  /** The whole content, which stays in memory from now on. */
  content(): Uint8Array {
    return (this.#content ??= this.lend(keep));
  }

  /** Shows the whole content to `receive`, without keeping it if it is not here already. */
  lend<T>(receive: Receiver<T>): T {
    if (this.#content) return receive(this.#content, 'stored');
    const { entry } = this;
    this.#checkOpen();
    checkSize(entry);
    const { store } = entry.home;
    if (isInMemory(store)) return readNow(store, readContent(entry, receive));
    throw new IllegalStateException(`${quote(entry.name)} is still in its Blob; await load() first, or use .readable`);
  }

  load(): Promise<void> {
    return this.#inTurn(async () => {
      checkSize(this.entry);
      const content = this.#content ?? (await this.#run(readContent(this.entry, keep)));
      this.#checkOpen();
      this.#content = content;
      this.#reader = undefined;
    });
  }

  get readable(): ReadableStream<Bytes> {
    return (this.#readable ??= new StreamSlot()).get((end) => {
      let cancelled = false;
      return createByteReadable({
        next: (wanted = CHUNK_SIZE) => this.#inTurn(() => this.#nextChunk(wanted, () => cancelled)),
        cancel: () => void (cancelled = true),
        end,
      });
    });
  }

  close(): void {
    this.#closed = true;
    this.#content = this.#reader = undefined;
    this.#closing?.abort(this.#closedError());
  }

  async #nextChunk(max: number, isCancelled: () => boolean): Promise<Bytes | null> {
    while (!isCancelled()) {
      const { position } = this;
      const chunk = this.#content
        ? copyOf(this.#content.subarray(position, position + max))
        : await this.#run((this.#reader ??= new EntryReader(this.entry)).read(position, max));
      // A seek or a synchronous read may have come in the meantime.
      if (this.position !== position || isCancelled()) continue;
      if (!chunk?.length) break;
      this.position += chunk.length;
      return chunk;
    }
    return null;
  }

  /** Runs `call` after the asynchronous calls before it. Closing does not wait for either. */
  #inTurn<T>(call: () => Promise<T>): Promise<T> {
    const { signal } = (this.#closing ??= new AbortController());
    const checkedCall = (): Promise<T> => (this.#checkOpen(), call());
    return abortable((this.#queue ??= new CallQueue()).run(checkedCall), signal);
  }

  #run<T>(work: Reading<T>): Promise<T> {
    return readLater(this.entry.home.store, work, this.#closing?.signal);
  }

  #checkOpen(): void {
    if (this.#closed) throw this.#closedError();
    checkReadable(this.entry);
  }

  #closedError(): IOException {
    return new IOException(`The resource ${quote(this.entry.name)} is closed; open it again, or move to another`);
  }
}
