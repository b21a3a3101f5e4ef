import type { DeviceFilter, USBDeviceLike } from '../../devices.js';
import { grantedDevices } from '../link.js';
import { requestUsbDevice } from '../usb-link.js';
import { FTDI_VENDOR, FtdiBus, type FT232HOptions } from './ftdi-bus.js';

export type { FT232HOptions };

/**
 * An FTDI FT232H in MPSSE mode, through WebUSB. AD0 is SCL, and AD1 and AD2 are both SDA.
 *
 * @example
 * await using bus = await FT232H.request({ speed: 400_000 });
 * console.log(await bus.scan());
 */
export class FT232H extends FtdiBus {
  private constructor(device: USBDeviceLike, options?: FT232HOptions) {
    super(device, { name: 'FT232H', channel: 0, openDrain: true }, options);
  }

  /** What `navigator.usb.requestDevice` should list. */
  static get filters(): DeviceFilter[] {
    return [{ vendorId: FTDI_VENDOR, productId: 0x6014 }];
  }

  /** The dongles that the user has already granted, which {@link open} takes without a chooser. */
  static devices(): Promise<USBDeviceLike[]> {
    return grantedDevices('usb', FT232H.filters);
  }

  /** Shows the browser's chooser, which needs a click or a key press, and opens the device chosen. */
  static async request(options?: FT232HOptions): Promise<FT232H> {
    return FT232H.open(await requestUsbDevice(FT232H.filters), options);
  }

  /** Takes over `device`, opening it if need be, and puts it in MPSSE mode. */
  static async open(device: USBDeviceLike, options?: FT232HOptions): Promise<FT232H> {
    return new FT232H(device, options).claim();
  }
}
