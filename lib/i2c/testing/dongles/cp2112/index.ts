import type { Bytes } from '../../../../core/bytes.js';
import { checkInteger } from '../../../../core/checks.js';
import { takeBytes } from '../../devices/buffer-source.js';
import type { SimulatedDongleOptions } from '../../devices/dongle.js';
import { SimulatedHIDDevice } from '../../devices/hid-device.js';
import { checkChoice } from '../../support.js';
import type { SimulatedTargets } from '../../wire/wire.js';
import { Settings } from './settings.js';
import { Transfer, type Request } from './transfer.js';

/** The options of {@link simulateCP2112}. */
export interface SimulatedCP2112Options extends SimulatedDongleOptions {
  /** The chip's version: 3 by default. With auto-send, 1 and 2 send a read too early, and 1 has no repeated START. */
  version?: 1 | 2 | 3 | undefined;
  /** For how many status requests a transfer seems busy after it has ended; 0 by default. */
  busyPolls?: number | undefined;
  /** Whether new settings bring a status and an empty read that were not asked for; `false` by default. */
  strayReports?: boolean | undefined;
}

/** A simulated CP2112, which also has feature reports. */
export interface SimulatedCP2112 extends SimulatedHIDDevice {
  /** Sends a feature report. */
  sendFeatureReport(reportId: number, data: ArrayBufferView | ArrayBuffer): Promise<void>;
  /** Fetches a feature report, which begins with its ID. */
  receiveFeatureReport(reportId: number): Promise<DataView>;
}

const FEATURE = { reset: 0x01, version: 0x05, settings: 0x06, oneTimeMemory: 0x20, last: 0x24 };
const OUTPUT = { read: 0x10, writeRead: 0x11, fetch: 0x12, write: 0x14, status: 0x15, cancel: 0x17 };
const INPUT = { data: 0x13, status: 0x16 };
const [IDLE, BUSY, DONE, FAILED] = [0, 1, 2, 3];
const SUCCEEDED = 5;
const PART_NUMBER = 0x0c;

function inputReport(...bytes: number[]): Bytes {
  const report = new Uint8Array(64);
  report.set(bytes);
  return report;
}

class CP2112 extends SimulatedHIDDevice implements SimulatedCP2112 {
  readonly vendorId = 0x10c4;
  readonly productId = 0xea90;
  readonly productName = 'CP2112 HID USB-to-SMBus Bridge';
  protected override readonly numbered = true;
  readonly #version: number;
  readonly #busyPolls: number;
  readonly #strayReports: boolean;
  readonly #settings = new Settings();
  /** The latest transfer, until its result has been given. */
  #transfer: Transfer | undefined;
  #pollsLeft = 0;
  /** The bytes that have been read and not yet fetched. */
  #received: number[] = [];

  constructor(targets?: SimulatedTargets, options?: SimulatedCP2112Options) {
    super(targets, options);
    this.#version = checkChoice('version', options?.version, [3, 2, 1]);
    this.#busyPolls = checkInteger('busyPolls', options?.busyPolls ?? 0);
    this.#strayReports = checkChoice('strayReports', options?.strayReports, [false, true]);
  }

  async sendFeatureReport(reportId: number, data: ArrayBufferView | ArrayBuffer): Promise<void> {
    const bytes = takeBytes(data);
    const oneTime = reportId >= FEATURE.oneTimeMemory && reportId <= FEATURE.last;
    this.checkAccess(oneTime || (reportId >= FEATURE.reset && reportId <= FEATURE.settings));
    if (oneTime) this.misuse.push('A report programmed the one-time memory, for good');
    else if (reportId === FEATURE.reset && bytes[0] === 1) this.unplug();
    else if (reportId === FEATURE.settings) this.#configure(bytes);
  }

