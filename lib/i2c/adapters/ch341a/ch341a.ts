import { throwIfAborted } from '../../../core/abort.js';
import type { Bytes } from '../../../core/bytes.js';
import { checkOptions, checkType } from '../../../core/checks.js';
import type { I2CBlindSpot } from '../../capabilities.js';
import type { DeviceFilter, USBDeviceLike } from '../../devices.js';
import { addressNack, dataNack } from '../../failures.js';
import { I2CBus, type I2CBusOptions } from '../../i2c-bus.js';
import type { I2CException } from '../../i2c-exception.js';
import type { I2CTransaction } from '../../transaction.js';
import { grantedDevices, opening } from '../link.js';
import { checkUsbDevice, requestUsbDevice, usbAdvice, UsbLink } from '../usb-link.js';
import { Chip } from './chip.js';
import { blocks, checkedByte, CLEAR_BUS, isAck, LONE_STOP, reading, type Packet } from './packets.js';

/** The options of {@link CH341A.open}. */
export interface CH341AOptions extends I2CBusOptions {
  /** Writes many bytes in a round trip and not one, but then cannot see a refused byte. */
  batchWrites?: boolean | undefined;
}

/** By the chip's settings. The last is sold as 750 kHz, but runs near 1 MHz within a byte. */
const SPEEDS = [20_000, 100_000, 400_000, 1_000_000];
const UNDETECTED: I2CBlindSpot[] = ['arbitration-lost', 'clock-stretching'];

/** The most bytes on the bus for one USB transfer. */
const MAX_BATCH = 1024;

/**
 * A WCH CH341A, B or T whose jumper is set for I2C, through WebUSB.
 *
 * @example
 * await using bus = await CH341A.request({ speed: 400_000 });
 * console.log(await bus.scan());
 */
export class CH341A extends I2CBus {
  readonly #usb: UsbLink;
  readonly #chip: Chip;
  readonly #batchWrites: boolean;

  private constructor(device: USBDeviceLike, options?: CH341AOptions) {
    super({ speeds: SPEEDS, minSpeed: SPEEDS[0], maxSpeed: SPEEDS[3], undetected: UNDETECTED }, options);
    const { batchWrites = false } = checkOptions(options);
    this.#batchWrites = checkType('batchWrites', batchWrites, 'boolean');
    if (batchWrites) this.restrict({ undetected: ['data-nack', ...UNDETECTED] });
    this.#usb = this.share(checkUsbDevice(device), 'USB', (shared) => new UsbLink(device, shared));
    this.#chip = this.share(device, 'CH341A', () => new Chip(this.#usb));
  }

  /** What `navigator.usb.requestDevice` should list. Set as a serial or a printer port, the chip has another ID. */
  static get filters(): DeviceFilter[] {
    return [{ vendorId: 0x1a86, productId: 0x5512 }];
  }

  /** The dongles that the user has already granted, which {@link open} takes without a chooser. */
  static devices(): Promise<USBDeviceLike[]> {
    return grantedDevices('usb', CH341A.filters);
  }

  /** Shows the browser's chooser, which needs a click or a key press, and opens the device chosen. */
  static async request(options?: CH341AOptions): Promise<CH341A> {
    return CH341A.open(await requestUsbDevice(CH341A.filters), options);
  }

  /** Takes over `device`, opening it if need be. */
  static async open(device: USBDeviceLike, options?: CH341AOptions): Promise<CH341A> {
    const bus = new CH341A(device, options);
    return bus.start(() => opening('CH341A', usbAdvice('spi-ch341 and ch341'), () => bus.#usb.claim(0)));
  }

  protected async transact(transaction: I2CTransaction): Promise<Bytes> {
    const bytes = new Uint8Array(transaction.read);
    await this.#chip.begin();
    const nack = (await this.#write(transaction)) ?? (await this.#read(transaction, bytes));
    const failure = (await this.#chip.end()) ?? nack;
    if (failure) throw failure;
    return bytes;
  }

  /** Samples the lines only after an answer, for which a low SDA would pass, and at the end. */
  protected override async probeAll(addresses: readonly number[], signal?: AbortSignal): Promise<number[]> {
    const found: number[] = [];
    await this.#chip.begin();
    for (const address of addresses) {
      throwIfAborted(signal);
      const answered = isAck((await this.#chip.run([checkedByte(address << 1, true, true)]))[0]);
      if (answered) found.push(address);
      if ((answered || address === addresses.at(-1)) && (await this.#chip.end())) {
        return super.probeAll(addresses, signal);
      }
    }
    return found;
  }

  protected applySpeed(hz: number): Promise<void> {
    return this.#chip.setClock(SPEEDS.indexOf(hz));
  }

  protected disconnect(): Promise<void> {
    return this.#usb.close();
  }

  /** Gives the failure if a byte is refused. A packet cannot stop at a NACK, so each waits for the one before. */
  async #write({ address, write, read }: I2CTransaction): Promise<I2CException | undefined> {
    if (read && !write.length) return undefined;
    const checked = this.#batchWrites ? 0 : write.length;
    for (let index = -1; index < checked; index++) {
      const packet = checkedByte(
        index < 0 ? address << 1 : write[index],
        index < 0,
        !read && index === write.length - 1,
      );
      if (isAck((await this.#chip.run([packet]))[0])) continue;
      if (!packet.stops) await this.#chip.run([LONE_STOP]);
      return index < 0 ? addressNack(0) : dataNack(index);
    }
    for (const batch of this.#batches(blocks(write.subarray(checked), !read))) await this.#chip.run(batch);
    return undefined;
  }

  /** Fills `bytes`, or gives the failure if the address is refused. */
  async #read({ address, write, read }: I2CTransaction, bytes: Bytes): Promise<I2CException | undefined> {
    if (!read) return undefined;
    let filled = -1;
    for (const batch of this.#batches(reading(address, read))) {
      const replies = await this.#chip.run(batch);
      if (filled < 0 && !isAck(replies[0])) {
        if (!batch[batch.length - 1].stops) await this.#chip.run([CLEAR_BUS]);
        return addressNack(write.length);
      }
      bytes.set(replies.subarray(Number(filled < 0)), Math.max(filled, 0));
      filled += replies.length;
    }
    return undefined;
  }

  /** Groups packets so that, at nine bits a byte, a batch is on the bus for about a quarter of the timeout at most. */
  *#batches(packets: Iterable<Packet>): Generator<Packet[]> {
    const size = Math.min((this.speed * this.timeout) / 40_000, MAX_BATCH);
    let batch: Packet[] = [];
    let moved = 0;
    for (const packet of packets) {
      batch.push(packet);
      if ((moved += packet.moves) < size) continue;
      yield batch;
      [batch, moved] = [[], 0];
    }
    if (batch.length > 0) yield batch;
  }
}
