import { SimulatedRegisters, simulateI2CDriver } from 'bytewell/i2c/testing';
import { describe, expect, it, onTestFinished } from 'vitest';
import { pattern } from '../../support/bytes.js';
import { fetched } from '../fetched.js';
import { behindPty, hasSocat } from '../pty.js';
import { hasPython, startPython } from '../python/python.js';

describe.skipIf(!hasPython || !hasSocat)("the I2CDriver's own Python client on its simulator, over a pty", () => {
  const folder = fetched('jamesbowman/i2cdriver');
  const content = pattern(256);

  async function connect(options = {}) {
    const port = simulateI2CDriver([new SimulatedRegisters(0x20, { content })], options);
    const { path, unplug } = await behindPty(port, 1_000_000);
    onTestFinished(unplug);
    const run = await startPython(undefined, [`${folder}/python3`]);
    await run(`import i2cdriver; dongle = i2cdriver.I2CDriver('${path}'); dongle.ser.timeout = 30`);
    return { port, wire: port.wire, run };
  }

  it.each(['i2cdriver1', 'i2cdriverm'])('reads the status and the registers of an %s', async (model) => {
    const { run, wire } = await connect({ model });
    await run('dongle.setspeed(400); dongle.setpullups(0b001010); dongle.getstatus()');
    const status = await run('[dongle.product, dongle.mode, dongle.sda, dongle.scl, dongle.speed, dongle.pullups]');
    expect([status, wire.speed]).toEqual([[model, 'I', 1, 1, 400, 0b001010], 400_000]);
    expect(await run('dongle.introspect()')).toMatchObject({ id: 0x93, SMB0CF: 0xd8, P0MDOUT: 0x12, P1MDOUT: 0x2f });
  });

  it('scans, writes, reads in one step and in several, and sees an absent target', async () => {
    const { run, port } = await connect();
    expect(await run('dongle.scan(silent=True)')).toEqual([0x20]);
    expect(await run('dongle.regrd(0x20, 0, 300)')).toEqual([...content, ...content.slice(0, 44)]);
    expect(await run('dongle.regwr(0x20, 0x10, bytes(range(100)))')).toBe(true);
    expect(await run('dongle.regrd(0x20, 0x10, 100)')).toEqual([...Array(100).keys()]);
    expect([await run('dongle.regwr(0x21, 0, 1)'), port.misuse]).toEqual([false, []]);
  });

  it('leaves the monitor and capture modes in its own ways', async () => {
    const { run } = await connect();
    await run('dongle.monitor(True); dongle.monitor(False)');
    expect(await run('dongle.regrd(0x20, 1)')).toBe(content[1]);
    await run('dongle.capture_start(); dongle.ser.read(4); dongle.capture_stop()');
    expect(await run('dongle.regrd(0x20, 2)')).toBe(content[2]);
  });

  it('times out on a held SDA, and frees it', async () => {
    const { run, wire } = await connect();
    wire.inject({ kind: 'sda-low', clocks: 5 });
    await expect(run('dongle.start(0x20, 0)')).rejects.toThrow('I2CTimeout');
    expect([await run('dongle.reset()'), await run('dongle.regrd(0x20, 3)')]).toEqual([3, content[3]]);
  });
});
