import { I2CBusMCP2221 } from '@johntalton/i2c-bus-mcp2221';
import { MCP2221 } from '@johntalton/mcp2221';
import { MCP2221 as OurMCP2221, MCP2221Pins } from 'bytewell/i2c';
import { SimulatedEEPROM, SimulatedRegisters, SimulatedThermometer, simulateMCP2221 } from 'bytewell/i2c/testing';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { pattern } from '../../support/bytes.js';

/** The pair of streams that the client takes, over a WebHID device. */
function streamsOf(device) {
  const start = (controller) => device.addEventListener('inputreport', ({ data }) => controller.enqueue(data));
  return {
    readable: new ReadableStream({ type: 'bytes', start }),
    writable: new WritableStream({ write: (report) => device.sendReport(0, report) }),
  };
}

describe('@johntalton/mcp2221 on the simulated MCP2221', () => {
  let eeprom, registers, device, chip, bus;

  beforeEach(async () => {
    // The client gives each reply 100 ms, which a busy machine can miss. So only its shorter sleeps are let run.
    const { setTimeout } = globalThis;
    vi.spyOn(globalThis, 'setTimeout').mockImplementation((callback, ms) =>
      setTimeout(callback, ms === 100 ? (String(callback).includes('timeout') ? 60_000 : 0) : ms),
    );
    // It reports whatever it finds odd in a reply as a warning.
    vi.spyOn(console, 'warn').mockImplementation(() => {});
    eeprom = new SimulatedEEPROM(0x50, '24C32', { content: pattern(4096), writeCycle: 0 });
    registers = new SimulatedRegisters(0x20);
    device = simulateMCP2221([eeprom, registers, new SimulatedThermometer(0x48, { celsius: 21.5 })]);
    await device.open();
    chip = MCP2221.from(streamsOf(device));
    bus = I2CBusMCP2221.from(chip);
  });

  afterEach(() => {
    vi.restoreAllMocks();
    expect(device.misuse).toEqual([]);
  });

  it('decodes the status of a fresh chip, and sets its clock', async () => {
    expect(await chip.common.status({ i2cClock: 400 })).toMatchObject({
      status: 'success',
      i2cStateName: 'IDLE',
      i2cInitialized: false,
      i2cConfused: false,
      setSpeedSuccessful: true,
      i2c: { SCL: 1, SDA: 1, communicationSpeedDivider: 28 },
      revision: { hardware: { major: 'A', minor: '6' }, firmware: { major: '1', minor: '2' } },
    });
    expect(device.wire.speed).toBe(387_097);
  });

  it('reads a register in its six round trips', async () => {
    const { buffer } = await bus.readI2cBlock(0x48, 0x00, 2);
    expect([...buffer]).toEqual([0x15, 0x80]);
    expect(device.wire.transactions()).toEqual(['S 48W 00 Sr 48R 15 80- P']);
    expect(device.roundTrips).toBe(6);
    expect(console.warn).not.toHaveBeenCalled();
  });

  it('writes, and reads back, a whole report', async () => {
    await bus.writeI2cBlock(0x20, 0x10, 59, pattern(59));
    expect(registers.memory.slice(0x10, 0x10 + 59)).toEqual(pattern(59));
    const { buffer } = await bus.readI2cBlock(0x50, [0x01, 0x00], 60);
    expect(buffer).toEqual(eeprom.memory.slice(0x100, 0x100 + 60));
    expect(console.warn).not.toHaveBeenCalled();
  });

  it('fetches a long read piece by piece', async () => {
    await chip.i2c.readData({ address: 0x50, length: 130 });
    const pieces = [];
    for (let count = 0; count < 3; count++) pieces.push([...(await chip.i2c.readGetData({})).buffer]);
    expect(pieces.map((piece) => piece.length)).toEqual([60, 60, 10]);
    expect(pieces.flat()).toEqual([...pattern(130)]);
  });

  it('joins two writes with a repeated START', async () => {
    await chip.i2c.writeNoSTOP({ address: 0x20, buffer: Uint8Array.of(1) });
    expect(await chip.common.status({})).toMatchObject({ i2cStateName: 'WRITE_DATA_END_NO_STOP', i2cConfused: false });
    await chip.i2c.writeRepeatedSTART({ address: 0x20, buffer: Uint8Array.of(2, 3) });
    expect(device.wire.transactions()).toEqual(['S 20W 01 Sr 20W 02 03 P']);
  });

  it('sees an absent target, and cancels its way out', async () => {
    await expect(bus.sendByte(0x51, 0)).rejects.toThrow('not acked');
    expect(await chip.common.status({ i2cClock: 100 })).toMatchObject({
      setSpeedSuccessful: false,
      i2c: { ACKed: false },
    });
    await bus.sendByte(0x20, 7);
    expect(device.wire.transactions()).toEqual(['S 51W- P', 'S 20W 07 P']);
  });

  it('finds the targets by probing', async () => {
    const found = [];
    for (let address = 0x08; address <= 0x77; address++) {
      await bus.i2cRead(address, 1).then(() => found.push(address), String);
    }
    expect(found).toEqual([0x20, 0x48, 0x50]);
  });

  it('drives and reads the pins, and measures one', async () => {
    const pin = (designation, direction = 'in', outputValue = 0) => ({ designation, direction, outputValue });
    expect(await chip.sram.get({})).toMatchObject({
      gpio0: { designation: 'LED UART RX' },
      gpio1: { designation: 'LED UART TX' },
      gpio2: { designation: 'USB' },
      gpio3: { designation: 'LED I2C' },
    });
    await chip.sram.set({
      gp: { dac: { referenceOptions: 'Vdd', referenceVoltage: 'Off', initialValue: 8 } },
      gpio0: pin('Gpio', 'out'),
      gpio1: pin('Gpio'),
      gpio2: pin('ADC2'),
      gpio3: pin('DAC2'),
    });
    [device.pins[1].applied, device.pins[2].applied] = [3, 1.65];
    await chip.gpio.set({ gpio0: { outputValue: 1 } });
    expect(device.pins.map(({ mode, voltage }) => `${mode} ${voltage}`)).toEqual([
      'output 3.3',
      'input 3',
      'adc 1.65',
      'dac 0.825',
    ]);
    expect(await chip.gpio.get({})).toMatchObject({
      gpio0: { outputValue: 1, direction: 'out' },
      gpio1: { outputValue: 1, direction: 'in' },
    });
    expect((await chip.common.status({})).adc).toMatchObject({ ch1: 512 });
  });

  it('decodes the settings that MCP2221Pins has made', async () => {
    // The client that is already listening would take those replies for its own.
    const fresh = simulateMCP2221();
    const ours = await OurMCP2221.open(fresh, { timeout: 60_000 });
    const pins = new MCP2221Pins(ours);
    await Promise.all([pins.write(0, true), pins.readAnalog(1), pins.writeAnalog(2, 21), pins.read(3)]);
    await ours.close();
    await fresh.open();
    expect(await MCP2221.from(streamsOf(fresh)).sram.get({})).toMatchObject({
      gp: { dac: { referenceOptions: 'Vdd', initialValue: 21 }, adc: { referenceOptions: 'Vdd' } },
      gpio0: { designation: 'Gpio', direction: 'out', outputValue: 1 },
      gpio1: { designation: 'ADC1' },
      gpio2: { designation: 'DAC1' },
      gpio3: { designation: 'Gpio', direction: 'in' },
    });
  });

  it('recognises a disturbed bus and a line held low', async () => {
    device.inject({ kind: 'glitch' });
    device.inject({ kind: 'sda-low' });
    expect(await chip.common.status({})).toMatchObject({ i2cConfused: true, i2c: { SCL: 1, SDA: 0 } });
  });
});
