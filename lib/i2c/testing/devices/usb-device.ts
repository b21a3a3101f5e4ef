import type { Bytes } from '../../../core/bytes.js';
import { checkInteger } from '../../../core/checks.js';
import type {
  USBConfigurationLike,
  USBControlSetup,
  USBDeviceLike,
  USBEndpointLike,
  USBInResult,
  USBOutResult,
} from '../../devices.js';
import { forever } from '../support.js';
import { takeBytes } from './buffer-source.js';
import { SimulatedDongle } from './dongle.js';

/** How a firmware describes itself to the host. */
export interface USBTraits {
  readonly vendorId: number;
  readonly productId: number;
  readonly bcdDevice: number;
  readonly productName: string;
  readonly endpoints: readonly USBEndpointLike[];
}

/** A control transfer as the firmware sees it. */
export interface ControlRequest extends USBControlSetup {
  /** What the host sends, or `undefined` if it reads. */
  readonly data: Bytes | undefined;
  readonly length: number;
}

/** The data that a control transfer returns, which is none if the host sends. */
export type ControlAnswer = ArrayLike<number> | 'stall';

/** A simulated dongle in the shape of WebUSB's `USBDevice`, with one configuration and one interface. */
export abstract class SimulatedUSBDevice extends SimulatedDongle implements USBDeviceLike {
  /** @internal */
  protected abstract readonly traits: USBTraits;
  /** The ways to fail the transfers that are under way. */
  readonly #pending = new Set<(error: DOMException) => void>();
  /** The last transfer on each pipe. One that never ends blocks its pipe until the device is closed. */
  readonly #pipes = new Map<string, Promise<unknown>>();
  #opened = false;
  #configured = false;
  #claimed = false;

  /** @internal */
  protected abstract control(request: ControlRequest, wanted: () => boolean): ControlAnswer | Promise<ControlAnswer>;

  /** @internal A transfer on the bulk IN endpoint, for as long as it is `wanted`. */
  protected abstract bulkIn(length: number, wanted: () => boolean): Promise<USBInResult>;

  /** @internal A transfer on the bulk OUT endpoint, for as long as it is `wanted`. */
  protected abstract bulkOut(bytes: Bytes, wanted: () => boolean): Promise<void>;

  /** The USB vendor ID. */
  get vendorId(): number {
    return this.traits.vendorId;
  }

  /** The USB product ID. */
  get productId(): number {
    return this.traits.productId;
  }

  /** The USB product string. */
  get productName(): string {
    return this.traits.productName;
  }

  /** The high byte of `bcdDevice`. */
  get deviceVersionMajor(): number {
    return this.traits.bcdDevice >> 8;
  }

  /** The high nibble of the low byte of `bcdDevice`. */
  get deviceVersionMinor(): number {
    return (this.traits.bcdDevice >> 4) & 0xf;
  }

  /** The low nibble of `bcdDevice`. */
  get deviceVersionSubminor(): number {
    return this.traits.bcdDevice & 0xf;
  }

  /** Whether the device is open. */
  get opened(): boolean {
    return this.#opened;
  }

