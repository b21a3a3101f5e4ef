import { bytesOf, concat, copyOf, type ByteInput, type Bytes } from '../core/bytes.js';
import { CallQueue } from '../core/call-queue.js';
import { checkOptions, checkRange, checkSignal, outOfRange, refuseAsBody } from '../core/checks.js';
import { createByteReadable } from '../core/streams/readable.js';
import { StreamSlot } from '../core/streams/slot.js';
import { createByteWritable } from '../core/streams/writable.js';
import { geometryOf, type EEPROMModel } from './eeprom-models.js';
import { dataNack, isKind, timedOut } from './failures.js';
import { answers, checkBus } from './bus-helpers.js';
import type { I2CBus } from './i2c-bus.js';
import { patience } from './patience.js';
import { attribute, checkAddress } from './transaction.js';

/** The options of an EEPROM's `read` and `write`. */
export interface EEPROMCallOptions {
  /** Stops the call, which then rejects with the signal's reason. The pages written so far stay written. */
  signal?: AbortSignal | undefined;
}

/** What all the objects for one chip share, since it has one address counter and one write cycle. */
interface Chip {
  readonly queue: CallQueue;
  /** A write cycle may be under way, during which the chip answers nothing. */
  busy: boolean;
}

const chips = new WeakMap<I2CBus, Chip[]>();

/** The size of a chunk of `.readable`: a tenth of a second at 100 kHz. */
const CHUNK_SIZE = 1024;

/**
 * A serial EEPROM of the 24C family. Calls run one at a time, in call order.
 *
 * @example
 * const eeprom = new EEPROM(bus, 0x50, '24C32');
 * await eeprom.write(100, [1, 2, 3]);
 * const image = await new Response(eeprom.readable).bytes();
 */
export class EEPROM {
  /** The chip's address: the first of them, for the 24C04, 24C08 and 24C16, which take 2, 4 and 8. */
  readonly address: number;
  /** How many bytes the chip holds. */
  readonly size: number;
  /** How many bytes it writes in one cycle. */
  readonly pageSize: number;
  readonly #bus: I2CBus;
  readonly #chip: Chip;
  readonly #offsetSize: number;
  /** How many bytes one address reaches. */
  readonly #blockSize: number;
  readonly #readable = new StreamSlot<ReadableStream<Bytes>>();
  readonly #writable = new StreamSlot<WritableStream<ByteInput>>();

