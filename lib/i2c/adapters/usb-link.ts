import { ignore } from '../../core/abort.js';
import { bytesOf } from '../../core/bytes.js';
import type { DeviceFilter, USBControlSetup, USBDeviceLike, USBInResult } from '../devices.js';
import { isKind } from '../failures.js';
import { checkDevice, chooser, type Wait } from './link.js';

interface USB {
  requestDevice(options: { filters: DeviceFilter[] }): Promise<USBDeviceLike>;
}

/** Shows the browser's chooser of USB devices. */
export function requestUsbDevice(filters: DeviceFilter[]): Promise<USBDeviceLike> {
  return chooser<USB>('usb', 'requestDevice').requestDevice({ filters });
}

/** What to do about a device that will not open, and which Linux binds to `module`. */
export function usbAdvice(module: string): string {
  return (
    `Close other programs that use it. On Linux, add a udev rule that gives you access, and unbind or blacklist ` +
    `${module}. On Windows, bind WinUSB to it with Zadig`
  );
}

/** A vendor request. It is addressed to the device, since for an interface the browser takes `index` as its number. */
export function vendorRequest(request: number, value: number, index: number): USBControlSetup {
  return { requestType: 'vendor', recipient: 'device', request, value, index };
}

/** The bytes of a transfer from the device; none if it stalled. */
export function bytesIn({ status, data }: USBInResult): Uint8Array {
  return status === 'ok' && data ? bytesOf('data', data) : new Uint8Array(0);
}

/** Interface 0 of a USB device, with deadlines. WebUSB cannot abort a transfer, except by closing the device. */
export class UsbLink {
  readonly device: USBDeviceLike;
  readonly #wait: Wait;
  /** Set from when a transfer timed out until the device is open again. */
  #aborted: Promise<void> | undefined;

  constructor(device: USBDeviceLike, wait: Wait) {
    this.device = checkDevice(device, 'controlTransferOut', 'a USBDevice');
    this.#wait = wait;
  }

  async open(): Promise<void> {
    const { device } = this;
    const step = (call: () => Promise<void>): Promise<void> => this.#wait(call, 'the USB device is opening');
    await step(async () => this.#aborted);
    if (!device.opened) await step(() => device.open());
    if (!device.configuration) await step(() => device.selectConfiguration(1));
    await step(() => device.claimInterface(0));
    this.#aborted = undefined;
  }

  async close(): Promise<void> {
    await this.#aborted;
    await this.device.close();
  }

  /** Makes one transfer. One that times out is aborted, so that it can neither act later nor take a later reply. */
  async run<T>(transfer: (device: USBDeviceLike) => Promise<T>, state: string, timeout?: number): Promise<T> {
    if (this.#aborted) await this.open();
    try {
      return await this.#wait(() => transfer(this.device), state, timeout);
    } catch (error) {
      if (isKind(error, 'timeout')) this.#aborted = this.device.close().catch(ignore);
      throw error;
    }
  }
}
