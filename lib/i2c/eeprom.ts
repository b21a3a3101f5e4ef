import { bytesOf, concat, copyOf, type ByteInput, type Bytes } from '../core/bytes.js';
import { CallQueue } from '../core/call-queue.js';
import { checkOptions, checkRange, checkSignal, checkType, outOfRange, refuseAsBody } from '../core/checks.js';
import { createByteReadable } from '../core/streams/readable.js';
import { StreamSlot } from '../core/streams/slot.js';
import { createByteWritable } from '../core/streams/writable.js';
import { layoutOf, type EEPROMChip } from './eeprom-models.js';
import { hex, isKind, timedOut } from './failures.js';
import { answers, checkBus } from './bus-helpers.js';
import type { I2CBus } from './i2c-bus.js';
import { I2CException } from './i2c-exception.js';
import { patience } from './patience.js';
import { exclusiveOf, remembered, segmentOf, type Segment } from './segment.js';
import { attribute, checkAddress } from './transaction.js';

/** The options of an EEPROM's `read` and `write`. */
export interface EEPROMCallOptions {
  /** Stops the call, which then rejects with the signal's reason. The pages written so far stay written. */
  signal?: AbortSignal | undefined;
  /** Called after each page that is written, or at most a KiB that is read, with the bytes so far and those in all. */
  onProgress?: ((done: number, total: number) => void) | undefined;
}

/** The options of an EEPROM's `write`. */
export interface EEPROMWriteOptions extends EEPROMCallOptions {
  /** Reads it all back, which finds a chip with smaller pages or less memory than its model has. */
  verify?: boolean | undefined;
}

/** What all the objects for one chip share, on whichever bus, since it has one address counter and one write cycle. */
interface Chip {
  /** A write cycle may be under way, during which the chip answers nothing. */
  busy: boolean;
}

const chips = new WeakMap<Segment, Chip[]>();

