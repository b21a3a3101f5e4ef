import { checkOptions, outOfRange } from '../../../core/checks.js';
import type { DeviceFilter, USBDeviceLike } from '../../devices.js';
import { grantedDevices } from '../link.js';
import { requestUsbDevice } from '../usb-link.js';
import { FTDI_VENDOR, FtdiBus, type FT232HOptions } from './ftdi-bus.js';

/** The options of {@link FT2232H.open}. For `clockStretching`, AD0 also needs a diode. */
export interface FT2232HOptions extends FT232HOptions {
  /** The channel that the bus is wired to; `A` by default. Each can be opened as a bus of its own. */
  channel?: 'A' | 'B' | undefined;
}

/** The FT2232H, the FT4232H and the FT4232HA. */
const PRODUCT_IDS = [0x6010, 0x6011, 0x6048];

/**
 * A channel of an FTDI FT2232H or FT4232H, through WebUSB. AD0 is SCL, and AD1 and AD2 are both SDA; on channel B they
 * are BD0 to BD2. The chip drives SCL high, so the bus must be at 3.3 V and have no other controller.
 *
 * @example
 * await using bus = await FT2232H.request({ channel: 'B' });
 * console.log(await bus.scan());
 */
export class FT2232H extends FtdiBus {
  private constructor(device: USBDeviceLike, channel: number, options?: FT2232HOptions) {
    super(device, { name: 'FT2232H', channel, openDrain: false }, options);
  }

  /** What `navigator.usb.requestDevice` should list. */
  static get filters(): DeviceFilter[] {
    return PRODUCT_IDS.map((productId) => ({ vendorId: FTDI_VENDOR, productId }));
  }

  /** The dongles that the user has already granted, which {@link open} takes without a chooser. */
  static devices(): Promise<USBDeviceLike[]> {
    return grantedDevices('usb', FT2232H.filters);
  }

  /** Shows the browser's chooser, which needs a click or a key press, and opens the device chosen. */
  static async request(options?: FT2232HOptions): Promise<FT2232H> {
    return FT2232H.open(await requestUsbDevice(FT2232H.filters), options);
  }

  /** Takes over one channel of `device`, opening it if need be. The other channels stay as they are. */
  static async open(device: USBDeviceLike, options?: FT2232HOptions): Promise<FT2232H> {
    const { channel = 'A' } = checkOptions(options);
    const index = ['A', 'B'].indexOf(channel);
    if (index < 0) throw outOfRange('channel', 'A or B', channel);
    return new FT2232H(device, index, options).claim();
  }
}
