import type { Bytes } from '../../../core/bytes.js';
import { checkOptions, checkType } from '../../../core/checks.js';
import type { SerialFilter, SerialPortLike } from '../../devices.js';
import { addressNack, dataNack, stuckLine } from '../../failures.js';
import { I2CBus, type I2CBusOptions } from '../../i2c-bus.js';
import { I2CException } from '../../i2c-exception.js';
import type { I2CTransaction } from '../../transaction.js';
import { opening } from '../link.js';
import { checkPort, grantedPorts, requestPort, SERIAL_ADVICE } from '../serial-link.js';
import { Conversation } from './conversation.js';

/** The options of {@link I2CDriver.open}. */
export interface I2CDriverOptions extends I2CBusOptions {
  /**
   * Writes 64 bytes in a round trip instead of one, as a display needs. The firmware then reports only the last ACK of
   * each 64, so `data-nack` joins the faults that go undetected.
   */
  batchWrites?: boolean | undefined;
}

const SPEED_100K = 0x31;
const SPEED_400K = 0x34;
const INFO = 0x3f;
const READ_AND_ACK = 0x61;
const SCAN = 0x64;
const STOP = 0x70;
const START = 0x73;
const RECOVER = 0x78;
/** The low six bits of these two hold the count, less one. */
const READ_LAST = 0x80;
const WRITE = 0xc0;

const CHUNK_SIZE = 64;
const INFO_SIZE = 80;
const SCAN_START = 0x08;
const SCAN_SIZE = 112;

// A status is 0x30 plus these flags.
const ACKED = 1;
const TIMED_OUT = 2;
const ARBITRATION_LOST = 4;

const isStatus = (byte: number): boolean => byte >> 3 === 0x30 >> 3;

/**
 * An Excamera I2CDriver or I2CMini, through Web Serial.
 *
 * @example
 * await using bus = await I2CDriver.request({ speed: 400_000 });
 * console.log(await bus.scan());
 */
export class I2CDriver extends I2CBus {
  readonly #device: Conversation;
  readonly #writeSize: number;

  private constructor(port: SerialPortLike, options?: I2CDriverOptions) {
    super({ minSpeed: 100_000, maxSpeed: 400_000, speeds: [100_000, 400_000], undetected: ['read-fault'] }, options);
    const { batchWrites = false } = checkOptions(options);
    if (checkType('batchWrites', batchWrites, 'boolean')) this.restrict({ undetected: ['data-nack', 'read-fault'] });
    this.#writeSize = batchWrites ? CHUNK_SIZE : 1;
    this.#device = this.share(checkPort(port), 'I2CDriver', (shared) => new Conversation(port, shared));
  }

  /** What `navigator.serial.requestPort` should list. Many other products have the same ID. */
  static get filters(): SerialFilter[] {
    return [{ usbVendorId: 0x0403, usbProductId: 0x6015 }];
  }

  /** The ports with its USB ID that the user has already granted, which {@link open} takes without a chooser. */
  static devices(): Promise<SerialPortLike[]> {
    return grantedPorts(I2CDriver.filters);
  }

  /** Shows the browser's chooser, which needs a click or a key press, and opens the port chosen. */
  static async request(options?: I2CDriverOptions): Promise<I2CDriver> {
    return I2CDriver.open(await requestPort(I2CDriver.filters), options);
  }

