import { ignore } from '../../core/abort.js';
import { bytesOf, type Bytes } from '../../core/bytes.js';
import type {
  DeviceFilter,
  USBConfigurationLike,
  USBControlSetup,
  USBDeviceLike,
  USBEndpointLike,
  USBInResult,
  USBOutResult,
} from '../devices.js';
import { garbled, isKind, timedOut } from '../failures.js';
import { I2CException } from '../i2c-exception.js';
import { atMost } from '../patience.js';
import { checkDevice, chooser, watchUnplugging, type Deadlines } from './link.js';

interface USB {
  requestDevice(options: { filters: DeviceFilter[] }): Promise<USBDeviceLike>;
}

/** Version 3 of npm's `usb` gives up after a second unless it is told otherwise. Others ignore the argument. */
interface TimedTransfers {
  controlTransferIn(setup: USBControlSetup, length: number, timeout: number): Promise<USBInResult>;
  controlTransferOut(setup: USBControlSetup, data: Bytes, timeout: number): Promise<USBOutResult>;
  transferIn(endpointNumber: number, length: number, timeout: number): Promise<USBInResult>;
  transferOut(endpointNumber: number, data: Bytes, timeout: number): Promise<USBOutResult>;
}

/** The milliseconds for which version 2 of npm's `usb` keeps a control transfer going, whatever it is told. */
const CONTROL_LIMIT = 1000;

/** The bulk endpoints of an interface. `state` says what it means if a transfer does not end. */
export interface BulkPipes {
  readonly packetSize: number;
  send(bytes: Bytes, state: string): Promise<void>;
  /** Ends at `length` bytes, or with a short packet. */
  receive(length: number, state: string): Promise<Uint8Array>;
}

/** Shows the browser's chooser of USB devices. */
export function requestUsbDevice(filters: DeviceFilter[]): Promise<USBDeviceLike> {
  return chooser<USB>('usb', 'requestDevice').requestDevice({ filters });
}

