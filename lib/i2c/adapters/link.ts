import { hasMethod, wrongType } from '../../core/checks.js';
import type { DeviceFilter } from '../devices.js';
import { I2CException } from '../i2c-exception.js';
import { reportUnplugged } from '../shared-device.js';

/** A bus's own `wait`, lent to the object that talks to its device. */
export type Wait = <T>(call: () => Promise<T>, state: string, timeout?: number) => Promise<T>;

/** What a link needs of the bus whose turn it is. */
export interface Deadlines {
  readonly wait: Wait;
  /** It changes with the turn, so read it when it is needed. */
  readonly timeout: number;
}

type API = 'hid' | 'serial' | 'usb';

/** Returns `device` if it has `method`, by which objects of the class called `name` are known. */
export function checkDevice<T>(device: T, method: keyof T, name: string): T {
  if (hasMethod<T>(device, method)) return device;
  throw wrongType('device', name, device);
}

function browserApi(api: API): unknown {
  return (globalThis.navigator as unknown as Record<string, unknown> | undefined)?.[api];
}

/** The browser's `navigator.hid`, `.serial` or `.usb`, where it has `method`. */
export function chooser<T>(api: API, method: keyof T & string): T {
  const found = browserApi(api);
  if (hasMethod<T>(found, method)) return found;
  throw new I2CException(
    'unsupported',
    `navigator.${api} has no ${method} here; use a secure page in Chrome or Edge, or pass a device to open()`,
  );
}

/** The HID or USB devices that the user has granted, and that one of `filters` matches. */
export async function grantedDevices<Device>(api: 'hid' | 'usb', filters: DeviceFilter[]): Promise<Device[]> {
  const devices = await chooser<{ getDevices(): Promise<(Device & DeviceFilter)[]> }>(api, 'getDevices').getDevices();
  return devices.filter(({ vendorId, productId }) =>
    filters.some((filter) => filter.vendorId === vendorId && filter.productId === productId),
  );
}

function onDisconnect(event: Event): void {
  reportUnplugged((event as Event & { device: object }).device);
}

/** WebHID and WebUSB tell `navigator` of an unplugging, and the device nothing. One listener serves all devices. */
export function watchUnplugging(api: 'hid' | 'usb'): void {
  (browserApi(api) as Partial<EventTarget> | undefined)?.addEventListener?.('disconnect', onDisconnect);
}

/** Runs the first steps with a device. If it refuses them or stays silent, the failure gives `advice`. */
export async function opening(name: string, advice: string, steps: () => Promise<unknown>): Promise<void> {
  try {
    await steps();
  } catch (error) {
    if (!(error instanceof I2CException)) throw error;
    const cause = error.cause ?? error;
    const reason = (cause as Partial<Error>).message ?? error.message;
    throw new I2CException(error.kind, `Cannot open the ${name} (${reason}). ${advice}`, { cause });
  }
}