  /** Nothing happens on the bus until the first read or write. */
  constructor(bus: I2CBus, address: number, model: EEPROMModel) {
    this.#bus = checkBus(bus);
    this.address = checkAddress(address);
    const { size, pageSize, offsetSize } = geometryOf(model);
    this.size = size;
    this.pageSize = pageSize;
    this.#offsetSize = offsetSize;
    this.#blockSize = 256 ** offsetSize;
    const blocks = Math.ceil(size / this.#blockSize);
    if (address % blocks) throw outOfRange('address', `a multiple of ${blocks} for a ${model}`, address);
    const onBus = chips.get(bus) ?? [];
    chips.set(bus, onBus);
    this.#chip = onBus[address] ??= { queue: new CallQueue(), busy: false };
  }

  /** Reads `length` bytes from `offset`: by default, all to the end. Passing the end is a `RangeError`. */
  async read(offset = 0, length?: number, options?: EEPROMCallOptions): Promise<Bytes> {
    const count = checkRange(this.size, offset, length);
    return this.#run(count, options, (signal) => this.#read(offset, count, signal));
  }

  /**
   * Writes `bytes` at `offset`, and resolves once the chip has stored them. Passing the end is a `RangeError`, and
   * nothing is written. A page that the chip may not have taken is read back, and a difference is a `data-nack`.
   */
  async write(offset: number, bytes: ByteInput, options?: EEPROMCallOptions): Promise<void> {
    const data = bytesOf('bytes', bytes);
    checkRange(this.size, offset ?? null, data.length);
    const copy = copyOf(data);
    return this.#run(copy.length, options, async (signal) => {
      const room = this.#bus.capabilities.maxWrite - this.#offsetSize;
      for (let done = 0; done < copy.length;) {
        const at = offset + done;
        const part = copy.subarray(done, done + Math.min(this.pageSize - (at % this.pageSize), Math.max(room, 1)));
        await this.#writePage(at, part, signal);
        done += part.length;
      }
    });
  }

  /** The whole content, from offset 0. Once it has ended or been cancelled, the property gives a new stream. */
  get readable(): ReadableStream<Bytes> {
    return this.#readable.get((end) => {
      let offset = 0;
      const next = async (wanted = CHUNK_SIZE): Promise<Bytes | null> => {
        if (offset === this.size) return null;
        const bytes = await this.read(offset, Math.min(wanted, this.size - offset));
        offset += bytes.length;
        return bytes;
      };
      return createByteReadable({ next, end });
    });
  }

  /** Writes from offset 0 on. A chunk that would pass the end fails the stream with a `RangeError`, unwritten. */
  get writable(): WritableStream<ByteInput> {
    return this.#writable.get((end) => {
      let offset = 0;
      const write = (bytes: Uint8Array): Promise<void> => {
        offset += bytes.length;
        return this.write(offset - bytes.length, bytes);
      };
      return createByteWritable({ write, end });
    });
  }

  /** Throws, so that `fetch` cannot send this object as text. */
  [Symbol.toPrimitive](): never {
    return refuseAsBody();
  }

  /** Runs a call that moves `count` bytes in its turn, once the chip is ready for it. */
  #run<T>(
    count: number,
    options: EEPROMCallOptions | undefined,
    call: (signal?: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const signal = checkSignal(checkOptions(options).signal);
    return this.#chip.queue.run(async () => {
      if (count === 0) return call(signal);
      if (this.#chip.busy) await this.#awaitAck(signal);
      // Where a write that nothing answers would pass for a success, the chip has to show itself first.
      if (this.#bus.capabilities.undetected.includes('write-nack')) {
        await this.#bus.transfer({ address: this.address, signal });
      }
      return call(signal);
    }, signal);
  }

  async #read(offset: number, length: number, signal?: AbortSignal): Promise<Bytes> {
    const { maxRead, maxCommand } = this.#bus.capabilities;
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length;) {
      const at = offset + done;
      const read = Math.min(length - done, this.#blockSize - (at % this.#blockSize), maxRead);
      const [address, pointer] = this.#locate(at);
      // The chip keeps its address counter over a STOP, which serves an adapter that cannot make the repeated START.
      // Both transfers are queued at once, so that nothing can come between them and move the counter.
      const parts = pointer.length <= maxCommand ? [{ write: pointer, read }] : [{ write: pointer }, { read }];
      const replies = await Promise.all(parts.map((part) => this.#bus.transfer({ address, ...part, signal })));
      bytes.set(replies[parts.length - 1], done);
      done += read;
    }
    return bytes;
  }

  async #writePage(offset: number, bytes: Bytes, signal?: AbortSignal): Promise<void> {
    const [address, pointer] = this.#locate(offset);
    this.#chip.busy = true;
    try {
      await this.#bus.transfer({ address, write: concat([pointer, bytes]), signal });
    } catch (error) {
      if (isKind(error, 'address-nack')) this.#chip.busy = false;
      throw error;
    }
    // Many write-protected chips acknowledge every byte, and give themselves away only by having no write cycle.
    const sawCycle = await this.#awaitAck(signal);
    if (sawCycle && !this.#bus.capabilities.undetected.includes('data-nack')) return;
    const stored = await this.#read(offset, bytes.length, signal);
    if (stored.some((byte, index) => byte !== bytes[index])) throw attribute(dataNack(), address);
  }

  /** Polls until the write cycle is over, and tells whether one was seen. */
  async #awaitAck(signal?: AbortSignal): Promise<boolean> {
    const { timeout } = this.#bus;
    const mayWait = patience(timeout);
    let sawCycle = false;
    while (!(await answers(this.#bus, this.address, signal))) {
      sawCycle = true;
      if (await mayWait()) continue;
      this.#chip.busy = false;
      throw attribute(timedOut(timeout, 'the EEPROM has not finished its write cycle'), this.address);
    }
    this.#chip.busy = false;
    return sawCycle;
  }

  #locate(offset: number): [address: number, pointer: Bytes] {
    const address = this.address + Math.floor(offset / this.#blockSize);
    return [address, Uint8Array.of(offset >> 8, offset).subarray(-this.#offsetSize)];
  }
}
