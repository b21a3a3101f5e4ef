import type { Bytes } from '../../../core/bytes.js';
import { checkOptions, checkType } from '../../../core/checks.js';
import type { DeviceFilter, USBDeviceLike } from '../../devices.js';
import { addressNack, dataNack, stuckLine } from '../../failures.js';
import { I2CBus, type I2CBusOptions } from '../../i2c-bus.js';
import type { I2CException } from '../../i2c-exception.js';
import type { I2CTransaction } from '../../transaction.js';
import { opening } from '../link.js';
import { requestUsbDevice, usbAdvice } from '../usb-link.js';
import { Mpsse } from './mpsse.js';
import { isAck, isFree, linesOf, SAMPLE, Waveform, type Step } from './waveform.js';

/** The options of {@link FT232H.open}. */
export interface FT232HOptions extends I2CBusOptions {
  /** Waits for targets that hold SCL, by the chip's adaptive clocking. SCL must then be wired to AD7 as well. */
  clockStretching?: boolean | undefined;
}

/** The most replies to a batch, which must all fit the chip's FIFO. */
const MAX_BATCH = 1000;
const MIN_BATCH = 8;

/** How many of a transaction's replies are ACKs. They follow the first sample. */
function ackCount({ write, read }: I2CTransaction): number {
  return 1 + write.length + Number(write.length > 0 && read > 0);
}

/** The failure for the first NACK among the replies so far, if there is one. */
function findNack(transaction: I2CTransaction, replies: Bytes): I2CException | undefined {
  const index = replies.subarray(1, 1 + ackCount(transaction)).findIndex((reply) => !isAck(reply));
  if (index < 0) return undefined;
  const { length } = transaction.write;
  return index === 0 ? addressNack(0) : index > length ? addressNack(length) : dataNack(index - 1);
}

/**
 * An FTDI FT232H in MPSSE mode, through WebUSB. AD0 is SCL, and AD1 and AD2 are both SDA.
 *
 * @example
 * await using bus = await FT232H.request({ speed: 400_000 });
 * console.log(await bus.scan());
 */
export class FT232H extends I2CBus {
  readonly #mpsse: Mpsse;
  readonly #adaptive: boolean;
  #waveform = new Waveform(this.speed);
  /** A transaction may lack its STOP. */
  #unfinished = false;
  /** Both lines were high when last sampled. */
  #free = false;

  private constructor(device: USBDeviceLike, options?: FT232HOptions) {
    super({ minSpeed: 1000, maxSpeed: 1_000_000, undetected: ['arbitration-lost', 'clock-stretching'] }, options);
    const { clockStretching = false } = checkOptions(options);
    this.#adaptive = checkType('clockStretching', clockStretching, 'boolean');
    if (clockStretching) this.restrict({ undetected: ['arbitration-lost'] });
    this.#mpsse = new Mpsse(device, { wait: this.wait.bind(this), timeout: this.timeout });
  }

  /** What `navigator.usb.requestDevice` should list. */
  static get filters(): DeviceFilter[] {
    return [{ vendorId: 0x0403, productId: 0x6014 }];
  }

  /** Shows the browser's chooser, which needs a click or a key press, and opens the device chosen. */
  static async request(options?: FT232HOptions): Promise<FT232H> {
    return FT232H.open(await requestUsbDevice(FT232H.filters), options);
  }

