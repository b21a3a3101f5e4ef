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
import { reportUnplugged } from '../../shared-device.js';
import { forever } from '../support.js';
import { takeBytes } from './buffer-source.js';
import { SimulatedDongle } from './dongle.js';

/** How a firmware describes itself to the host. */
export interface USBTraits {
  readonly vendorId: number;
  readonly productId: number;
  readonly bcdDevice: number;
  readonly productName: string;
  /** The endpoints of each interface. */
  readonly interfaces: readonly (readonly USBEndpointLike[])[];
}

/** A control transfer as the firmware sees it. */
export interface ControlRequest extends USBControlSetup {
  /** What the host sends, or `undefined` if it reads. */
  readonly data: Bytes | undefined;
  readonly length: number;
}

/** The data that a control transfer returns, which is none if the host sends. */
export type ControlAnswer = ArrayLike<number> | 'stall';

const pipeOf = (direction: string, endpoint: number): string => `${direction} ${endpoint}`;
const cancelled = (): DOMException => new DOMException('The transfer was cancelled.', 'AbortError');

/** A simulated dongle in the shape of WebUSB's `USBDevice`, with one configuration. */
export abstract class SimulatedUSBDevice extends SimulatedDongle implements USBDeviceLike {
  /** @internal */
  protected abstract readonly traits: USBTraits;
  /** The ways to fail the transfers that are under way, each with its pipe. */
  readonly #pending = new Map<(error: DOMException) => void, string>();
  /** The last transfer on each pipe. One that never ends blocks its pipe until it is aborted. */
  readonly #pipes = new Map<string, Promise<unknown>>();
  readonly #claimed = new Set<number>();
  #opened = false;
  #configured = false;

  /** @internal */
  protected abstract control(request: ControlRequest, wanted: () => boolean): ControlAnswer | Promise<ControlAnswer>;

  /** @internal A transfer on an IN endpoint, for as long as it is `wanted`. */
  protected abstract bulkIn(length: number, wanted: () => boolean, endpoint: number): Promise<USBInResult>;

  /** @internal A transfer on an OUT endpoint, for as long as it is `wanted`. */
  protected abstract bulkOut(bytes: Bytes, wanted: () => boolean, endpoint: number): Promise<void>;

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
    const interfaces = this.traits.interfaces.map((endpoints, interfaceNumber) => ({
      interfaceNumber,
      claimed: this.#claimed.has(interfaceNumber),
      alternate: { alternateSetting: 0, interfaceClass: 0xff, endpoints },
    }));
    const configuration = { configurationValue: 1, interfaces };
    return this.#configured ? configuration : null;
  }

  /** Opens the device, if it is not open. */
  async open(): Promise<void> {
    this.#checkConnected();
    if (this.access === 'denied') throw new DOMException('Access denied.', 'SecurityError');
    this.#opened = true;
  }

  /** Closes the device, which releases the interfaces and aborts the transfers under way. The firmware keeps its state. */
  async close(): Promise<void> {
    this.#checkConnected();
    this.#end(cancelled());
  }

  /** Selects configuration 1. */
  async selectConfiguration(configurationValue: number): Promise<void> {
    this.#checkOpen();
    if (configurationValue !== 1) throw new DOMException('The device has no such configuration.', 'NotFoundError');
    this.#configured = true;
  }

  /** Claims an interface. */
  async claimInterface(interfaceNumber: number): Promise<void> {
    this.#checkInterface(interfaceNumber);
    if (this.access === 'claimed') throw new DOMException('Unable to claim interface.', 'NetworkError');
    this.#claimed.add(interfaceNumber);
  }

  /** Releases an interface, and aborts the transfers on its endpoints. */
  async releaseInterface(interfaceNumber: number): Promise<void> {
    this.#checkInterface(interfaceNumber);
    this.#claimed.delete(interfaceNumber);
    const pipes = this.traits.interfaces[interfaceNumber].map((it) => pipeOf(it.direction, it.endpointNumber));
    this.#abort(pipes, cancelled());
  }

  /** Makes a control transfer from the device. */
  async controlTransferIn(setup: USBControlSetup, length: number): Promise<USBInResult> {
    const answer = await this.#control({ ...setup, data: undefined, length });
    if (answer === 'stall') return { status: 'stall', data: new DataView(new ArrayBuffer(0)) };
    return { status: 'ok', data: new DataView(Uint8Array.from(answer).slice(0, length).buffer) };
  }

  /** Makes a control transfer to the device. */
  async controlTransferOut(
    setup: USBControlSetup,
    data: ArrayBufferView | ArrayBuffer = new Uint8Array(0),
  ): Promise<USBOutResult> {
    const bytes = takeBytes(data);
    const answer = await this.#control({ ...setup, data: bytes, length: bytes.length });
    return answer === 'stall' ? { status: 'stall', bytesWritten: 0 } : { status: 'ok', bytesWritten: bytes.length };
  }

  /** Makes a bulk transfer from the device. */
  async transferIn(endpointNumber: number, length: number): Promise<USBInResult> {
    this.#checkEndpoint('in', endpointNumber);
    return this.#transfer(pipeOf('in', endpointNumber), (wanted) => this.bulkIn(length, wanted, endpointNumber));
  }

  /** Makes a bulk transfer to the device. */
  async transferOut(endpointNumber: number, data: ArrayBufferView | ArrayBuffer): Promise<USBOutResult> {
    const bytes = takeBytes(data);
    this.#checkEndpoint('out', endpointNumber);
    await this.#transfer(pipeOf('out', endpointNumber), (wanted) => this.bulkOut(bytes, wanted, endpointNumber));
    return { status: 'ok', bytesWritten: bytes.length };
  }

  /** @internal WebUSB also tells `navigator.usb`, for which this stands in. */
  protected override unplugged(): void {
    reportUnplugged(this);
    this.#end(new DOMException('A transfer error has occurred.', 'NetworkError'));
  }

  #control(request: ControlRequest): Promise<ControlAnswer> {
    checkInteger('length', request.length, 0, 0xffff);
    // The browser reads the low byte of `index` as the number of the interface or endpoint.
    const { recipient, index } = request;
    this.#checkInterface(recipient === 'interface' ? index & 0xff : 0);
    if (recipient === 'interface' && !this.#claimed.has(index & 0xff)) {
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
      this.#pending.set(reject, pipe);
      void (this.#pipes.get(pipe) ?? Promise.resolve())
        .then(begin, begin)
        .then(resolve, reject)
        .then(() => this.#pending.delete(reject));
    });
    this.#pipes.set(pipe, transfer);
    return transfer;
  }

  #end(error: DOMException): void {
    this.#opened = false;
    this.#claimed.clear();
    this.#abort([...this.#pipes.keys()], error);
  }

  #abort(pipes: string[], error: DOMException): void {
    for (const [reject, pipe] of this.#pending) {
      if (!pipes.includes(pipe)) continue;
      this.#pending.delete(reject);
      reject(error);
    }
    for (const pipe of pipes) this.#pipes.delete(pipe);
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
    if (!this.traits.interfaces[number])
      throw new DOMException(`The device has no interface ${number}.`, 'NotFoundError');
  }

  #checkEndpoint(direction: string, number: number): void {
    this.#checkInterface(0);
    const endpoints = [...this.#claimed].flatMap((claimed) => this.traits.interfaces[claimed]);
    if (endpoints.some((it) => it.direction === direction && it.endpointNumber === number)) return;
    throw new DOMException('The specified endpoint is not part of a claimed interface.', 'NotFoundError');
  }
}
