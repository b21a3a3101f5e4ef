import { EEPROM, Firmata } from 'bytewell/i2c';
import { SimulatedEEPROM, SimulatedWire } from 'bytewell/i2c/testing';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { CONTENT, expectWorking, outcome, registers, spell } from '../../i2c/support/rigs.js';
import { pattern } from '../../support/bytes.js';
import { sha256 } from '../../support/server.js';
import { emulateArduino, standardFirmata } from './arduino.js';

/** The emulator is as slow as the machine is busy. */
const PATIENT = { timeout: 15_000, bootTimeout: 120_000 };

it('gets the image that these tests were written for', () => {
  expect(sha256(standardFirmata('duemilanove328'))).toBe(
    'e1e8a7e4a4384ad9f95b5ce7e638a13e43ec8eccdea766b6a3b8d7d6892d14d2',
  );
});

describe.each([
  ['2.5', 'duemilanove328', true, 30],
  ['2.4', 'uno', false, 30],
  ['2.3', 'nano', false, 14],
])('Firmata against StandardFirmata %s on an emulated ATmega328P', (_, board, repeatedStart, maxWrite) => {
  const chip = new SimulatedEEPROM(0x50, '24C32', { writeCycle: { polls: 2 } });
  const wire = new SimulatedWire([registers(), registers(0x2a5, { tenBit: true }), chip]);
  let port;
  let bus;

  beforeAll(async () => {
    port = emulateArduino(standardFirmata(board), wire);
    bus = await Firmata.open(port, PATIENT);
  });
  beforeEach(() => wire.clearLog());
  afterAll(() => bus?.close());

  it('enables I2C, at the speed that it declares', () => {
    expect(spell(port.sent)).toContain('F0 78 00 00 F7');
    expect(port.twi.sclFrequency).toBe(bus.speed);
  });

  it('makes the longest write and the longest read', async () => {
    const write = Uint8Array.of(0x00, ...pattern(maxWrite - 1, 2));
    expect(bus.capabilities.maxWrite).toBe(maxWrite);
    await bus.transfer({ address: 0x20, write });
    expect(wire.transactions()).toEqual([`S 20W ${spell(write)} P`]);
    expect(await bus.transfer({ address: 0x20, read: 32 })).toEqual(CONTENT.slice(maxWrite - 1, maxWrite + 31));
  });

  it(`${repeatedStart ? 'reads' : 'refuses to read'} a register after a repeated START`, async () => {
    const result = await outcome(expectWorking(bus));
    const transaction = `S 20W F0 Sr 20R ${spell(CONTENT.slice(0xf0, 0xf4))}- P`;
    expect([result, wire.transactions()]).toEqual(repeatedStart ? ['ok', [transaction]] : ['unsupported', []]);
  });

  it('takes the stale bytes of a failed read for a NACK', async () => {
    const reads = [0x20, 0x21, 0x20].map((address) => outcome(bus.transfer({ address, read: 4 })));
    expect(await Promise.all(reads)).toEqual(['ok', 'address-nack', 'ok']);
  });

  it('scans', async () => {
    expect(await bus.scan()).toEqual([0x20, 0x50]);
    expect(wire.log.filter(({ type }) => type === 'write')).toEqual([]);
  });

  it('loses none of 40 overlapping reads', async () => {
    await bus.transfer({ address: 0x20, write: [0x80] });
    const reads = await Promise.all(Array.from({ length: 40 }, () => bus.transfer({ address: 0x20, read: 3 })));
    expect(reads.flatMap((bytes) => [...bytes])).toEqual([...CONTENT.slice(0x80, 0x80 + 120)]);
  });

  it('writes and reads an EEPROM with two-byte offsets', async () => {
    const eeprom = new EEPROM(bus, 0x50, '24C32');
    await eeprom.write(1000, pattern(100));
    expect([chip.memory.slice(1000, 1100), await eeprom.read(1000, 100)]).toEqual([pattern(100), pattern(100)]);
  });

  if (repeatedStart) {
    it('reaches a 10-bit target', async () => {
      await bus.transfer({ address: 0x2a5, tenBit: true, write: [0x90] });
      expect(await bus.transfer({ address: 0x2a5, tenBit: true, read: 2 })).toEqual(CONTENT.slice(0x90, 0x92));
      expect(await outcome(bus.transfer({ address: 0x2a6, tenBit: true }))).toBe('address-nack');
    });
  }

  it('opens the board again without a reset', async () => {
    await bus.close();
    bus = await Firmata.open(port, PATIENT);
    expect(await outcome(bus.transfer({ address: 0x20 }))).toBe('ok');
  });
});
