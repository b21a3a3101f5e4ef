import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const NODE = '/dev/hidraw99';
const REPORT_SIZE = 64;
/** A vendor's page with one unnumbered report of 64 bytes each way. */
const DESCRIPTOR = '0600FF0901A10119012940150026FF00750895408100190129409100C0';

export const SERIAL_NUMBER = '0000000001';

/** Whether this machine has what {@link plugIn} needs. */
export const hasHidraw = ['umockdev-run', 'gcc'].every((tool) => spawnSync(tool, ['--version']).status === 0);

if (!hasHidraw && process.env.REQUIRE_TOOLS) throw new Error('Install umockdev, gcc and libc6-dev');

function udevRecords({ vendorId, productId, productName }) {
  const [vendor, product] = [vendorId, productId].map((id) => id.toString(16).padStart(4, '0'));
  const usb = '/devices/usb1/1-1';
  const hid = `${usb}/1-1:1.2/0003:${vendor}:${product}.0001`;
  const about = [`HID_ID=0003:0000${vendor}:0000${product}`, `HID_NAME=${productName}`, `HID_UNIQ=${SERIAL_NUMBER}`];
  const usbAttributes = { idVendor: vendor, idProduct: product, product: productName, serial: SERIAL_NUMBER };
  return [
    [`P: ${hid}/hidraw/hidraw99`, 'N: hidraw99', `E: DEVNAME=${NODE}`, 'E: SUBSYSTEM=hidraw', 'L: device=../..'],
    [`P: ${hid}`, 'E: SUBSYSTEM=hid', ...about.map((line) => `E: ${line}`), `H: report_descriptor=${DESCRIPTOR}`],
    [`P: ${usb}/1-1:1.2`, 'E: SUBSYSTEM=usb', 'E: DEVTYPE=usb_interface', 'A: bInterfaceNumber=02'],
    [
      `P: ${usb}`,
      'E: SUBSYSTEM=usb',
      'E: DEVTYPE=usb_device',
      ...Object.entries(usbAttributes).map(([name, value]) => `A: ${name}=${value}`),
    ],
  ]
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
}

/** As the kernel does, passes on each report that anyone writes, and gives every reply to all who have the node open. */
function relay(device, sockets) {
  device.addEventListener('inputreport', ({ data }) => {
    for (const socket of sockets) socket.write(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
  });
  return createServer((socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket)).on('error', () => {});
    socket.on('readable', () => {
      for (let report; (report = socket.read(1 + REPORT_SIZE));) {
        device.sendReport(report[0], report.subarray(1)).catch(() => socket.destroy());
      }
    });
  });
}

/**
 * For the rest of the test, shows a simulated HID device with unnumbered reports as a hidraw node, to any program that is
 * started with `env`. It is the only device that such a program sees.
 */
export async function plugIn(device) {
  const folder = mkdtempSync(join(tmpdir(), 'bytewell-'));
  const [library, records, socket] = ['redirect.so', 'records', 'socket'].map((name) => join(folder, name));
  execFileSync('gcc', ['-shared', '-fPIC', '-o', library, fileURLToPath(new URL('redirect.c', import.meta.url))]);
  writeFileSync(records, udevRecords(device));
  await device.open();
  const sockets = new Set();
  const server = relay(device, sockets).listen(socket);
  // The mock of /sys lasts as long as this command's input does.
  const keeper = spawn('umockdev-run', ['-d', records, '--', 'sh', '-c', 'echo $UMOCKDEV_DIR; read _ || true'], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const closed = once(keeper, 'close');
  const unplug = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(async () => {
    unplug();
    keeper.stdin.end();
    await closed;
    rmSync(folder, { recursive: true, force: true });
  });
  const [UMOCKDEV_DIR] = String(await once(keeper.stdout, 'data')).split('\n');
  const LD_PRELOAD = `${library}:libumockdev-preload.so.0`;
  return { env: { ...process.env, UMOCKDEV_DIR, LD_PRELOAD, HIDRAW_NODE: NODE, HIDRAW_SOCKET: socket }, unplug };
}
