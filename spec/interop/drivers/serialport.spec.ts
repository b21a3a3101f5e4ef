import { once } from 'node:events';
import { EEPROM, Firmata, fromNodeSerial, I2CDriver } from 'bytewell/i2c';
import { SimulatedEEPROM, simulateFirmata, simulateI2CDriver } from 'bytewell/i2c/testing';
import { SerialPort } from 'serialport';
import { describe, expect, it, onTestFinished } from 'vitest';
import { expectWorking, failure, registers } from '../../i2c/support/rigs.js';
import { pattern } from '../../support/bytes.js';
import { behindPty, hasSocat } from '../pty.js';

const PATIENT = { timeout: 30_000 };

describe.skipIf(!hasSocat).each([
  ['I2CDriver', I2CDriver, simulateI2CDriver, 1_000_000],
  ['Firmata', Firmata, simulateFirmata, 57_600],
])("%s through npm's serialport, on a pty", (_, Driver, simulate, baudRate) => {
  async function plugIn(options = {}) {
    const dongle = simulate([registers(), new SimulatedEEPROM(0x50, '24C32', { writeCycle: { polls: 1 } })]);
    const { path, unplug, unplugBeforeReply } = await behindPty(dongle, baudRate);
    onTestFinished(unplug);
    return { dongle, unplugBeforeReply, port: new SerialPort({ path, baudRate, ...options }) };
  }

  it('takes a port that is still opening, works, and opens it again after a close', async () => {
    const { port, dongle } = await plugIn();
    const bus = await Driver.open(fromNodeSerial(port), PATIENT);
    const eeprom = new EEPROM(bus, 0x50, '24C32');
    await eeprom.write(20, pattern(100));
    expect([await bus.scan(), await eeprom.read(20, 100)]).toEqual([[0x20, 0x50], pattern(100)]);
    await bus.close();
    expect(port.isOpen).toBe(false);
    await using again = await Driver.open(fromNodeSerial(port), PATIENT);
    await expectWorking(again);
    expect(dongle.misuse).toEqual([]);
  });

  it('opens a closed port at its own baud rate, for two buses that take turns', async () => {
    const { port } = await plugIn({ autoOpen: false, baudRate: 9600 });
    const [first, second] = await Promise.all([0, 1].map(() => Driver.open(fromNodeSerial(port), PATIENT)));
    await Promise.all([first, second, first].map(expectWorking));
    await first.close();
    expect([port.baudRate, port.isOpen]).toEqual([baudRate, true]);
    await second.close();
  });

  it('is disconnected when the port goes in the middle of a transfer', async () => {
    const { port, dongle, unplugBeforeReply } = await plugIn();
    await using bus = await Driver.open(fromNodeSerial(port), PATIENT);
    dongle.wire.attach({ address: 0x30, start: unplugBeforeReply, write() {}, read: () => 0 });
    dongle.inject({ kind: 'lost-reply', times: Infinity });
    const error = await failure(bus.transfer({ address: 0x30, read: 1 }));
    expect([error.kind, (await bus.ended).kind]).toEqual(['disconnected', 'disconnected']);
  });

  it.each([true, false])('gives the reason why a port will not open, with autoOpen %s', async (autoOpen) => {
    const port = new SerialPort({ path: `${import.meta.dirname}/absent`, baudRate, autoOpen });
    const error = await failure(Driver.open(fromNodeSerial(port)));
    expect(error).toMatchObject({ kind: 'disconnected', message: expect.stringContaining('No such file') });
  });

  it('names fromNodeSerial when it was left out, and leaves the port alone', async () => {
    const { port } = await plugIn();
    await once(port, 'open');
    const error = await failure(Driver.open(port));
    expect(error).toMatchObject({ name: 'TypeError', message: expect.stringContaining('fromNodeSerial') });
    expect([port.isOpen, port.readableFlowing]).toEqual([true, null]);
    port.close();
  });
});
