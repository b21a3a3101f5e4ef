// An adapter's `request()` would choose and open in one step. The page keeps the two apart, since it wants the device
// object itself: to name it, and to learn at once that it has been unplugged.
import { errorText } from '../text/format.js';
import type { Adapter } from './adapters.js';

/** What the page uses of a `HIDDevice`, `SerialPort` or `USBDevice`. */
export interface Device {
  readonly productName?: string;
  readonly vendorId?: number;
  readonly productId?: number;
  getInfo?(): { usbVendorId?: number; usbProductId?: number };
}

/** `navigator.hid`, `.serial` or `.usb`. */
interface DeviceApi extends EventTarget {
  requestDevice(options: object): Promise<Device | Device[]>;
  requestPort(options: object): Promise<Device>;
}

export const API_NAMES = { hid: 'WebHID', serial: 'Web Serial', usb: 'WebUSB' };

function apiOf({ api }: Adapter): DeviceApi | undefined {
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
      `${API_NAMES[adapter.api]} in the site's settings. If it is not listed, try another cable. ${adapter.unlisted}`,
  );
}

/** Calls `listener` if the device is unplugged before `signal` is aborted. */
export function onUnplug(adapter: Adapter, device: Device, listener: () => void, signal: AbortSignal): void {
  // WebHID and WebUSB name the device in the event. Web Serial's bubbles up from the port.
  const check = (event: Event & { device?: Device }): unknown =>
    (event.device ?? event.target) === device && listener();
  apiOf(adapter)?.addEventListener('disconnect', check, { signal });
}
