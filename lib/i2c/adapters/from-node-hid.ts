import { copyOf } from '../../core/bytes.js';
import { IOException } from '../../core/errors.js';
import type { HIDDeviceLike, HIDInputReportEventLike } from '../devices.js';
import { reportUnplugged } from '../shared-device.js';
import { checkDevice } from './link.js';

/** An open `HID` or `HIDAsync` of the npm package node-hid. */
export interface NodeHidDevice {
  /** Sends a report, whose first byte is its ID. */
  write(report: number[]): unknown;
  /** Sends a feature report, whose first byte is its ID. */
  sendFeatureReport?(report: number[]): unknown;
  /** Fetches a feature report of at most `length` bytes, its ID included. */
  getFeatureReport?(reportId: number, length: number): ArrayLike<number> | PromiseLike<ArrayLike<number>>;
  /** Closes the device. */
  close(): unknown;
  /** Listens for input reports. */
  on(event: 'data', listener: (report: Uint8Array) => void): unknown;
  /** Listens for a failure to read, as at unplugging. */
  on(event: 'error', listener: (error: unknown) => void): unknown;
}

/** The most bytes in a report at full speed. */
const REPORT_SIZE = 64;

/** One shape for each device, so that the buses on it know of one another. */
const shapes = new WeakMap<NodeHidDevice, HIDDeviceLike>();

/**
 * Gives an open node-hid device the shape of a WebHID one.
 *
 * @example
 * const bus = await MCP2221.open(fromNodeHid(await HIDAsync.open(0x04d8, 0x00dd)));
 */
export function fromNodeHid(device: NodeHidDevice): HIDDeviceLike {
  checkDevice(device, 'write', 'an open HID or HIDAsync of node-hid');
  const shape = shapes.get(device) ?? shapeOf(device);
  shapes.set(device, shape);
  return shape;
}

function shapeOf(device: NodeHidDevice): HIDDeviceLike {
  const listeners = new Set<(event: HIDInputReportEventLike) => void>();
  let opened = true;
  let failure: { cause: unknown } | undefined;
  // A numbered report begins with its ID. node-hid does not say which kind a device has, but what is sent to it does.
  let numbered = false;

  device.on('data', (report) => {
    const data = new DataView(copyOf(report.subarray(Number(numbered))).buffer);
    for (const listener of listeners) listener({ data, reportId: numbered ? report[0] : 0 });
  });
  device.on('error', (cause) => {
    failure = { cause };
    reportUnplugged(shape, cause);
  });

  const usable = (reportId = 0): Required<NodeHidDevice> => {
    if (!opened || failure) throw new IOException('The node-hid device is closed or lost; open a new one', failure);
    numbered ||= reportId > 0;
    return device as Required<NodeHidDevice>;
  };
  const shape: HIDDeviceLike = {
    get opened() {
      return opened;
    },
    open: async () => void usable(),
    async close() {
      if (!opened) return;
      opened = false;
      await device.close();
    },
    sendReport: async (id, data) => void (await usable(id).write([id, ...data])),
    sendFeatureReport: async (id, data) => void (await usable(id).sendFeatureReport([id, ...data])),
    receiveFeatureReport: async (id) =>
      new DataView(Uint8Array.from(await usable(id).getFeatureReport(id, REPORT_SIZE)).buffer),
    addEventListener: (_type, listener) => void listeners.add(listener),
    removeEventListener: (_type, listener) => void listeners.delete(listener),
  };
  return shape;
}
