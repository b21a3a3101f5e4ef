import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

// Debian's packages are installed for its own interpreter, which may not be the first on the PATH.
const python = ['/usr/bin/python3', 'python3'].find(
  (name) => spawnSync(name, ['-c', 'import pyftdi.i2c']).status === 0,
);

if (!python && process.env.REQUIRE_TOOLS) throw new Error('pyftdi is missing: install python3-ftdi');

export const hasPyftdi = python !== undefined;

async function callDevice(device, method, args) {
  if (method === 'describe') {
    const { vendorId, productId, deviceVersionMajor, configuration } = device;
    const { endpoints } = configuration.interfaces[0].alternate;
    return { vendorId, productId, bcdDevice: deviceVersionMajor << 8, endpoints };
  }
  const result = await device[method](...args.map((arg) => (Array.isArray(arg) ? Uint8Array.from(arg) : arg)));
  return { ...result, data: result?.data && [...new Uint8Array(result.data.buffer)] };
}

/** Starts pyftdi in front of a WebUSB device. `evaluate` runs a Python expression there. */
export async function startPyftdi(device) {
  await device.open();
  await device.selectConfiguration(1);
  const script = fileURLToPath(new URL('pyftdi_host.py', import.meta.url));
  const child = spawn(python, [script], { stdio: ['pipe', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const send = (message) => child.stdin.write(`${JSON.stringify(message)}\n`);
  return {
    async evaluate(expression) {
      for (send({ eval: expression }); ;) {
        const { usb, args, value, error } = JSON.parse((await lines.next()).value);
        if (error) throw new Error(error);
        if (!usb) return value;
        send(await callDevice(device, usb, args));
      }
    },
    async stop() {
      child.kill();
      await closed;
    },
  };
}
