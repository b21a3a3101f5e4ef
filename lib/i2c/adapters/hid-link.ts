import { bytesOf, copyOf, type Bytes } from '../../core/bytes.js';
import { tagOf } from '../../core/checks.js';
import type { DeviceFilter, HIDDeviceLike, HIDInputReportEventLike } from '../devices.js';
import { I2CException } from '../i2c-exception.js';
import type { SharedDevice } from '../shared-device.js';
import { checkDevice, chooser, watchUnplugging } from './link.js';
import { confined, TabLock } from './tab-lock.js';

interface HID {
  requestDevice(options: { filters: DeviceFilter[] }): Promise<HIDDeviceLike[]>;
}

/** Shows the browser's chooser of HID devices. `advice` is for a user who finds none in it. */
export async function requestHidDevice(filters: DeviceFilter[], name: string, advice: string): Promise<HIDDeviceLike> {
  const [device] = await chooser<HID>('hid', 'requestDevice').requestDevice({ filters });
  if (device) return device;
  throw new I2CException('disconnected', `No ${name} was chosen. ${advice}`);
}

/** Returns `device` if it has the shape of a `HIDDevice`. */
export function checkHidDevice(device: HIDDeviceLike): HIDDeviceLike {
  return checkDevice(device, 'sendReport', 'a HIDDevice (for node-hid, use fromNodeHid)');
}

/** A HID device, which any number of tabs and programs can have open. Each of them gets every input report. */
export class HidLink {
  /** Someone else has used the device, or a report came while none was awaited. The driver clears this. */
  overheard = false;
  /** Tells the reports that are dropped unseen, since they answer commands which the driver has given up on. */
  isLate: ((report: Bytes, reportId: number) => boolean) | undefined;
  readonly #device: HIDDeviceLike;
  readonly #shared: SharedDevice;
  readonly #lock: TabLock;
  #deliver: ((report: Bytes, reportId: number) => void) | undefined;

  // Not an object with handleEvent, which look-alike devices may not take.
  readonly #listener = ({ data, reportId = 0 }: HIDInputReportEventLike): void => {
    const report = copyOf(bytesOf('report', data));
    if (this.isLate?.(report, reportId)) return;
    if (this.#deliver) this.#deliver(report, reportId);
    else this.overheard = true;
  };

  /** Dongles of one `name` take turns across tabs. */
  constructor(device: HIDDeviceLike, shared: SharedDevice, name: string) {
    this.#device = device;
    this.#shared = shared;
    this.#lock = new TabLock(name);
    if (confined.has(device)) return;
    shared.lock = (call) =>
      this.#lock
        .run((interrupted) => (interrupted ? this.#resume().then(call) : call()))
        // The turn may have come after the device was closed.
        .finally(() => shared.life.open || this.#lock.release());
  }

  /** Opens the device, unless it is open. */
  async open(): Promise<void> {
    watchUnplugging('hid');
    this.#device.addEventListener('inputreport', this.#listener);
    if (!this.#device.opened) await this.#shared.wait(() => this.#device.open(), 'opening');
  }

  close(): Promise<void> {
    this.#lock.release();
    this.#device.removeEventListener('inputreport', this.#listener);
    return this.#device.close();
  }

  /** Sends a report, shows `isLast` each input report from then on, and gives the one for which it returns true. */
  async ask(
    reportId: number,
    report: Bytes,
    isLast: (reply: Bytes, reportId: number) => boolean,
    state: string,
  ): Promise<Bytes> {
    const replied = new Promise<Bytes>((resolve) => {
      this.#deliver = (reply, id) => {
        if (!isLast(reply, id)) return;
        this.#deliver = undefined;
        resolve(reply);
      };
    });
    return this.#shared
      .wait(() => this.#device.sendReport(reportId, report).then(() => replied), state)
      .catch(this.#shared.rethrow);
  }

  /**
   * A lock can overtake the replies to the tab that held it, which would then pass for ours. A new connection has none
   * of them. Only a browser's own device is sure to open again.
   */
  async #resume(): Promise<void> {
    const device = this.#device;
    this.#shared.holder = undefined;
    this.#shared.interruptions++;
    this.overheard = true;
    if (!device.opened || tagOf(device) !== 'HIDDevice') return;
    await this.#shared.wait(() => device.close().then(() => device.open()), 'opening').catch(this.#shared.rethrow);
  }
}
