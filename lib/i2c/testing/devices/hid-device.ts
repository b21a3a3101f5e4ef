import type { Bytes } from '../../../core/bytes.js';
import { confined } from '../../adapters/tab-lock.js';
import type { HIDDeviceLike, HIDInputReportEventLike } from '../../devices.js';
import { reportUnplugged } from '../../shared-device.js';
import type { SimulatedTargets } from '../wire/wire.js';
import { takeBytes } from './buffer-source.js';
import { SimulatedDongle, type SimulatedDongleOptions } from './dongle.js';

const REPORT_SIZE = 64;

type Listener = ((event: HIDInputReportEventLike) => void) | EventListenerOrEventListenerObject | null;

/** A simulated dongle in the shape of WebHID's `HIDDevice`, with unnumbered reports of 64 bytes. */
export abstract class SimulatedHIDDevice extends SimulatedDongle implements HIDDeviceLike {
  /** The USB vendor ID. */
  abstract readonly vendorId: number;
  /** The USB product ID. */
  abstract readonly productId: number;
  /** The USB product string. */
  abstract readonly productName: string;
  /** The top-level collections of the report descriptor. */
  readonly collections: readonly {
    /** The page, which is a vendor's own. */
    usagePage: number;
    /** The usage within that page. */
    usage: number;
  }[] = [{ usagePage: 0xff00, usage: 1 }];
  /** Called with each input report. */
  oninputreport: ((event: HIDInputReportEventLike) => void) | null = null;
  /** Stands for one spell of being open. Replies to an earlier one are not delivered. */
  #connection: object | undefined;

  /** @internal */
  constructor(targets: SimulatedTargets | undefined, options: SimulatedDongleOptions | undefined) {
    super(targets, options);
    confined.add(this);
  }

  /** @internal Carries out an output report, and gives the input report that answers it, if one does. */
  protected abstract answer(report: Bytes): Bytes | undefined;

  /** Whether the device is open. */
  get opened(): boolean {
    return this.#connection !== undefined;
  }

  /** Opens the device. */
  async open(): Promise<void> {
    if (this.opened) throw new DOMException('The device is already open.', 'InvalidStateError');
    if (!this.connected || this.access === 'denied') {
      throw new DOMException('Failed to open the device.', 'NotAllowedError');
    }
    this.#connection = {};
  }

  /** Closes the device. The chip keeps its state. */
  async close(): Promise<void> {
    this.#connection = undefined;
    this.dropReplies();
  }

  /** Sends an output report, which is padded with zeros if it is short. */
  async sendReport(reportId: number, data: ArrayBufferView | ArrayBuffer): Promise<void> {
    const bytes = takeBytes(data);
    const connection = this.#connection;
    if (!connection) throw new DOMException('The device must be opened first.', 'InvalidStateError');
    if (reportId !== 0 || bytes.length > REPORT_SIZE || !this.connected || this.access === 'read-only') {
      throw new DOMException('Failed to write the report.', 'NotAllowedError');
    }
    if (bytes.length < REPORT_SIZE) this.misuse.push(`A report had ${bytes.length} bytes, not ${REPORT_SIZE}`);
    const report = new Uint8Array(REPORT_SIZE);
    report.set(bytes);
    const reply = this.answer(report);
    if (reply) void this.carryReply().then((arrived) => arrived && this.#deliver(reply, connection));
  }

  /** Starts listening for `inputreport` events. */
  override addEventListener(
    type: 'inputreport',
    listener: (event: HIDInputReportEventLike) => void,
    options?: Parameters<EventTarget['addEventListener']>[2],
  ): void;
  override addEventListener(...args: Parameters<EventTarget['addEventListener']>): void;
  override addEventListener(type: string, listener: Listener, options?: AddEventListenerOptions | boolean): void {
    super.addEventListener(type, listener as EventListener, options);
  }

  /** Stops listening. */
  override removeEventListener(type: 'inputreport', listener: (event: HIDInputReportEventLike) => void): void;
  override removeEventListener(...args: Parameters<EventTarget['removeEventListener']>): void;
  override removeEventListener(type: string, listener: Listener, options?: EventListenerOptions | boolean): void {
    super.removeEventListener(type, listener as EventListener, options);
  }

  /** @internal WebHID tells `navigator.hid` of an unplugging, and the device object nothing. This stands in for that. */
  protected override unplugged(): void {
    reportUnplugged(this);
  }

  #deliver(reply: Bytes, connection: object): void {
    if (connection !== this.#connection) return;
    const event = Object.assign(new Event('inputreport'), {
      device: this,
      reportId: 0,
      data: new DataView(reply.buffer),
    });
    this.dispatchEvent(event);
    this.oninputreport?.(event);
  }
}