  /** Takes over `port`, opening it if need be, and frees the bus. A port that is open must be at 1,000,000 baud. */
  static async open(port: SerialPortLike, options?: I2CDriverOptions): Promise<I2CDriver> {
    const bus = new I2CDriver(port, options);
    return bus.start(() => bus.#connect());
  }

  protected async transact({ address, write, read }: I2CTransaction): Promise<Bytes> {
    await this.#catchUp();
    const bytes = new Uint8Array(read);
    this.#device.started = true;
    if (write.length > 0 || !read) await this.#send([START, address << 1], 0, addressNack);
    for (let at = 0; at < write.length; at += this.#writeSize) {
      const chunk = write.subarray(at, at + this.#writeSize);
      await this.#send([WRITE + chunk.length - 1, ...chunk], chunk.length === 1 ? at : undefined, dataNack);
    }
    if (read) await this.#send([START, (address << 1) | 1], write.length, addressNack);
    // The one-step register read is not used: it reports nothing, and gives 0xFF for a target that is not there.
    for (let at = 0; at < read; at += CHUNK_SIZE) {
      const left = read - at;
      const command = left > CHUNK_SIZE ? [READ_AND_ACK, CHUNK_SIZE] : [READ_LAST + left - 1];
      bytes.set(await this.#device.ask(command, Math.min(left, CHUNK_SIZE)), at);
    }
    await this.#stop();
    return bytes;
  }

  /** The firmware scans by itself, but does not look at the lines first. On a troubled bus, each probe is checked. */
  protected override async probeAll(addresses: readonly number[], signal?: AbortSignal): Promise<number[]> {
    if (addresses[0] !== SCAN_START || addresses.length !== SCAN_SIZE) return super.probeAll(addresses, signal);
    await this.#catchUp();
    const { sda, scl } = await this.#info();
    const statuses = sda && scl ? await this.#device.ask([SCAN], SCAN_SIZE, isStatus) : undefined;
    if (!statuses || statuses.some((status) => status & (TIMED_OUT | ARBITRATION_LOST))) {
      return super.probeAll(addresses, signal);
    }
    return addresses.filter((_, index) => statuses[index] & ACKED);
  }

  protected async applySpeed(hz: number): Promise<void> {
    await this.#catchUp();
    await this.#sendSpeed(hz);
  }

  protected disconnect(): Promise<void> {
    return this.#device.close();
  }

  async #connect(): Promise<void> {
    await opening('I2CDriver', SERIAL_ADVICE, () => this.#device.open());
    await opening('I2CDriver', 'Check that this is its port: many products share its USB ID', async () => {
      await this.#device.interrupt();
      await this.#device.synchronise();
      const { model } = await this.#info();
      if (!model.startsWith('[i2cdriver')) throw new I2CException('unsupported', 'The device is of another model');
    });
    const stuck = await this.#recover();
    if (stuck) throw stuck;
  }

  /** After a reply that was lost or late, gets back in step and ends the transaction that was cut short. */
  async #catchUp(): Promise<void> {
    if (this.#device.inStep && !this.#device.started) return;
    await this.#device.synchronise();
    const stuck = await this.#recover(0);
    // The silence may have been a reboot.
    await this.#sendSpeed(this.speed);
    if (stuck) throw stuck;
  }

  /** Sends an address or data, and ends the transaction unless it is acknowledged. */
  async #send(command: number[], transferred: number | undefined, nack: typeof dataNack): Promise<void> {
    const [status] = await this.#device.ask(command, 1, isStatus);
    // The ACK flag can be an old one, so the faults come first.
    if (status & TIMED_OUT) {
      const atStart = command[0] === START && transferred === 0;
      throw (
        (await this.#recover(atStart ? 0 : undefined)) ??
        (atStart
          ? new I2CException('bus-error', 'SDA or SCL was held low at START; check the wiring', { transferred })
          : new I2CException('timeout', 'The I2CDriver gave up on SCL, which was held low; check the target'))
      );
    }
    if ((status & (ARBITRATION_LOST | ACKED)) === ACKED) return;
    await this.#stop();
    throw status & ARBITRATION_LOST
      ? new I2CException('arbitration-lost', 'Another controller took the bus; try again', { transferred })
      : nack(transferred);
  }

  #sendSpeed(hz: number): Promise<void> {
    return this.#device.tell([hz === 400_000 ? SPEED_400K : SPEED_100K]);
  }

  async #stop(): Promise<void> {
    await this.#device.tell([STOP]);
    this.#device.started = false;
  }

  /** Clocks the bus free, and gives the failure if a line is still low. */
  async #recover(transferred?: number): Promise<I2CException | undefined> {
    // A target that is still listening would take the pulses for a data byte.
    if (this.#device.started) await this.#stop();
    const [lines] = await this.#device.ask([RECOVER], 1, isStatus);
    return stuckLine(lines & 1, lines & 2, transferred);
  }

  async #info(): Promise<{ model: string; sda: boolean; scl: boolean }> {
    const fields = String.fromCharCode(...(await this.#device.ask([INFO], INFO_SIZE))).split(/ +/);
    return { model: fields[0], sda: fields[7] === '1', scl: fields[8] === '1' };
  }
}