/** Returns `device` if it has the shape of a `USBDevice`. */
export function checkUsbDevice(device: USBDeviceLike): USBDeviceLike {
  return checkDevice(device, 'controlTransferOut', 'a USBDevice');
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

function bytesIn({ status, data }: USBInResult): Uint8Array {
  return status === 'ok' && data ? bytesOf('data', data) : new Uint8Array(0);
}

function configurationOf(device: USBDeviceLike): USBConfigurationLike | null | undefined {
  try {
    return device.configuration;
  } catch {
    // So says version 3 of npm's `usb` that there is none.
    return null;
  }
}

/** Npm's `usb` rejects with a plain `Error` at its own time limit, and from version 3 on at a stall too. */
function isNative(error: unknown, words: RegExp): boolean {
  const { name, message = '' } = Object(error) as Partial<Error>;
  return name === 'Error' && words.test(message);
}

/** A USB device, with deadlines. WebUSB cannot abort a transfer, except by closing the device. */
export class UsbLink {
  readonly #device: USBDeviceLike;
  readonly #deadlines: Deadlines;
  readonly #claimed = new Set<number>();
  readonly #pending = new Set<Promise<unknown>>();
  /** Set from when the transfers were aborted until the device is open again. */
  #aborted: { reason: unknown; done: Promise<void> } | undefined;

  constructor(device: USBDeviceLike, deadlines: Deadlines) {
    this.#device = device;
    this.#deadlines = deadlines;
  }

  /** Opens the device and claims an interface, as far as that has not been done. */
  async claim(interfaceNumber: number): Promise<void> {
    const device = this.#device;
    const step = (call: () => Promise<void>): Promise<void> => this.#deadlines.wait(call, 'the USB device is opening');
    if (this.#aborted) await this.#aborted.done;
    this.#aborted = undefined;
    if (this.#claimed.has(interfaceNumber)) return;
    watchUnplugging('usb');
    if (!device.opened) await step(() => device.open());
    if (!configurationOf(device)) await step(() => device.selectConfiguration(1));
    await step(() => device.claimInterface(interfaceNumber));
    this.#claimed.add(interfaceNumber);
  }

  async close(): Promise<void> {
    await this.#aborted?.done;
    await this.#letGo();
  }

  /** Gives the bytes of a control transfer from the device; none if it stalled. */
  async controlIn(setup: USBControlSetup, length: number, state: string, timeout?: number): Promise<Uint8Array> {
    return bytesIn(await this.#run((device, ms) => device.controlTransferIn(setup, length, ms), state, timeout));
  }

  /** Makes a control transfer to the device, and tells whether it was taken whole. */
  async controlOut(setup: USBControlSetup, data: Bytes, state: string, timeout?: number): Promise<boolean> {
    const result = await this.#run((device, ms) => device.controlTransferOut(setup, data, ms), state, timeout);
    return result.status === 'ok' && result.bytesWritten === data.length;
  }

  /** The bulk endpoints of an interface that has been claimed, of a device called `name`. */
  pipes(interfaceNumber: number, name: string): BulkPipes {
    const { endpoints } = configurationOf(this.#device)?.interfaces[interfaceNumber]?.alternate ?? {};
    const [input, output] = ['in', 'out'].map((wanted): USBEndpointLike => {
      const endpoint = endpoints?.find(({ direction, type = 'bulk' }) => direction === wanted && type === 'bulk');
      if (endpoint) return endpoint;
      throw new I2CException('disconnected', `The device has no bulk ${wanted} endpoint, so it is no ${name}`);
    });
    return {
      packetSize: input.packetSize,
      send: async (bytes, state) => {
        const result = await this.#run((device, ms) => device.transferOut(output.endpointNumber, bytes, ms), state);
        if (result.status === 'ok' && result.bytesWritten === bytes.length) return;
        throw this.abort(garbled(`The ${name} took only a part of its commands`));
      },
      receive: async (length, state) => {
        const result = await this.#run((device, ms) => device.transferIn(input.endpointNumber, length, ms), state);
        if (result.status === 'ok') return bytesIn(result);
        throw this.abort(garbled(`The ${name} failed a transfer`));
      },
    };
  }

  /**
   * Fails the transfers under way with `reason`, which it returns, so that they can neither act later nor take a later
   * reply. The next transfer must wait for {@link claim}.
   */
  abort(reason: unknown): unknown {
    this.#aborted ??= { reason, done: atMost(this.#deadlines.timeout + CONTROL_LIMIT, this.#letGo()) };
    return reason;
  }

  async #run<T>(
    transfer: (device: TimedTransfers, timeout: number) => Promise<T>,
    state: string,
    timeout = this.#deadlines.timeout,
  ): Promise<T | USBOutResult> {
    const begin = (): Promise<T | USBOutResult> => {
      const running = transfer(this.#device, timeout);
      const settled: Promise<unknown> = running.catch(ignore).then(() => this.#pending.delete(settled));
      this.#pending.add(settled);
      return running.catch((error: unknown) => {
        if (isNative(error, /stall/i)) return { status: 'stall', bytesWritten: 0 };
        throw isNative(error, /cancelled|timed.out/i) ? timedOut(timeout, state) : error;
      });
    };
    try {
      if (this.#aborted) throw this.#aborted.reason;
      return await this.#deadlines.wait(begin, state, timeout);
    } catch (error) {
      if (isKind(error, 'timeout')) this.abort(error);
      throw this.#aborted?.reason ?? error;
    }
  }

  /** In npm's `usb`, version 3 releases nothing as it closes, and version 2 does not close while a transfer runs. */
  async #letGo(): Promise<void> {
    const device = this.#device;
    const claimed = [...this.#claimed];
    const settled = Promise.all(this.#pending);
    this.#claimed.clear();
    this.#pending.clear();
    for (const interfaceNumber of claimed) await device.releaseInterface?.(interfaceNumber).catch(ignore);
    await device.close().catch(() => settled.then(() => device.close()));
    await settled;
  }
}