  /** Takes over `device`, opening it if need be, and puts it in MPSSE mode. */
  static async open(device: USBDeviceLike, options?: FT232HOptions): Promise<FT232H> {
    const bus = new FT232H(device, options);
    return bus.start(() => opening('FT232H', usbAdvice('ftdi_sio'), () => bus.#mpsse.open()));
  }

  protected async transact(transaction: I2CTransaction): Promise<Bytes> {
    await this.#prepare();
    const dataStart = 1 + ackCount(transaction);
    const replies = new Uint8Array(dataStart + transaction.read + 1);
    let filled = 0;
    let nack: I2CException | undefined;
    this.#unfinished = true;
    for (const batch of this.#batches(this.#waveform.transaction(transaction))) {
      replies.set(await this.#run(batch), filled);
      if (filled < dataStart) nack = findNack(transaction, replies.subarray(0, filled + batch.length));
      filled += batch.length;
      if (nack || !isFree(replies[0])) break;
    }
    let after = replies[filled - 1];
    if (filled < replies.length) {
      const sending = filled >= dataStart && filled < dataStart + transaction.read;
      const ending = await this.#run([...(sending ? [this.#waveform.read(true)] : []), this.#waveform.stop()]);
      after = ending[ending.length - 1];
    }
    this.#unfinished = false;
    this.#free = isFree(replies[0]) && isFree(after);
    // With SDA low, everything looks acknowledged. The batch ran all the same, so it may be repeated only if it is
    // clear that no target took any of it: the line was low throughout, or the very first byte was refused.
    const untouched = transaction.write.length === 0 || !isFree(after) || nack?.transferred === 0;
    const failure =
      stuckLine(...linesOf(replies[0]), untouched ? 0 : undefined) ?? stuckLine(...linesOf(after)) ?? nack;
    if (failure) throw failure;
    return replies.slice(dataStart, -1);
  }

  /** Probes in batches. If a line was low at any point, the answers mean nothing, and each probe is made alone. */
  protected override async probeAll(addresses: readonly number[], signal?: AbortSignal): Promise<number[]> {
    await this.#prepare();
    const write = new Uint8Array(0);
    const steps = addresses.flatMap((address) => [...this.#waveform.transaction({ address, write, read: 0 })]);
    const replies: number[] = [];
    this.#unfinished = true;
    for (const batch of this.#batches(steps)) replies.push(...(await this.#run(batch)));
    this.#unfinished = false;
    this.#free = addresses.every((_, index) => isFree(replies[3 * index]) && isFree(replies[3 * index + 2]));
    if (!this.#free) return super.probeAll(addresses, signal);
    return addresses.filter((_, index) => isAck(replies[3 * index + 1]));
  }

  protected async applySpeed(hz: number): Promise<void> {
    if (!this.#mpsse.inStep) await this.#mpsse.restart();
    const waveform = new Waveform(hz);
    this.#free = isFree((await this.#run([waveform.setUp(this.#adaptive)]))[0]);
    this.#waveform = waveform;
  }

  protected disconnect(): Promise<void> {
    return this.#mpsse.close();
  }

  /** Clears up after a fault. On a sound bus it does nothing, as every batch samples the lines for itself. */
  async #prepare(): Promise<void> {
    if (!this.#mpsse.inStep) await this.applySpeed(this.speed);
    // With adaptive clocking, a batch would hang on a low SCL before its sample came back.
    if (this.#free && !this.#unfinished && !this.#adaptive) return;
    let [sample] = await this.#run([this.#unfinished ? this.#waveform.stop() : SAMPLE]);
    this.#unfinished = false;
    const [sclHigh, sdaHigh] = linesOf(sample);
    if (sclHigh && !sdaHigh) [sample] = await this.#run([this.#waveform.recover()]);
    this.#free = isFree(sample);
    const stuck = stuckLine(...linesOf(sample), 0);
    if (stuck) throw stuck;
  }

  #run(steps: Step[]): Promise<Bytes> {
    return this.#mpsse.run(steps.flat(), steps.length);
  }

  /** Groups steps so that, at nine bits each, a batch is on the bus for less than a quarter of the timeout. */
  *#batches(steps: Iterable<Step>): Generator<Step[]> {
    const size = Math.min(Math.max((this.speed * this.timeout) / 40_000, MIN_BATCH), MAX_BATCH);
    let batch: Step[] = [];
    for (const step of steps) {
      if (batch.push(step) < size) continue;
      yield batch;
      batch = [];
    }
    if (batch.length > 0) yield batch;
  }
}
