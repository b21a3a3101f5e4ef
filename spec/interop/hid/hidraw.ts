import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const NODE = '/dev/hidraw99';
const [INPUT, OUTPUT, FEATURE] = [0x81, 0x91, 0xb1];

/** The reports of each product, with their IDs and sizes. */
const REPORTS = {
  0x00dd: [INPUT, OUTPUT].map((kind) => ({ kind, id: 0, size: 64 })),
  0xea90: [
    ...[0x13, 0x16].map((id) => ({ kind: INPUT, id, size: 63 })),
    ...[0x10, 0x11, 0x12, 0x14, 0x15, 0x17].map((id) => ({ kind: OUTPUT, id, size: 63 })),
    { kind: FEATURE, id: 0x05, size: 2 },
    { kind: FEATURE, id: 0x06, size: 13 },
  ],
};

/** A report descriptor, in hex: one collection on a vendor's page, whose reports are plain bytes. */
function descriptorOf(reports) {
  const items = reports.flatMap(({ kind, id, size }) => [...(id ? [0x85, id] : []), 0x09, 1, 0x95, size, kind, 2]);
  return `0600FF0901A101150026FF007508${Buffer.from(items).toString('hex').toUpperCase()}C0`;
}

const bytesOf = (view) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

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
  const descriptor = descriptorOf(REPORTS[productId]);
  return [
    [`P: ${hid}/hidraw/hidraw99`, 'N: hidraw99', `E: DEVNAME=${NODE}`, 'E: SUBSYSTEM=hidraw', 'L: device=../..'],
    [`P: ${hid}`, 'E: SUBSYSTEM=hid', ...about.map((line) => `E: ${line}`), `H: report_descriptor=${descriptor}`],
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
  device.addEventListener('inputreport', ({ reportId, data }) => {
    for (const socket of sockets) socket.write(Uint8Array.of(...(reportId ? [reportId] : []), ...bytesOf(data)));
  });
  const { size } = REPORTS[device.productId].find(({ kind }) => kind === OUTPUT);
  return createServer((socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket)).on('error', () => {});
    socket.on('readable', () => {
      for (let report; (report = socket.read(1 + size));) {
        device.sendReport(report[0], report.subarray(1)).catch(() => socket.destroy());
      }
    });
  });
}

function relayFeatures(device) {
  const answer = async ([id, ...bytes]) => {
    if (!bytes.length) return bytesOf(await device.receiveFeatureReport(id));
    await device.sendFeatureReport(id, Uint8Array.from(bytes));
    return Uint8Array.of(id, ...bytes);
  };
  return createServer((socket) => {
    socket.on('error', () => {}).once('data', async (request) => socket.end(await answer(request).catch(() => '')));
  });
}

/**
 * For the rest of the test, shows a simulated HID device as a hidraw node, to any program that is started with `env`.
 * It is the only device that such a program sees.
 */
export async function plugIn(device) {
  const folder = mkdtempSync(join(tmpdir(), 'bytewell-'));
  const [library, records, socket, features] = ['redirect.so', 'records', 'socket', 'features'].map((name) =>
    join(folder, name),
  );
  execFileSync('gcc', ['-shared', '-fPIC', '-o', library, fileURLToPath(new URL('redirect.c', import.meta.url))]);
  writeFileSync(records, udevRecords(device));
  await device.open();
  const sockets = new Set();
  const servers = [relay(device, sockets).listen(socket), relayFeatures(device).listen(features)];
  // The mock of /sys lasts as long as this command's input does.
  const keeper = spawn('umockdev-run', ['-d', records, '--', 'sh', '-c', 'echo $UMOCKDEV_DIR; read _ || true'], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const closed = once(keeper, 'close');
  const unplug = () => {
    for (const server of servers) server.close();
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
  const paths = { HIDRAW_NODE: NODE, HIDRAW_SOCKET: socket, HIDRAW_FEATURES: features };
  return { env: { ...process.env, UMOCKDEV_DIR, LD_PRELOAD, ...paths }, unplug };
}
