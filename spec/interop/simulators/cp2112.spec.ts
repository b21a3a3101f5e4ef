import { SimulatedRegisters, simulateCP2112 } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { pattern } from '../../support/bytes.js';
import { fetched } from '../fetched.js';
import { hasPython, startPython } from '../python/python.js';

describe.skipIf(!hasPython)('artizirk/cp2112 on the simulated CP2112', () => {
  const folder = fetched('artizirk/cp2112');
  const content = pattern(256);

  async function connect(options = {}) {
    const registers = new SimulatedRegisters(0x20, { content });
    const device = simulateCP2112([registers], options);
    device.wire.speed = 1;
    const run = await startPython(device, [folder]);
    await run('import time; time.sleep = lambda seconds: None; import main; chip = main.HIDDriver()');
    return { device, wire: device.wire, registers, run };
  }

  it('agrees on the settings and the part number', async () => {
    const { device, wire, run } = await connect();
    expect([wire.speed, await run('chip.h.get_feature_report(5, 3)'), device.misuse]).toEqual([1e5, [5, 0x0c, 3], []]);
  });

  it.each([0, 3])('writes and reads bytes, words and blocks, with the chip busy for %i polls', async (busyPolls) => {
    const { device, wire, run } = await connect({ busyPolls });
    const finish = () => run('[(chip.h.write([0x15, 1]), chip.h.read(7)) for _ in range(4)]');
    await run('chip.write_byte_data(0x20, 0x10, 0xde)').then(finish);
    expect(await run('chip.read_byte_data(0x20, 0x10)')).toBe(0xde);
    expect(await run('chip.read_byte(0x20)')).toBe(content[0x11]);
    expect(await run('chip.read_word_data(0x20, 0x10)')).toBe(0xde | (content[0x11] << 8));
    await finish();
    await run('chip.write_i2c_block(0x20, [0x40, *range(60)])').then(finish);
    await run('chip.write_byte(0x20, 0x40)').then(finish);
    expect(await run('chip.read_i2c_block(0x20, 60)')).toEqual([...Array(60).keys()]);
    expect(wire.transactions().slice(0, 2)).toEqual(['S 20W 10 DE P', 'S 20W 10 Sr 20R DE- P']);
    expect(device.misuse).toEqual([]);
  });

  it('gives up on an absent target after the 15 attempts that it asked for, and resets the chip', async () => {
    const { device, wire, run } = await connect();
    await expect(run('chip.read_byte(0x21)')).rejects.toThrow('OSError');
    expect([wire.transactions(), device.connected]).toEqual([Array(15).fill('S 21R- P'), false]);
  });
});
