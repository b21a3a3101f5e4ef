// The browser's choosers, with a way forward for each of their failures.
import { errorText } from '../../../cli/shared/format.js';
import type { Adapter, DeviceInfo } from '../../../cli/shared/adapters.js';

/** What the page uses of a `HIDDevice`, `SerialPort` or `USBDevice`. */
export interface Device extends DeviceInfo {
  getInfo?(): { usbVendorId?: number; usbProductId?: number };
}

/** `navigator.hid`, `.serial` or `.usb`. */
interface DeviceApi extends EventTarget {
  requestDevice(options: object): Promise<Device | Device[]>;
  requestPort(options: object): Promise<Device>;
}

export const API_NAMES = { hid: 'WebHID', serial: 'Web Serial', usb: 'WebUSB' };

/** What to do if the chooser does not list a device. */
const UNLISTED = {
  hid: 'On Linux, blacklist its kernel module (hid_mcp2221 or hid_cp2112) and plug it in again.',
  serial: 'Check that the system shows it as a serial port.',
  usb: 'On Windows, bind WinUSB to it with Zadig.',
};

/** What a device of any of the three kinds says of itself. */
export function infoOf(device: Device): DeviceInfo {
  const { usbVendorId = device.vendorId, usbProductId = device.productId } = device.getInfo?.() ?? {};
  return { vendorId: usbVendorId, productId: usbProductId, productName: device.productName };
}

/** The device that the user has granted before, if there is exactly one. */
export async function granted(adapter: Adapter): Promise<Device | undefined> {
  const devices = await adapter.driver.devices().catch(() => []);
  return devices.length === 1 ? devices[0] : undefined;
}

/** Calls `listener` whenever a granted device comes or goes. */
export function onDevicesChange(listener: () => void): void {
  for (const api of ['hid', 'serial', 'usb'] as const) {
    for (const type of ['connect', 'disconnect']) apiOf({ api })?.addEventListener(type, listener);
  }
}

function apiOf({ api }: Pick<Adapter, 'api'>): DeviceApi | undefined {
  return (navigator as Navigator & Partial<Record<Adapter['api'], DeviceApi>>)[api];
}

/** Why this browser cannot reach the adapter and what to do, or `undefined` if it can. */
export function obstacleTo(adapter: Adapter): string | undefined {
  if (apiOf(adapter)) return undefined;
  const needs = `The ${adapter.name} needs ${API_NAMES[adapter.api]}`;
  return isSecureContext
    ? `${needs}, which this browser lacks. Open this page in Chrome or Edge on a computer, or press Simulate.`
    : `${needs}, which only a secure page may use. Open this page through HTTPS or localhost, or press Simulate.`;
}

/** Shows the browser's chooser. Every failure says what to do. */
export async function choose(adapter: Adapter): Promise<Device> {
  const api = apiOf(adapter);
  if (!api) throw new Error(obstacleTo(adapter));
  const { filters } = adapter.driver;
  const request =
    adapter.api === 'serial' ? api.requestPort(filters.length ? { filters } : {}) : api.requestDevice({ filters });
  const chosen = await request.catch((cause: Error) => {
    if (cause.name === 'NotFoundError') return [];
    const advice = `Allow ${API_NAMES[adapter.api]} in the site's settings, and open the page in a tab of its own.`;
    throw new Error(`The browser refused permission. ${advice} It said: ${errorText(cause)}`, { cause });
  });
  const device = [chosen].flat().at(0);
  if (device) return device;
  throw new Error(
    `No ${adapter.name} was chosen. Press Connect and pick it from the list. If no list appears, allow ` +
      `${API_NAMES[adapter.api]} in the site's settings. If it is not listed, try another cable. ${UNLISTED[adapter.api]}`,
  );
}
