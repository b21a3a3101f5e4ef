import { SimulatedRegisters, simulateCP2112, simulateMCP2221 } from 'bytewell/i2c/testing';
import { beforeEach, describe, expect, it } from 'vitest';
import { run } from '../../support/run.js';
import { hasHidraw, plugIn } from './hidraw.js';

beforeEach(({ skip }) => skip(!hasHidraw, 'umockdev or gcc is not installed'));

describe.each([
  ['MCP2221', 'HID', simulateMCP2221],
  ['MCP2221', 'HIDAsync', simulateMCP2221],
  ['CP2112', 'HID', simulateCP2112],
  ['CP2112', 'HIDAsync', simulateCP2112],
])("%s through node-hid's own %s, on a hidraw node", (adapter, kind, simulate) => {
  async function play(scenario) {
    const sensors = [0x20, 0x21].map((address) => new SimulatedRegisters(address, { content: [address, address] }));
    const device = simulate(sensors);
    const { env, unplug } = await plugIn(device);
    if (scenario === 'unplug') device.wire.attach({ address: 0x22, start: unplug, write() {}, read: () => 0 });
    const program = ['--import', 'tsx', 'spec/interop/hid/node-hid-program.ts', adapter, kind, scenario];
    const { code, stdout, stderr } = await run(process.execPath, program, { env });
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  it('scans and reads', async () => expect(await play('scan')).toEqual([[0x20, 0x21], '32,32']));

  it('is disconnected when it is unplugged in a transfer', async () =>
    expect(await play('unplug')).toEqual(['disconnected', 'disconnected']));

  it('sees a reply that came while the event loop was busy', async () => expect(await play('stall')).toBe('32,32'));

  it("fails, and never gives the other's bytes, when it is opened twice where nothing can be locked", async () => {
    const [first, second] = await play('rivals');
    expect([first.includes('33,33'), second.includes('32,32')]).toEqual([false, false]);
    expect(['32,32', '33,33', 'bus-error', 'timeout']).toEqual(expect.arrayContaining([...first, ...second]));
  });
});