/** The calls for each chip. Those within an `exclusive` queue apart, since the others are waiting for it to end. */
const queues = new WeakMap<object, Map<Chip, CallQueue>>();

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
  /** The chip's address: the first of them, for a chip that takes several, as the 24C16 takes 8. */
  readonly address: number;
  /** How many bytes the chip holds. */
  readonly size: number;
  /** How many bytes it writes in one cycle. */
  readonly pageSize: number;
  readonly #bus: I2CBus;
  readonly #chip: Chip;
  readonly #queue: CallQueue;
  readonly #offsetSize: number;
  /** How many bytes one address reaches. */
  readonly #blockSize: number;
  readonly #readable = new StreamSlot<ReadableStream<Bytes>>();
  readonly #writable = new StreamSlot<WritableStream<ByteInput>>();

  /** Nothing happens on the bus until the first read or write. */
  constructor(bus: I2CBus, address: number, model: EEPROMChip) {
    this.#bus = checkBus(bus);
    this.address = checkAddress(address);
    const { size, pageSize, offsetSize } = layoutOf(model);
    this.size = size;
    this.pageSize = pageSize;
    this.#offsetSize = offsetSize;
    this.#blockSize = 256 ** offsetSize;
    const blocks = Math.ceil(size / this.#blockSize);
    if (address % blocks)
      throw outOfRange(
        'address',
        `a multiple of ${blocks} for ${typeof model === 'string' ? `a ${model}` : `${size} bytes`}`,
        address,
      );
    const segment = segmentOf(bus);
    this.#chip = remembered(chips, segment, () => [])[address] ??= { busy: false };
    const queuesHere = remembered(queues, exclusiveOf(bus) ?? segment, () => new Map());
    this.#queue = remembered(queuesHere, this.#chip, () => new CallQueue());
  }

  /** Reads `length` bytes from `offset`: by default, all to the end. Passing the end is a `RangeError`. */
  async read(offset = 0, length?: number, options?: EEPROMCallOptions): Promise<Bytes> {
    const count = checkRange(this.size, offset, length);
    return this.#run(count, options, (checked) => this.#read(offset, count, checked));
  }

  /**
   * Writes `bytes` at `offset`, and resolves once the chip has stored them. Passing the end is a `RangeError`, and
   * nothing is written. A page that the chip may not have taken is read back, and a difference is a `data-nack`.
   */
  async write(offset: number, bytes: ByteInput, options?: EEPROMWriteOptions): Promise<void> {
    const data = bytesOf('bytes', bytes);
    checkRange(this.size, offset ?? null, data.length);
    const copy = copyOf(data);
    const verify = checkType('verify', checkOptions(options).verify ?? false, 'boolean');
    return this.#run(copy.length, options, async ({ signal, onProgress }) => {
      const room = this.#bus.capabilities.maxWrite - this.#offsetSize;
      for (let done = 0; done < copy.length;) {
        const at = offset + done;
        const part = copy.subarray(done, done + Math.min(this.pageSize - (at % this.pageSize), Math.max(room, 1)));
        const unsure = await this.#writePage(at, part, signal);
        if (verify || unsure) await this.#compare(at, part, signal);
        done += part.length;
        onProgress?.(done, copy.length);
      }
      // On a chip that is too small, a later page lands on an earlier one.
      if (verify && copy.length > this.pageSize) await this.#compare(offset, copy, signal);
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
    call: (checked: EEPROMCallOptions) => Promise<T>,
  ): Promise<T> {
    const { signal, onProgress } = checkOptions(options);
    const checked = { signal: checkSignal(signal), onProgress };
    if (onProgress !== undefined) checkType('onProgress', onProgress, 'function');
    return this.#queue.run(async () => {
      if (count === 0) return call(checked);
      if (this.#chip.busy) await this.#awaitAck(signal);
      // Where a write that nothing answers would pass for a success, the chip has to show itself first.
      if (this.#bus.capabilities.undetected.includes('write-nack')) {
        await this.#bus.transfer({ address: this.address, signal });
      }
      return call(checked);
    }, signal);
  }

  async #read(offset: number, length: number, { signal, onProgress }: EEPROMCallOptions): Promise<Bytes> {
    const { maxRead, maxCommand } = this.#bus.capabilities;
    const most = onProgress ? Math.min(maxRead, CHUNK_SIZE) : maxRead;
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length;) {
      const at = offset + done;
      const read = Math.min(length - done, this.#blockSize - (at % this.#blockSize), most);
      const [address, pointer] = this.#locate(at);
      // The chip keeps its address counter over a STOP, which serves an adapter that cannot make the repeated START.
      // Both transfers are queued at once, so that nothing can come between them and move the counter.
      const parts = pointer.length <= maxCommand ? [{ write: pointer, read }] : [{ write: pointer }, { read }];
      const replies = await Promise.all(parts.map((part) => this.#bus.transfer({ address, ...part, signal })));
      bytes.set(replies[parts.length - 1], done);
      done += read;
      onProgress?.(done, length);
    }
    return bytes;
  }

  /** Resolves with whether the chip may not have taken the page. */
  async #writePage(offset: number, bytes: Bytes, signal?: AbortSignal): Promise<boolean> {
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
    return !sawCycle || this.#bus.capabilities.undetected.includes('data-nack');
  }

  async #compare(offset: number, bytes: Bytes, signal?: AbortSignal): Promise<void> {
    const stored = await this.#read(offset, bytes.length, { signal });
    const index = stored.findIndex((byte, index) => byte !== bytes[index]);
    if (index < 0) return;
    const difference = `Offset ${offset + index} reads back as ${hex(stored[index])}, not ${hex(bytes[index])}`;
    const advice = `check any write protection, and that the chip has ${this.size} bytes in pages of ${this.pageSize}`;
    throw attribute(new I2CException('data-nack', `${difference}; ${advice}`), this.#locate(offset + index)[0]);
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
