import { I2CDriver } from 'bytewell/i2c';
import { simulateI2CDriver } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { streamOf, utf8 } from '../../support/bytes.js';
import { CONTENT, expectWorking, failure, i2cDriver, outcome, recorder, registers, spell } from '../support/rigs.js';
import { pause, useVirtualTime } from '../support/virtual-time.js';

useVirtualTime();

describe('I2CDriver, against the failures that users have reported', () => {
  it('acknowledges the leading chunks of a register read of over 255 bytes', async () => {
    const { bus, wire } = await i2cDriver().open([registers()]);
    const expected = Uint8Array.of(...CONTENT, ...CONTENT.slice(0, 44));
    expect(await bus.transfer({ address: 0x20, write: [0], read: 300 })).toEqual(expected);
    expect(wire.transactions()).toEqual([`S 20W 00 Sr 20R ${spell(expected)}- P`]);
  });

  it('reports a stretch that outlasts the firmware as a timeout or a held SCL', async () => {
    const { bus, wire } = await i2cDriver().open([registers()]);
    wire.inject({ kind: 'stretch', after: 1, ms: 60 });
    await expect(bus.transfer({ address: 0x20, write: [0] })).rejects.toThrow(/SCL.* held low/);
    await pause(60);
    await expectWorking(bus);
  });

  it('sets 400 kHz', async () => {
    const { wire } = await i2cDriver().open([], { speed: 400_000 });
    expect(wire.speed).toBe(400_000);
  });
});

describe('I2CDriver', () => {
  it.each([
    ['in monitor mode', 'm'],
    ['in capture mode', 'c'],
    ['in bit-bang mode', 'b'],
    ['with half a command', 'e'],
    ['in a transaction', 's\x40'],
    ['in a read', 's\x41'],
  ])('opens a device that an earlier program left %s', async (_, sent) => {
    const port = simulateI2CDriver([registers()]);
    await port.open({ baudRate: 1_000_000 });
    await streamOf([utf8(sent)]).pipeTo(port.writable);
    await pause(5);
    await port.close();
    await expectWorking(await I2CDriver.open(port));
  });

  it('does not open on a bus that is stuck, and names the line', async () => {
    const port = simulateI2CDriver([]);
    port.inject({ kind: 'sda-low' });
    const error = await failure(I2CDriver.open(port));
    expect([error.kind, error.message, port.readable]).toEqual(['bus-error', expect.stringContaining('SDA'), null]);
  });

  it('clocks a target free that holds SDA, and then writes once', async () => {
    const target = recorder();
    const { bus, wire } = await i2cDriver().open([target]);
    wire.inject({ kind: 'sda-low', clocks: 7 });
    await bus.transfer({ address: 0x30, write: [1, 2] });
    expect(target.writes).toEqual([[1, 2]]);
  });

  it('stops at the very byte that is refused', async () => {
    const { bus, wire } = await i2cDriver().open([recorder()]);
    wire.inject({ kind: 'data-nack', after: 1 });
    expect(await failure(bus.transfer({ address: 0x30, write: [1, 2, 3] }))).toMatchObject({ transferred: 1 });
    expect(wire.transactions()).toEqual(['S 30W 01 02- P']);
  });

  it('fails a transfer during which the port lost bytes, and reads on from its new stream', async () => {
    const device = simulateI2CDriver([registers()]);
    await device.open({ baudRate: 1_000_000 });
    const source = device.readable.getReader();
    let overrun = false;
    const pull = async (controller) => {
      const { value } = await source.read();
      if (!overrun) return controller.enqueue(value);
      overrun = false;
      port.readable = new ReadableStream({ pull }, { highWaterMark: 0 });
      controller.error(new DOMException('Overrun', 'BufferOverrunError'));
    };
    const port = { open() {}, readable: new ReadableStream({ pull }, { highWaterMark: 0 }), writable: device.writable };
    const bus = await I2CDriver.open(port);
    overrun = true;
    expect(await outcome(bus.transfer({ address: 0x20, read: 2 }))).toBe('bus-error');
    await expectWorking(bus);
  });
});
