import type { Bytes } from '../../../core/bytes.js';
import { confined } from '../../adapters/tab-lock.js';
import type { HIDDeviceLike, HIDInputReportEventLike } from '../../devices.js';
import { reportUnplugged } from '../../shared-device.js';
import type { SimulatedTargets } from '../wire/wire.js';
import { takeBytes } from './buffer-source.js';
import { SimulatedDongle, type SimulatedDongleOptions } from './dongle.js';

const REPORT_SIZE = 64;

type Listener = ((event: HIDInputReportEventLike) => void) | EventListenerOrEventListenerObject | null;

/** A simulated dongle in the shape of WebHID's `HIDDevice`, with reports of 64 bytes, of which any ID is the first. */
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
  /** @internal Whether its reports have IDs. */
  protected readonly numbered: boolean = false;
  /** Stands for one spell of being open. Replies to an earlier one are not delivered. */
  #connection: object | undefined;

  /** @internal */
  constructor(targets: SimulatedTargets | undefined, options: SimulatedDongleOptions | undefined) {
    super(targets, options);
    confined.add(this);
  }

  /** @internal Carries out an output report, and gives the input report that answers it, if one does. Both have any ID. */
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
    const bytes = [...(reportId ? [reportId] : []), ...takeBytes(data)];
    this.checkAccess(this.numbered === (reportId !== 0) && bytes.length <= REPORT_SIZE);
    // With an ID, the chip knows a report's size, and Linux sends no more than that.
    if (!this.numbered && bytes.length < REPORT_SIZE) {
      this.misuse.push(`A report had ${bytes.length} bytes, not ${REPORT_SIZE}`);
    }
    const report = new Uint8Array(REPORT_SIZE);
    report.set(bytes);
    const reply = this.answer(report);
    if (reply) this.emit(reply);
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

  /** @internal Throws as WebHID does unless the device is open and in reach, and the report is `declared`. */
  protected checkAccess(declared: boolean): void {
    if (!this.opened) throw new DOMException('The device must be opened first.', 'InvalidStateError');
    if (declared && this.connected && this.access !== 'read-only') return;
    throw new DOMException('Failed to write the report.', 'NotAllowedError');
  }

  /** @internal Sends an input report to whoever has the device open now. */
  protected emit(report: Bytes): void {
    const connection = this.#connection;
    void this.carryReply().then((arrived) => {
      if (!arrived || !connection || connection !== this.#connection) return;
      const event = Object.assign(new Event('inputreport'), {
        device: this,
        reportId: this.numbered ? report[0] : 0,
        data: new DataView(report.slice(Number(this.numbered)).buffer),
      });
      this.dispatchEvent(event);
      this.oninputreport?.(event);
    });
  }
}
