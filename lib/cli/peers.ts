// The native packages through which Node reaches a dongle. They are optional, so each is loaded when it is needed.
import { fromNodeHid, fromNodeSerial } from 'bytewell/i2c';
import type { Adapter, DeviceInfo, Settings } from './shared/adapters.js';

/** A device that is plugged in. */
export interface Plugged extends DeviceInfo {
  readonly path?: string | undefined;
  readonly serialNumber?: string | undefined;
  /** Gives what an adapter's `open` takes. */
  reach(settings: Settings): Promise<object>;
}

/** The `exports` of serialport's own declaration of this hide it from the compiler. */
interface ListedPort extends Partial<Record<'vendorId' | 'productId' | 'manufacturer' | 'serialNumber', string>> {
  path: string;
}

interface Detachable {
  detachKernelDriver?(interfaceNumber: number): Promise<void>;
}

/** A package that is missing, or cannot run here. */
export class PeerError extends Error {}

/** The package behind each of the browser's APIs. */
export const PEERS = { hid: 'node-hid', serial: 'serialport', usb: 'usb' } as const;

async function load<Module extends object>(
  name: string,
  loading: Promise<Module>,
  needed: keyof Module,
): Promise<Module> {
  const loaded = await loading.catch((cause: NodeJS.ErrnoException) => {
    const problem =
      cause.code === 'ERR_MODULE_NOT_FOUND' ? 'is not installed' : `does not load (${cause.message.split('\n')[0]})`;
    throw new PeerError(`The package ${name} ${problem}; run: npm install ${name}`, { cause });
  });
  // Node finds only some of a CommonJS module's names.
  const module = (loaded as { default?: Module }).default ?? loaded;
  if (!module[needed]) throw new PeerError(`The package ${name} is too old; run: npm install ${name}@latest`);
  return module;
}

async function hidDevices(): Promise<Plugged[]> {
  const { devicesAsync, HIDAsync } = await load(PEERS.hid, import('node-hid'), 'HIDAsync');
  return (await devicesAsync()).map(({ path = '', vendorId, productId, product, serialNumber }) => ({
    path,
    vendorId,
    productId,
    productName: product,
    serialNumber,
    reach: async () => fromNodeHid(await HIDAsync.open(path)),
  }));
}

/** The serial port at `path`, whether or not the system lists it. */
export function serialPortAt(path: string): Plugged {
  return {
    path,
    async reach() {
      const { SerialPort } = await load(PEERS.serial, import('serialport'), 'SerialPort');
      // The adapter opens it, at its own rate.
      return fromNodeSerial(new SerialPort({ path, baudRate: 9600, autoOpen: false }));
    },
  };
}

async function serialPorts(): Promise<Plugged[]> {
  const { SerialPort } = await load(PEERS.serial, import('serialport'), 'SerialPort');
  const id = (digits: string | undefined): number | undefined => (digits ? parseInt(digits, 16) : undefined);
  const ports = (await SerialPort.list()) as ListedPort[];
  return ports.map(({ path, vendorId, productId, manufacturer, serialNumber }) => ({
    ...serialPortAt(path),
    vendorId: id(vendorId),
    productId: id(productId),
    productName: manufacturer,
    serialNumber,
  }));
}

/** usb 3 may have to open a device to get a string, so it is asked only about adapters, and may be refused. */
function stringOf<Key extends string>(device: Partial<Record<Key, string | null>>, key: Key): string | undefined {
  try {
    return device[key] ?? undefined;
  } catch {
    return undefined;
  }
}

async function usbDevices(): Promise<Plugged[]> {
  const { WebUSB } = await load(PEERS.usb, import('usb'), 'WebUSB');
  return (await new WebUSB({ allowAllDevices: true }).getDevices()).map((device) => ({
    vendorId: device.vendorId,
    productId: device.productId,
    get productName() {
      return stringOf(device, 'productName');
    },
    get serialNumber() {
      return stringOf(device, 'serialNumber');
    },
    async reach({ channel }) {
      await device.open();
      // Linux gives these chips to its own drivers. usb 2 takes them back by itself, and usb 3 has to be asked.
      await (device as Detachable).detachKernelDriver?.(channel === 'B' ? 1 : 0).catch(() => {});
      return device;
    },
  }));
}

/** Every device of this kind. */
export function pluggedIn(api: Adapter['api']): Promise<Plugged[]> {
  return { hid: hidDevices, serial: serialPorts, usb: usbDevices }[api]();
}
