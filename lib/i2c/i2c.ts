import { bytesOf, concat, targetOf, type ByteInput, type Bytes, type ByteTarget } from '../core/bytes.js';
import { checkInt32, checkInteger, DEFAULT_MAX_SIZE, refuseAsBody } from '../core/checks.js';
import { IOException } from '../core/errors.js';
import { createByteReadable } from '../core/streams/readable.js';
import { StreamSlot } from '../core/streams/slot.js';
import { createByteWritable } from '../core/streams/writable.js';
import { asyncDispose } from '../core/symbols.js';
import { checkBus } from './bus-helpers.js';
import type { I2CBus } from './i2c-bus.js';
import { poll, type I2CPollOptions } from './poll.js';
import { checkAddress } from './transaction.js';

/**
 * One target on an I2C bus, as a source and sink of bytes. Each read and each write is one transaction.
 *
 * @example
 * const sensor = new I2C(bus, 0x48);
 * const data = new Uint8Array(2);
 * await sensor.read([0x00], data, 0, 2);
 */
export class I2C {
  /** Selects 7-bit addresses, the default. */
  static readonly MODE_7BIT = 0;
  /** Selects 10-bit addresses. */
  static readonly MODE_10BIT = 1;

  /** The target's address, without the read bit. */
  readonly address: number;
  readonly #bus: I2CBus;
  readonly #tenBit: boolean;
  readonly #readable = new StreamSlot<ReadableStream<Bytes>>();
  readonly #writable = new StreamSlot<WritableStream<ByteInput>>();
  /** The transfers and polls that `close` has to stop. */
  readonly #running = new Set<AbortController>();
  #closed = false;

  /** Nothing happens on the bus until the first read or write. */
  constructor(bus: I2CBus, address: number, mode: number = I2C.MODE_7BIT) {
    this.#bus = checkBus(bus);
    this.#tenBit = checkInteger('mode', mode, I2C.MODE_7BIT, I2C.MODE_10BIT) === I2C.MODE_10BIT;
    this.address = checkAddress(address, this.#tenBit);
  }

  /** Reads one byte: 0 to 255. */
  read(): Promise<number>;
  /** Fills `data`, or `length` bytes of it from `offset`, and resolves with the count. A count of 0 uses no bus. */
  read(data: ByteTarget, offset?: number, length?: number): Promise<number>;
  /** Writes `command`, unless it is `null`, and after a repeated START reads into `data`. Resolves with the count. */
  read(command: ByteInput | null, data: ByteTarget, offset?: number, length?: number): Promise<number>;
  async read(...args: unknown[]): Promise<number> {
    if (args.length === 0) return (await this.#transfer(undefined, 1))[0];
    const [command, data, offset, length] = withCommand(args);
    const target = targetOf('data', data, offset, length);
    this.#requireOpen();
    if (target.length === 0) return 0;
    const bytes = await this.#transfer(command, target.length);
    target.set(bytes);
    return bytes.length;
  }

  /** Writes `command`, unless it is `null`, and after a repeated START reads `length` bytes into a new array. */
  async readBytes(command: ByteInput | null, length: number): Promise<Bytes> {
    const bytes = new Uint8Array(checkInteger('length', length, 0, DEFAULT_MAX_SIZE));
    await this.read(command, bytes, 0, length);
    return bytes;
  }

  /** Writes the low eight bits of `byte`. */
  write(byte: number): Promise<void>;
  /** Writes `data`, or `length` bytes of it from `offset`. With no bytes, it only checks that the target answers. */
  write(data: ByteInput, offset?: number, length?: number): Promise<void>;
  /** Writes `command`, unless it is `null`, and then `data`, with nothing between them. */
  write(command: ByteInput | null, data: ByteInput, offset?: number, length?: number): Promise<void>;
  async write(...args: unknown[]): Promise<void> {
    const single = args.length === 1 && typeof args[0] === 'number';
    const [command, data, offset, length] = withCommand(single ? [Uint8Array.of(checkInt32(args[0]))] : args);
    await this.#transfer(concat([command, bytesOf('data', data, offset, length)]), 0);
  }

  /** A stream that makes the same read again and again, one array each time, and only as fast as it is consumed. */
  poll(options: I2CPollOptions): ReadableStream<Bytes> {
    return poll(options, (write, read, signal) => this.#transfer(write, read, signal), this.#running);
  }

  /** A stream without end, each read of which is one transaction: of a BYOB view's length, or else of one byte. */
  get readable(): ReadableStream<Bytes> {
    return this.#readable.get((end) =>
      createByteReadable({ next: (wanted = 1) => this.#transfer(undefined, wanted), end }),
    );
  }

  /** A stream each chunk of which is one transaction. Closing it calls {@link close}. */
  get writable(): WritableStream<ByteInput> {
    return this.#writable.get((end) =>
      createByteWritable({ write: (bytes) => this.write(bytes), close: () => this.close(), end }),
    );
  }

  /** Always 0: a target sends nothing until it is read. */
  available(): number {
    return 0;
  }

  /** Always false. */
  markSupported(): boolean {
    return false;
  }

  /** Does nothing. */
  mark(readLimit?: number): void;
  mark(): void {}

  /** Does nothing: no write is held back. */
  async flush(): Promise<void> {}

  /** Rejects with `IOException`. */
  skip(count: number): Promise<never>;
  async skip(): Promise<never> {
    throw new IOException('An I2C target cannot skip; read the bytes and drop them');
  }

  /** Rejects with `IOException`. */
  async reset(): Promise<never> {
    throw new IOException('An I2C target has no mark and reset; read the register again');
  }

  /** Fails this object's pending and later calls with `IOException`. The bus stays open. */
  async close(): Promise<void> {
    this.#closed = true;
    for (const stopper of this.#running) stopper.abort(closedTarget());
  }

  /** Calls {@link close}, for `await using`. */
  [asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Throws, so that `fetch` cannot send this object as text. */
  [Symbol.toPrimitive](): never {
    return refuseAsBody();
  }

  async #transfer(write: Uint8Array | undefined, read: number, signal?: AbortSignal): Promise<Bytes> {
    this.#requireOpen();
    const stopper = new AbortController();
    this.#running.add(stopper);
    try {
      const { address } = this;
      return await this.#bus.transfer({ address, tenBit: this.#tenBit, write, read, signal: signal ?? stopper.signal });
    } finally {
      this.#running.delete(stopper);
    }
  }

  #requireOpen(): void {
    if (this.#closed) throw closedTarget();
  }
}

function closedTarget(): IOException {
  return new IOException('This I2C object is closed; make a new one on the same bus');
}

/** The arguments of a read or write in their longest form. The second tells whether the first is a command. */
function withCommand(args: unknown[]): [command: Uint8Array, data: unknown, offset?: number, length?: number] {
  const hasCommand = args.length > 3 || typeof args[1] === 'object';
  const [command, data, offset, length] = hasCommand ? args : [null, ...args];
  return [bytesOf('command', command ?? []), data, offset as number, length as number];
}