  /** The active configuration: `null` until one is selected. */
  get configuration(): USBConfigurationLike | null {
    const alternate = { alternateSetting: 0, interfaceClass: 0xff, endpoints: this.traits.endpoints };
    const configuration = {
      configurationValue: 1,
      interfaces: [{ interfaceNumber: 0, claimed: this.#claimed, alternate }],
    };
    return this.#configured ? configuration : null;
  }

  /** Opens the device, if it is not open. */
  async open(): Promise<void> {
    this.#checkConnected();
    if (this.access === 'denied') throw new DOMException('Access denied.', 'SecurityError');
    this.#opened = true;
  }

  /** Closes the device, which releases the interface and aborts the transfers under way. The firmware keeps its state. */
  async close(): Promise<void> {
    this.#checkConnected();
    this.#end(new DOMException('The transfer was cancelled.', 'AbortError'));
  }

  /** Selects configuration 1. */
  async selectConfiguration(configurationValue: number): Promise<void> {
    this.#checkOpen();
    if (configurationValue !== 1) throw new DOMException('The device has no such configuration.', 'NotFoundError');
    this.#configured = true;
  }

  /** Claims interface 0. */
  async claimInterface(interfaceNumber: number): Promise<void> {
    this.#checkInterface(interfaceNumber);
    if (this.access === 'claimed') throw new DOMException('Unable to claim interface.', 'NetworkError');
    this.#claimed = true;
  }

  /** Releases interface 0. */
  async releaseInterface(interfaceNumber: number): Promise<void> {
    this.#checkInterface(interfaceNumber);
    this.#claimed = false;
  }

  /** Makes a control transfer from the device. */
  async controlTransferIn(setup: USBControlSetup, length: number): Promise<USBInResult> {
    const answer = await this.#control({ ...setup, data: undefined, length });
    if (answer === 'stall') return { status: 'stall', data: new DataView(new ArrayBuffer(0)) };
    return { status: 'ok', data: new DataView(Uint8Array.from(answer).slice(0, length).buffer) };
  }

  /** Makes a control transfer to the device. */
  async controlTransferOut(setup: USBControlSetup, data: BufferSource = new Uint8Array(0)): Promise<USBOutResult> {
    const bytes = takeBytes(data);
    const answer = await this.#control({ ...setup, data: bytes, length: bytes.length });
    return answer === 'stall' ? { status: 'stall', bytesWritten: 0 } : { status: 'ok', bytesWritten: bytes.length };
  }

  /** Makes a bulk transfer from the device. */
  async transferIn(endpointNumber: number, length: number): Promise<USBInResult> {
    this.#checkEndpoint('in', endpointNumber);
    return this.#transfer('in', (wanted) => this.bulkIn(length, wanted));
  }

  /** Makes a bulk transfer to the device. */
  async transferOut(endpointNumber: number, data: BufferSource): Promise<USBOutResult> {
    const bytes = takeBytes(data);
    this.#checkEndpoint('out', endpointNumber);
    await this.#transfer('out', (wanted) => this.bulkOut(bytes, wanted));
    return { status: 'ok', bytesWritten: bytes.length };
  }

  /** @internal */
  protected override unplugged(): void {
    this.#end(new DOMException('A transfer error has occurred.', 'NetworkError'));
  }

  #control(request: ControlRequest): Promise<ControlAnswer> {
    checkInteger('length', request.length, 0, 0xffff);
    // The browser reads the low byte of `index` as the number of the interface or endpoint.
    const { recipient, index } = request;
    this.#checkInterface(recipient === 'interface' ? index & 0xff : 0);
    if (recipient === 'interface' && !this.#claimed) {
      throw new DOMException('The specified interface has not been claimed.', 'InvalidStateError');
    }
    if (recipient === 'endpoint') this.#checkEndpoint(index & 0x80 ? 'in' : 'out', index & 0x0f);
    return this.#transfer('control', async (wanted) => {
      const answer = await this.control(request, wanted);
      return wanted() && (await this.carryReply()) ? answer : forever();
    });
  }

  #transfer<T>(pipe: string, run: (wanted: () => boolean) => Promise<T>): Promise<T> {
    const transfer = new Promise<T>((resolve, reject) => {
      const wanted = (): boolean => this.#pending.has(reject);
      const begin = (): Promise<T> => (wanted() ? run(wanted) : forever());
      this.#pending.add(reject);
      void (this.#pipes.get(pipe) ?? Promise.resolve())
        .then(begin, begin)
        .then(resolve, reject)
        .then(() => this.#pending.delete(reject));
    });
    this.#pipes.set(pipe, transfer);
    return transfer;
  }

  #end(error: DOMException): void {
    this.#opened = this.#claimed = false;
    for (const reject of this.#pending) reject(error);
    this.#pending.clear();
    this.#pipes.clear();
    this.dropReplies();
  }

  #checkConnected(): void {
    if (!this.connected) throw new DOMException('The device was disconnected.', 'NotFoundError');
  }

  #checkOpen(): void {
    this.#checkConnected();
    if (!this.#opened) throw new DOMException('The device must be opened first.', 'InvalidStateError');
  }

  #checkInterface(number: number): void {
    this.#checkOpen();
    if (!this.#configured)
      throw new DOMException('The device must have a configuration selected.', 'InvalidStateError');
    if (number !== 0) throw new DOMException(`The device has no interface ${number}.`, 'NotFoundError');
  }

  #checkEndpoint(direction: string, number: number): void {
    this.#checkInterface(0);
    const { endpoints } = this.traits;
    if (this.#claimed && endpoints.some((it) => it.direction === direction && it.endpointNumber === number)) return;
    throw new DOMException('The specified endpoint is not part of a claimed interface.', 'NotFoundError');
  }
}
