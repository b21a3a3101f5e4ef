import { SimulatedRegisters } from 'bytewell/i2c/testing';
import { expect } from 'vitest';
import { fromHex } from '../../support/bytes.js';

/** Bytes as the specs write them: `'F0 76'`. */
export const spaced = (bytes) =>
  Array.from(bytes, (byte: number) => byte.toString(16).padStart(2, '0').toUpperCase()).join(' ');

/** A register file at 0x20 that begins DE AD BE EF and goes on with zeros. */
export const registers = () => new SimulatedRegisters(0x20, { content: fromHex('DE AD BE EF') });

export const named = (name) => expect.objectContaining({ name });

/** Opens a HID device, and gives a function that sends a report and resolves with the next one to come back. */
export async function hidHost(device) {
  await device.open();
  return async (text, data = []) => {
    const report = new Uint8Array(64);
    report.set([...fromHex(text), ...data]);
    const reply = new Promise((resolve) => device.addEventListener('inputreport', resolve, { once: true }));
    await device.sendReport(0, report);
    return new Uint8Array((await reply).data.buffer);
  };
}

/** Opens a serial port. `ask` sends bytes and resolves with the next `count` to come back. */
export async function serialHost(port, baudRate) {
  await port.open({ baudRate });
  const [reader, writer] = [port.readable.getReader(), port.writable.getWriter()];
  const inbox = [];
  const send = (text) => writer.write(fromHex(text));
  const take = async (count) => {
    while (inbox.length < count) inbox.push(...(await reader.read()).value);
    return spaced(inbox.splice(0, count));
  };
  return { reader, writer, send, take, ask: (text, count = 1) => send(text).then(() => take(count)) };
}

export async function claim(device) {
  await device.open();
  await device.selectConfiguration(1);
  await device.claimInterface(0);
  return device;
}

export const vendor = (request, value = 0, index = 0) => ({
  requestType: 'vendor',
  recipient: 'device',
  request,
  value,
  index,
});

export const dataOf = ({ data }) => spaced(new Uint8Array(data.buffer));

/** Whether `promise` is still pending once a simulator, which answers within a few tasks, has had many. */
export async function staysPending(promise) {
  let pending = true;
  promise.then(
    () => (pending = false),
    () => (pending = false),
  );
  for (let turn = 0; turn < 10; turn++) await new Promise((resolve) => setTimeout(resolve));
  return pending;
}
