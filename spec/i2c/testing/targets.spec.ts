import { SimulatedBus, SimulatedEEPROM, SimulatedRegisters, SimulatedThermometer } from 'bytewell/i2c/testing';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { pattern } from '../../support/bytes.js';
import { spaced } from './support.js';

function talkTo(target) {
  const bus = new SimulatedBus([target]);
  return (write, read = 0, address = target.address) =>
    bus.transfer({ address, write, read }).then(spaced, (error) => error.kind);
}

describe('SimulatedEEPROM', () => {
  it.each([
    ['24C01', 128, 8, 1],
    ['24C02', 256, 8, 1],
    ['24C04', 512, 16, 2],
    ['24C08', 1024, 16, 4],
    ['24C16', 2048, 16, 8],
    ['24C32', 4096, 32, 1],
    ['24C64', 8192, 32, 1],
    ['24C128', 16_384, 64, 1],
    ['24C256', 32_768, 64, 1],
    ['24C512', 65_536, 128, 1],
  ])('%s wraps a write within its page, and a read at its end', async (model, size, page, addresses) => {
    const chip = new SimulatedEEPROM(0x50, model, { content: [0x11], writeCycle: 0 });
    const talk = talkTo(chip);
    const [address, last] = [0x50 + addresses - 1, size > 2048 ? [(size - 1) >> 8, 0xff] : [(size - 1) & 0xff]];
    await talk([...last, 1, 2], 0, address);
    expect([chip.memory.length, chip.memory[size - 1], chip.memory[size - page]]).toEqual([size, 1, 2]);
    expect(await talk(last, 3, address)).toBe('01 11 FF');
    expect(await talk([], 0, address + 1)).toBe('address-nack');
  });

  it('programs at a STOP, and not at a repeated START or for an offset alone', async () => {
    const chip = new SimulatedEEPROM(0x50, '24C02');
    const talk = talkTo(chip);
    await talk([0, 1], 1);
    await talk([0]);
    expect([chip.writeCycles, await talk([], 1)]).toEqual([0, 'FF']);
  });

  it('is deaf for so many polls', async () => {
    const talk = talkTo(new SimulatedEEPROM(0x50, '24C02', { writeCycle: { polls: 2 } }));
    await talk([0, 1]);
    expect([await talk([]), await talk([], 1), await talk([0], 1)]).toEqual(['address-nack', 'address-nack', '01']);
  });

  it('is deaf for 5 ms by default', async () => {
    const now = vi.spyOn(performance, 'now').mockReturnValue(100);
    onTestFinished(() => now.mockRestore());
    const talk = talkTo(new SimulatedEEPROM(0x50, '24C02'));
    await talk([0, 1]);
    now.mockReturnValue(104.9);
    expect(await talk([])).toBe('address-nack');
    now.mockReturnValue(105);
    expect(await talk([])).toBe('');
  });

  it('acknowledges and drops a write while it is protected', async () => {
    const talk = talkTo(new SimulatedEEPROM(0x50, '24C02', { writeProtected: true }));
    expect([await talk([0, 1]), await talk([0], 1)]).toEqual(['', 'FF']);
  });

  it('refuses what no chip could be', () => {
    expect(() => new SimulatedEEPROM(0x50, '24C03')).toThrow('"24CM02", not "24C03"');
    expect(() => new SimulatedEEPROM(0x50)).toThrow(TypeError);
    expect(() => new SimulatedEEPROM(0x51, '24C04')).toThrow('a multiple of 2');
    expect(() => new SimulatedEEPROM(0x50, '24C01', { content: pattern(129) })).toThrow('holds only 128');
  });
});

describe('SimulatedRegisters', () => {
  it('moves on with each byte, and keeps its place between transactions', async () => {
    const talk = talkTo(new SimulatedRegisters(0x20, { size: 4 }));
    await talk([3, 1, 2, 3]);
    expect([await talk([3], 2), await talk([], 2)]).toEqual(['01 02', '03 00']);
  });

  it('takes two bytes of register number above 256 registers', async () => {
    const chip = new SimulatedRegisters(0x20, { size: 1024 });
    await talkTo(chip)([0x02, 0x01, 9]);
    expect(chip.memory[0x201]).toBe(9);
  });
});

describe('SimulatedThermometer', () => {
  it.each([
    [25, '19 00'],
    [0.07, '00 10'],
    [-0.25, 'FF C0'],
    [-128, '80 00'],
    [127.99, '7F F0'],
  ])('gives %d °C as %s', async (celsius, bytes) => {
    expect(await talkTo(new SimulatedThermometer(0x48, { celsius }))([0], 2)).toBe(bytes);
  });

  it('stores its settings, and no temperature', async () => {
    const talk = talkTo(new SimulatedThermometer(0x48));
    for (const register of [0, 1, 3]) await talk([register, 0x60, 0x80]);
    const values = await Promise.all([0, 1, 2, 3].map((register) => talk([register], 2)));
    expect(values).toEqual(['19 00', '60 60', '4B 00', '60 80']);
  });

  it.each([128, NaN])('refuses %d °C', (celsius) => {
    expect(() => new SimulatedThermometer(0x48, { celsius })).toThrow(RangeError);
  });
});
