import type { Bytes } from '../../../core/bytes.js';
import type { I2CCapabilities } from '../../capabilities.js';
import type { DeviceFilter, HIDDeviceLike } from '../../devices.js';
import { I2CBus, type I2CBusOptions } from '../../i2c-bus.js';
import { I2CException } from '../../i2c-exception.js';
import type { I2CTransaction } from '../../transaction.js';
import { checkHidDevice, requestHidDevice } from '../hid-link.js';
import { checkDevice, grantedDevices, opening } from '../link.js';
import { Chip, PIECE_SIZE, type FeaturedDevice } from './chip.js';

const CAPABILITIES: Partial<I2CCapabilities> = {
  minSpeed: 10_000,
  maxSpeed: 400_000,
  maxWrite: PIECE_SIZE,
  maxRead: 512,
  maxCommand: 16,
  probesByReading: true,
  undetected: ['arbitration-lost', 'bus-error', 'read-fault'],
};

const ADVICE = 'On Linux, add a udev rule that lets you write to its hidraw node';

/**
 * A Silicon Labs CP2112, through WebHID.
 *
 * @example
 * await using bus = await CP2112.request({ speed: 400_000 });
 * console.log(await bus.scan());
 */
export class CP2112 extends I2CBus {
  readonly #chip: Chip;

  private constructor(device: HIDDeviceLike, options?: I2CBusOptions) {
    super(CAPABILITIES, options);
    checkDevice(checkHidDevice(device), 'receiveFeatureReport', 'a HIDDevice with feature reports');
    this.#chip = this.share(device, 'CP2112', (shared) => new Chip(device as FeaturedDevice, shared));
  }

  /** What `navigator.hid.requestDevice` should list. */
  static get filters(): DeviceFilter[] {
    return [{ vendorId: 0x10c4, productId: 0xea90 }];
  }

  /** The dongles that the user has already granted, which {@link open} takes without a chooser. */
  static devices(): Promise<HIDDeviceLike[]> {
    return grantedDevices('hid', CP2112.filters);
  }

  /** Shows the browser's chooser, which needs a click or a key press, and opens the device chosen. */
  static async request(options?: I2CBusOptions): Promise<CP2112> {
    return CP2112.open(await requestHidDevice(CP2112.filters, 'CP2112', ADVICE), options);
  }

  /** Takes over `device`, opening it if need be. It never resets the chip, and leaves its other pins alone. */
  static async open(device: HIDDeviceLike, options?: I2CBusOptions): Promise<CP2112> {
    const bus = new CP2112(device, options);
    return bus.start(() => opening('CP2112', ADVICE, () => bus.#connect()));
  }

  protected async transact({ address, write, read: wanted }: I2CTransaction): Promise<Bytes> {
    if (address === 0) throw new I2CException('unsupported', 'The CP2112 cannot make a general call');
    // The chip cannot send an address alone.
    const transaction = { address, write, read: wanted || Number(!write.length) };
    // Progress within a transfer is not looked for, so its time on the bus is added: nine bits a byte, at half speed.
    const timeout = this.timeout + Math.floor(((write.length + wanted) * 18_000) / this.speed);
    return this.#chip.transact(transaction, timeout);
  }

  protected applySpeed(hz: number): Promise<void> {
    return this.#chip.configure(hz);
  }

  protected disconnect(): Promise<void> {
    return this.#chip.link.close();
  }

  async #connect(): Promise<void> {
    await this.#chip.link.open();
    // The first version has no repeated START.
    if ((await this.#chip.version()) < 2) this.restrict({ maxCommand: 0, tenBit: false });
    // Without write access Chrome opens the device all the same, and it is the first report that fails.
    await this.#chip.settle();
  }
}
