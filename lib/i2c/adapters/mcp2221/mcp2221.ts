import type { Bytes } from '../../../core/bytes.js';
import type { I2CCapabilities } from '../../capabilities.js';
import type { DeviceFilter, HIDDeviceLike } from '../../devices.js';
import { I2CBus, type I2CBusOptions } from '../../i2c-bus.js';
import type { I2CTransaction } from '../../transaction.js';
import { checkHidDevice, requestHidDevice } from '../hid-link.js';
import { grantedDevices, opening } from '../link.js';
import { Chip } from './chip.js';
import { Engine } from './engine.js';

const CAPABILITIES: Partial<I2CCapabilities> = {
  minSpeed: 46_693,
  maxSpeed: 400_000,
  maxWrite: 0xffff,
  maxRead: 0xffff,
  maxCommand: 0xffff,
  undetected: ['arbitration-lost', 'read-fault'],
};

const ADVICE = 'On Linux, blacklist the hid_mcp2221 module and add a udev rule that lets you write to its hidraw node';

/**
 * A Microchip MCP2221 or MCP2221A, through WebHID.
 *
 * @example
 * await using bus = await MCP2221.request({ speed: 400_000 });
 * console.log(await bus.scan());
 */
export class MCP2221 extends I2CBus {
  /** @internal */
  readonly chip: Chip;
  readonly #engine: Engine;

  private constructor(device: HIDDeviceLike, options?: I2CBusOptions) {
    super(CAPABILITIES, options);
    this.chip = this.share(checkHidDevice(device), 'MCP2221', (shared) => new Chip(device, shared));
    this.#engine = new Engine(this.chip, this.timeout);
  }

  /** What `navigator.hid.requestDevice` should list. */
  static get filters(): DeviceFilter[] {
    return [{ vendorId: 0x04d8, productId: 0x00dd }];
  }

  /** The dongles that the user has already granted, which {@link open} takes without a chooser. */
  static devices(): Promise<HIDDeviceLike[]> {
    return grantedDevices('hid', MCP2221.filters);
  }

  /** Shows the browser's chooser, which needs a click or a key press, and opens the device chosen. */
  static async request(options?: I2CBusOptions): Promise<MCP2221> {
    return MCP2221.open(await requestHidDevice(MCP2221.filters, 'MCP2221', ADVICE), options);
  }

  /** Takes over `device`, opening it if need be. It clears what an earlier program left, and never resets the chip. */
  static async open(device: HIDDeviceLike, options?: I2CBusOptions): Promise<MCP2221> {
    const bus = new MCP2221(device, options);
    // Without write access Chrome opens the device all the same, and it is the first report that fails.
    return bus.start(() =>
      opening('MCP2221', ADVICE, () => bus.chip.link.open().then(() => bus.chip.setSpeed(bus.speed))),
    );
  }

  protected transact(transaction: I2CTransaction): Promise<Bytes> {
    return this.#engine.transact(transaction, this.speed);
  }

  protected applySpeed(hz: number): Promise<void> {
    return this.#engine.setSpeed(hz);
  }

  protected disconnect(): Promise<void> {
    return this.chip.link.close();
  }
}
