import { EventEmitter } from 'node:events';
import { fromNodeHid, MCP2221 } from 'bytewell/i2c';
import { simulateMCP2221 } from 'bytewell/i2c/testing';
import { describe, expect, it, vi } from 'vitest';
import { expectWorking, failure, registers } from '../support/rigs.js';

/** A simulated chip behind node-hid's interface: the report ID leads a write, and reports come as pooled Buffers. */
async function nodeHid(wrap) {
  const chip = simulateMCP2221([registers()]);
  await chip.open();
  const device = Object.assign(new EventEmitter(), {
    write([id, ...report]) {
      void chip.sendReport(id, Uint8Array.from(report));
      return wrap(report.length + 1);
    },
    close: vi.fn(() => wrap(undefined)),
  });
  chip.addEventListener('inputreport', ({ data }) =>
    device.emit('data', Buffer.from(new Uint8Array(data.buffer, data.byteOffset, data.byteLength))),
  );
  return device;
}

describe.each([
  ['HID', (value) => value],
  ['HIDAsync', async (value) => value],
])('fromNodeHid with a %s', (_, wrap) => {
  it('drives an MCP2221, and closes the device once', async () => {
    const device = await nodeHid(wrap);
    const shaped = fromNodeHid(device);
    const bus = await MCP2221.open(shaped, { timeout: 30_000 });
    await expectWorking(bus);
    await bus.close();
    await expect(MCP2221.open(shaped)).rejects.toThrow('open a new one');
    expect([shaped.opened, device.close.mock.calls.length]).toEqual([false, 1]);
  });

  it('turns an error event into a disconnection', async () => {
    const device = await nodeHid(wrap);
    const bus = await MCP2221.open(fromNodeHid(device), { timeout: 30_000 });
    const cause = new Error('could not read from HID device');
    device.emit('error', cause);
    expect(await Promise.race([bus.ended, 'going'])).toMatchObject({ kind: 'disconnected', cause });
    expect(await failure(bus.scan())).toMatchObject({ kind: 'disconnected', cause: { cause } });
  });

  it('is named when it was left out', async () => {
    await expect(MCP2221.open(await nodeHid(wrap))).rejects.toThrow('fromNodeHid');
  });
});
