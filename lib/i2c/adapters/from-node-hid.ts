import { copyOf } from '../../core/bytes.js';
import { IOException } from '../../core/errors.js';
import type { HIDDeviceLike, HIDInputReportEventLike } from '../devices.js';
import { checkDevice } from './link.js';

/** An open `HID` or `HIDAsync` of the npm package node-hid. */
export interface NodeHidDevice {
  /** Sends a report, whose first byte is its ID. */
  write(report: number[]): unknown;
  /** Closes the device. */
  close(): unknown;
  /** Listens for input reports. */
  on(event: 'data', listener: (report: Uint8Array) => void): unknown;
  /** Listens for a failure to read, as at unplugging. */
  on(event: 'error', listener: (error: unknown) => void): unknown;
}

/**
 * Gives an open node-hid device with unnumbered reports the shape of a WebHID one.
 *
 * @example
 * const bus = await MCP2221.open(fromNodeHid(await HIDAsync.open(0x04d8, 0x00dd)));
 */
export function fromNodeHid(device: NodeHidDevice): HIDDeviceLike {
  checkDevice(device, 'write', 'an open HID or HIDAsync of node-hid');
  const listeners = new Set<(event: HIDInputReportEventLike) => void>();
  let opened = true;
  let failure: { cause: unknown } | undefined;

  device.on('data', (report) => {
    const data = new DataView(copyOf(report).buffer);
    for (const listener of listeners) listener({ data });
  });
  // Without a listener, this event would end the process.
  device.on('error', (cause) => (failure = { cause }));

  const requireUsable = (): void => {
    if (!opened || failure) throw new IOException('The node-hid device is closed or lost; open a new one', failure);
  };
  return {
    get opened() {
      return opened;
    },
    open: async () => requireUsable(),
    async close() {
      if (!opened) return;
      opened = false;
      await device.close();
    },
    async sendReport(reportId, data) {
      requireUsable();
      await device.write([reportId, ...data]);
    },
    addEventListener: (_type, listener) => void listeners.add(listener),
    removeEventListener: (_type, listener) => void listeners.delete(listener),
  };
}
