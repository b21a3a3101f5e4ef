import { abortable } from '../core/abort.js';
import { copyOf, type Bytes } from '../core/bytes.js';
import { CallQueue } from '../core/call-queue.js';
import { IllegalStateException, IOException } from '../core/errors.js';
import { CHUNK_SIZE, createByteReadable } from '../core/streams/readable.js';
import { StreamSlot } from '../core/streams/slot.js';
import { EntryReader, loadContent } from './entry-reader.js';
import { checkReadable, quote, type Entry } from './entry.js';
import { isInMemory, readNow } from './store.js';
import { checkSize, isShort, keep, readContent, type Receiver } from './zip/content.js';
import { STORED } from './zip/format.js';

/** A resource's stay at one entry. Its stream holds on to this, and so finishes the entry after the resource has moved. */
export class OpenEntry {
  readonly entry: Entry;
  position = 0;

  #closed = false;
  #content: Uint8Array | undefined;
  #mayGiveAway = false;
  // What only the asynchronous reads need is made when they first do, since listing opens every entry.
  #reader: EntryReader | undefined;
  #readable: StreamSlot<ReadableStream<Bytes>> | undefined;
  #queue: CallQueue | undefined;
  #closing: AbortController | undefined;

  constructor(entry: Entry) {
    this.entry = entry;
  }

  /** How many bytes are left. `bodyInit` sends it as the length. */
  get remaining(): number {
    return this.entry.data.size - this.position;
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

  /** The bytes from the position on, in memory of their own. */
  rest(): Bytes {
    const { position } = this;
    const content = this.#content;
    // What can be inflated again at once is given away. Copying it would take a tenth of the time of the whole read.
    if (content && position === 0 && this.#mayGiveAway) {
      this.#content = undefined;
      this.#mayGiveAway = false;
      return content as Bytes;
    }
    return this.lend((whole, origin) =>
      position === 0 && origin === 'fresh' ? (whole as Bytes) : copyOf(position ? whole.subarray(position) : whole),
    );
  }

  load(): Promise<void> {
    return this.#inTurn(async (signal) => {
      checkSize(this.entry);
      const content = this.#content ?? (await loadContent(this.entry, signal));
      this.#checkOpen();
      const { data, home } = this.entry;
      this.#mayGiveAway = !this.#content && isInMemory(home.store) && data.method !== STORED && !isShort(this.entry);
      this.#content = content;
      this.#reader = undefined;
    });
  }

  get readable(): ReadableStream<Bytes> {
    return (this.#readable ??= new StreamSlot()).get((vacate) => {
      let ended = false;
      const stream: ReadableStream<Bytes> = createByteReadable({
        next: async (wanted = CHUNK_SIZE, deliver) => this.#serve(wanted, () => stream.locked && !ended, deliver),
        end() {
          ended = true;
          vacate();
        },
      });
      return stream;
    });
  }

  /** Another stay at the same entry, on a position of its own. */
  fork(): OpenEntry {
    this.#checkOpen();
    const fork = new OpenEntry(this.entry);
    fork.position = this.position;
    fork.#content = this.#content;
    this.#mayGiveAway = false;
    return fork;
  }

  close(): void {
    this.#closed = true;
    this.#content = this.#reader = undefined;
    this.#closing?.abort(this.#closedError());
  }

  /** Gives `deliver` the next chunk, unless it has to wait for it and it is no longer wanted by then. */
  #serve(max: number, isWanted: () => boolean, deliver: (chunk: Bytes | null) => void): Promise<void> | undefined {
    this.#checkOpen();
    const { position } = this;
    // In one step, so that a reader cannot leave in between.
    const take = (chunk: Bytes | null): undefined => {
      this.position += chunk?.length ?? 0;
      deliver(chunk);
    };
    const content = this.#content;
    if (content) return take(position < content.length ? copyOf(content.subarray(position, position + max)) : null);
    const reader = (this.#reader ??= new EntryReader(this.entry));
    const held = this.#queue?.pending ? undefined : reader.held(position, max);
    if (held) return take(copyOf(held));
    return this.#inTurn((signal) => reader.read(position, max, signal)).then((chunk) => {
      if (!isWanted()) return undefined;
      // A seek, or a synchronous read after a load, may have come in the meantime.
      return this.position === position ? take(chunk) : this.#serve(max, isWanted, deliver);
    });
  }

  /** Runs `call` after the asynchronous calls before it. Closing does not wait for either. */
  #inTurn<T>(call: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const { signal } = (this.#closing ??= new AbortController());
    const checkedCall = (): Promise<T> => (this.#checkOpen(), call(signal));
    return abortable((this.#queue ??= new CallQueue()).run(checkedCall), signal);
  }

  #checkOpen(): void {
    if (this.#closed) throw this.#closedError();
    checkReadable(this.entry);
  }

  #closedError(): IOException {
    return new IOException(`The resource ${quote(this.entry.name)} is closed; open it again, or move to another`);
  }
}
