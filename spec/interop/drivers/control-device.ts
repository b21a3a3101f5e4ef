const REQUEST_TYPES = ['standard', 'class', 'vendor'];
const RECIPIENTS = ['device', 'interface', 'endpoint', 'other'];
const GET_DEVICE_DESCRIPTOR = [0x80, 6, 0, 1, 0, 0, 18, 0];

function setupPacket(direction, { requestType, recipient, request, value, index }, length) {
  const type = direction | (REQUEST_TYPES.indexOf(requestType) << 5) | RECIPIENTS.indexOf(recipient);
  return [type, request, ...[value, index, length].flatMap((word) => [word & 0xff, word >> 8])];
}

/**
 * A `USBDevice` with the control endpoint alone. `transfer(setup, data)` takes the eight bytes of a setup packet, and
 * gives the bytes that come back, or `stall`. The IDs are the ones that the firmware itself reports.
 */
export async function controlDevice(transfer) {
  const descriptor = Buffer.from(await transfer(GET_DEVICE_DESCRIPTOR, []));
  return {
    vendorId: descriptor.readUInt16LE(8),
    productId: descriptor.readUInt16LE(10),
    deviceVersionMajor: descriptor[13],
    deviceVersionMinor: descriptor[12] >> 4,
    deviceVersionSubminor: descriptor[12] & 0xf,
    usbVersion: descriptor.readUInt16LE(2),
    opened: true,
    configuration: { interfaces: [] },
    async claimInterface() {},
    async close() {},
    async controlTransferIn(setup, length) {
      const bytes = await transfer(setupPacket(0x80, setup, length), []);
      return bytes === 'stall'
        ? { status: bytes }
        : { status: 'ok', data: new DataView(Uint8Array.from(bytes).buffer) };
    },
    async controlTransferOut(setup, data) {
      const answer = await transfer(setupPacket(0, setup, data.length), [...data]);
      return answer === 'stall' ? { status: answer, bytesWritten: 0 } : { status: 'ok', bytesWritten: data.length };
    },
  };
}
