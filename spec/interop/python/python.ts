import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { delimiter } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

// Debian's packages are installed for its own interpreter, which may not be the first on the PATH.
const python = ['/usr/bin/python3', 'python3'].find(
  (name) => spawnSync(name, ['-c', 'import pyftdi.i2c']).status === 0,
);

if (!python && process.env.REQUIRE_TOOLS) throw new Error('pyftdi is missing: install python3-ftdi');

/** Whether there is a Python with PyUSB and pyftdi. */
export const hasPython = python !== undefined;

const listOf = (view) => view && [...new Uint8Array(view.buffer, view.byteOffset, view.byteLength)];

/** What the module `relayed_usb` calls: the methods of WebUSB. */
async function usbCalls(device) {
  await device.selectConfiguration(1);
  const { vendorId, productId, deviceVersionMajor, configuration } = device;
  const interfaces = configuration.interfaces.map(({ alternate }) => alternate.endpoints);
  return async (method, args) => {
    if (method === 'describe') return { vendorId, productId, bcdDevice: deviceVersionMajor << 8, interfaces };
    const result = await device[method](...args.map((arg) => (Array.isArray(arg) ? Uint8Array.from(arg) : arg)));
    return { ...result, data: listOf(result?.data) };
  };
}

/** What the module `hid` calls. In hidapi, a report that is numbered begins with its ID. */
function hidCalls(device) {
  const reports = [];
  device.addEventListener('inputreport', ({ reportId, data }) => {
    reports.push([...(reportId ? [reportId] : []), ...listOf(data)]);
  });
  const { vendorId, productId, productName } = device;
  const calls = {
    describe: () => ({ path: 'relayed', vendor_id: vendorId, product_id: productId, product_string: productName }),
    write: ([id, ...bytes]) => device.sendReport(id, Uint8Array.from(bytes)),
    read: async () => (reports.length || (await once(device, 'inputreport')), reports.shift()),
    sendFeatureReport: ([id, ...bytes]) => device.sendFeatureReport(id, Uint8Array.from(bytes)),
    receiveFeatureReport: async (id) => listOf(await device.receiveFeatureReport(id)),
  };
  return async (method, args) => calls[method](...args);
}

/**
 * Starts Python, for the rest of the test, in front of any WebUSB or WebHID device. Modules are also found in `folders`.
 * Gives a function that runs code there, and resolves with its value if it is an expression.
 */
export async function startPython(device, folders = []) {
  await device?.open();
  const callDevice = device && (device.sendReport ? hidCalls(device) : await usbCalls(device));
  const PYTHONPATH = [fileURLToPath(new URL('.', import.meta.url)), ...folders].join(delimiter);
  const child = spawn(python, ['-B', '-c', 'import relay; relay.serve()'], {
    stdio: ['pipe', 'pipe', 'inherit'],
    env: { ...process.env, PYTHONPATH },
  });
  const closed = once(child, 'close');
  onTestFinished(async () => {
    child.kill();
    await closed;
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const send = (message) => child.stdin.write(`${JSON.stringify(message)}\n`);
  return async (code) => {
    for (send({ code }); ;) {
      const { method, args, value, error } = JSON.parse((await lines.next()).value);
      if (error) throw new Error(error);
      if (!method) return value;
      await callDevice(method, args).then(
        (result) => send({ result }),
        (error) => send({ error: String(error) }),
      );
    }
  };
}
