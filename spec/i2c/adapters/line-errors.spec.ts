import { Firmata, I2CDriver } from 'bytewell/i2c';
import { simulateFirmata, simulateI2CDriver } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { withLineErrors } from '../support/line-errors.js';
import { expectWorking, failure, outcome, registers } from '../support/rigs.js';
import { nextTask, useVirtualTime } from '../support/virtual-time.js';

useVirtualTime();

describe.each([
  ['Firmata', Firmata, () => simulateFirmata([registers()], { bootTime: 100 })],
  ['I2CDriver', I2CDriver, () => simulateI2CDriver([registers()])],
])('%s on a port with line errors', (_, Driver, simulate) => {
  it('opens a device that raises many as it starts', async () => {
    const port = withLineErrors(simulate());
    const opening = Driver.open(port);
    for (let count = 0; count < 80; count++) await nextTask().then(() => port.fail());
    await expectWorking(await opening);
  });

  it('opens in spite of one in answer to its first questions', async () => {
    const port = withLineErrors(simulate());
    let writes = 0;
    port.onWrite = () => ++writes <= 3 && port.fail();
    await expectWorking(await Driver.open(port));
  });

  it('gives up on endless ones by the clock, and not before', async () => {
    const port = withLineErrors(simulateFirmata([], { firmware: 'configurable' }));
    let result;
    const began = performance.now();
    void outcome(Driver.open(port, { timeout: 300, bootTimeout: 300 })).then((kind) => (result = kind));
    while (!result) await nextTask().then(() => port.readable.locked && port.fail());
    expect([result, performance.now() - began]).toEqual(['timeout', expect.closeTo(400, -2.31)]);
  });

  it.each(['UnknownError', 'BreakError', 'ParityError'])('fails only the transfer that a %s meets', async (name) => {
    const port = withLineErrors(simulate());
    const bus = await Driver.open(port);
    port.fail(name);
    await nextTask();
    await expectWorking(bus);
    const transfer = failure(bus.transfer({ address: 0x20, write: [0], read: 2 }));
    port.onWrite = () => ((port.onWrite = () => {}), port.fail(name));
    expect(await transfer).toMatchObject({ kind: 'bus-error' });
    await expectWorking(bus);
    expect(await Promise.race([bus.ended, 'going'])).toBe('going');
  });

  it('takes a NetworkError for an unplugging', async () => {
    const port = withLineErrors(simulate());
    const bus = await Driver.open(port);
    port.fail('NetworkError');
    expect(await bus.ended).toMatchObject({ kind: 'disconnected', cause: { name: 'NetworkError' } });
  });
});