  async receiveFeatureReport(reportId: number): Promise<DataView> {
    this.checkAccess(reportId === FEATURE.version || reportId === FEATURE.settings);
    const payload = reportId === FEATURE.version ? [PART_NUMBER, this.#version] : this.#settings.bytes;
    return new DataView(Uint8Array.of(reportId, ...payload).buffer);
  }

  protected override answer(report: Bytes): Bytes | undefined {
    const [id, addressByte] = report;
    const view = new DataView(report.buffer);
    this.#transfer?.advance();
    if (id === OUTPUT.status) return report[1] === 1 ? this.#status() : undefined;
    if (id === OUTPUT.fetch) return this.#settings.autoSend ? undefined : this.#data(view.getUint16(1));
    if (id === OUTPUT.cancel) return report[1] === 1 ? this.#cancel() : undefined;
    if (id !== OUTPUT.read && id !== OUTPUT.writeRead && id !== OUTPUT.write) this.checkAccess(false);
    const [at, length, most] = id === OUTPUT.write ? [3, report[2], 61] : [5, id === OUTPUT.read ? 0 : report[4], 16];
    const read = id === OUTPUT.write ? 0 : view.getUint16(2);
    const fits = (id === OUTPUT.read || (length >= 1 && length <= most)) && (id === OUTPUT.write || read >= 1);
    if (!fits || read > 512) this.misuse.push('A transfer of a length that the chip does not take was ignored');
    else if (!addressByte || addressByte & 1) this.misuse.push('An address was 0, or had its lowest bit set');
    else if (this.#busy) this.misuse.push('A transfer was asked for during another, and was ignored');
    else this.#begin({ addressByte, write: report.subarray(at, at + length), read });
    return undefined;
  }

  protected override unplugged(): void {
    this.#cancel();
    super.unplugged();
  }

  get #busy(): boolean {
    return this.#transfer !== undefined && (!this.#transfer.result || this.#pollsLeft > 0);
  }

  #configure(bytes: Bytes): void {
    if (this.#busy) return void this.misuse.push('The settings were sent during a transfer, and were ignored');
    if (!this.#settings.take(bytes)) this.misuse.push('A setting was out of range, and all were ignored');
    this.wire.speed = this.#settings.speed;
    if (this.#strayReports) for (const id of [INPUT.status, INPUT.data]) this.emit(inputReport(id));
  }

  #begin(request: Request): void {
    const limits = { ...this.#settings.limitsFor(request.read > 0), hasRepeatedStart: this.#version > 1 };
    const transfer = (this.#transfer = new Transfer(this.wire, request, limits));
    this.#received = transfer.received;
    this.#pollsLeft = this.#busyPolls;
    transfer.advance();
    if (!this.#settings.autoSend) return;
    // One buffer holds what is written and what is read.
    if (this.#version < 3) this.#received.splice(0, request.write.length, ...request.write.subarray(0, request.read));
    while (this.#received.length) this.emit(this.#data(Infinity));
  }

  #cancel(): undefined {
    this.#pollsLeft = 0;
    this.#transfer?.cancel();
  }

  #status(): Bytes {
    const transfer = this.#transfer;
    if (!transfer) return inputReport(INPUT.status, IDLE);
    const counts = [transfer.retries, transfer.count].flatMap((count) => [count >> 8, count]);
    if (!transfer.result || this.#pollsLeft-- > 0) return inputReport(INPUT.status, BUSY, transfer.activity, ...counts);
    const { failure } = transfer.result;
    this.#transfer = undefined;
    return inputReport(INPUT.status, failure === undefined ? DONE : FAILED, failure ?? SUCCEEDED, ...counts);
  }

  #data(wanted: number): Bytes {
    const piece = this.#received.splice(0, Math.min(wanted, 61));
    return inputReport(INPUT.data, this.#busy ? BUSY : this.#transfer ? DONE : IDLE, piece.length, ...piece);
  }
}

/**
 * Simulates a Silicon Labs CP2112, as a WebHID device.
 *
 * @example
 * const bus = await CP2112.open(simulateCP2112([new SimulatedThermometer(0x48)]));
 */
export function simulateCP2112(targets?: SimulatedTargets, options?: SimulatedCP2112Options): SimulatedCP2112 {
  return new CP2112(targets, options);
}
