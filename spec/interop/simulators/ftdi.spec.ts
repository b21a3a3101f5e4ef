import {
  SimulatedEEPROM,
  SimulatedRegisters,
  SimulatedThermometer,
  simulateFT2232H,
  simulateFT232H,
} from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { pattern } from '../../support/bytes.js';
import { hasPython, startPython } from '../python/python.js';

const CHIPS = [
  ['FT232H', simulateFT232H, {}],
  ['FT2232H', simulateFT2232H, {}],
  ['FT2232H, channel B', simulateFT2232H, { channel: 'B' }],
  ['FT4232H, channel B', simulateFT2232H, { model: 'FT4232H', channel: 'B' }],
];

async function connectTo(simulate, options, pythonOptions = '') {
  const eeprom = new SimulatedEEPROM(0x50, '24C32', { content: pattern(4096), writeCycle: { polls: 2 } });
  const targets = [eeprom, new SimulatedRegisters(0x20), new SimulatedThermometer(0x48, { celsius: -10.25 })];
  const device = simulate(targets, options);
  const evaluate = await startPython(device);
  await evaluate('import relayed_usb, usb.core, pyftdi.i2c; i2c = pyftdi.i2c.I2cController()');
  await evaluate(`i2c.configure(usb.core.find(), interface=${options.channel === 'B' ? 2 : 1}, ${pythonOptions})`);
  return { device, wire: device.wire, eeprom, evaluate, frequency: await evaluate('i2c.frequency') };
}

describe.skipIf(!hasPython).each(CHIPS)('pyftdi on the simulated %s', (_, simulate, chip) => {
  const connect = (pythonOptions?, options?) => connectTo(simulate, { ...chip, ...options }, pythonOptions);

  it.each([100_000, 400_000, 1_000_000])('agrees on a clock of %i Hz, and keeps to its timings', async (hz) => {
    const { device, wire, evaluate, frequency } = await connect(`frequency=${hz}`);
    expect([frequency, wire.speed]).toEqual([hz, hz]);
    expect(await evaluate('i2c.exchange(0x48, [0], 2)')).toEqual([0xf5, 0xc0]);
    expect(wire.transactions()).toEqual(['S 48W 00 Sr 48R F5 C0- P']);
    expect(device.misuse).toEqual([]);
  });

  it('writes a page, waits out the write cycle and reads it back', async () => {
    const { device, wire, eeprom, evaluate } = await connect();
    await evaluate('i2c.write(0x50, [0x01, 0x00, 0xde, 0xad])');
    expect([...eeprom.memory.slice(0x100, 0x102)]).toEqual([0xde, 0xad]);
    expect(await evaluate('i2c.exchange(0x50, [0x01, 0x00], 2)')).toEqual([0xde, 0xad]);
    expect(wire.transactions()).toEqual(['S 50W 01 00 DE AD P', 'S 50W- P', 'S 50W- P', 'S 50W 01 00 Sr 50R DE AD- P']);
    expect(device.misuse).toEqual([]);
  });

  it.each([512, 64])('reads 4096 bytes through packets of %i', async (packetSize) => {
    const { evaluate, wire } = await connect('frequency=1000000', { packetSize });
    expect(await evaluate('i2c.exchange(0x50, [0, 0], 4096)')).toEqual([...pattern(4096)]);
    expect(wire.transactions()).toHaveLength(1);
  });

  it('sees each kind of NACK', async () => {
    const { wire, evaluate } = await connect();
    await expect(evaluate('i2c.read(0x51, 1)')).rejects.toThrow('I2cNackError');
    expect(wire.transactions()).toEqual(['S 51R- P', 'S 51R- P', 'S 51R- P']);
    wire.clearLog();
    wire.inject({ kind: 'data-nack', after: 1 });
    await evaluate('i2c.write(0x20, [1, 2])');
    expect(wire.transactions()).toEqual(['S 20W 01 02- P', 'S 20W 01 02 P']);
  });

  it('finds the targets by polling', async () => {
    const { evaluate } = await connect();
    expect(await evaluate('[a for a in range(8, 120) if i2c.poll(a, write=True)]')).toEqual([0x20, 0x48, 0x50]);
  });
});

describe.skipIf(!hasPython)('pyftdi on the simulated FT2232H', () => {
  it('shows the short circuit that was reported against it, if it is of a version before the fix', async () => {
    const { device, evaluate } = await connectTo(simulateFT2232H, {});
    expect(await evaluate('i2c.read(0x20, 1)')).toEqual([0]);
    const fixed = await evaluate(`tuple(map(int, pyftdi.__version__.split('.')[:2])) > (0, 54)`);
    expect(device.misuse).toEqual(fixed ? [] : [expect.stringContaining('SDA was driven high against a target')]);
  });

  it('waits for a stretch with the extra wire and the diode', async () => {
    const { device, wire, evaluate } = await connectTo(simulateFT2232H, { clockFeedback: true }, 'clockstretching=1');
    const stretch = wire.inject({ kind: 'stretch', after: 2, ms: 5 });
    expect(await evaluate('i2c.exchange(0x48, [0], 2)')).toEqual([0xf5, 0xc0]);
    expect([stretch.fired, device.misuse]).toEqual([1, []]);
  });
});
