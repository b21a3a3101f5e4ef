import { I2CBus } from 'bytewell/i2c';
import { SimulatedBus } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { registers, spaced } from './support.js';

const READ = { address: 0x20, write: [0], read: 2 };

describe('SimulatedBus', () => {
  it('is an I2CBus whose targets come and go', async () => {
    const bus = new SimulatedBus([], { speed: 400_000 });
    expect([bus instanceof I2CBus, bus.wire.speed]).toEqual([true, 400_000]);
    const chip = bus.attach(registers());
    expect(await bus.scan()).toEqual([0x20]);
    bus.detach(chip);
    expect(await bus.scan()).toEqual([]);
  });

  it.each([
    [{ kind: 'address-nack', after: 1 }, 'address-nack', 'S 20W 00 Sr 20R- P'],
    [{ kind: 'data-nack' }, 'data-nack', 'S 20W 00- P'],
    [{ kind: 'arbitration-lost', after: 2 }, 'arbitration-lost', 'S 20W 00 Sr lost'],
    [{ kind: 'sda-low', after: 4 }, 'bus-error', 'S 20W 00 Sr 20R DE abandoned'],
    [{ kind: 'scl-low', after: 5 }, 'bus-error', 'S 20W 00 Sr 20R DE AD- abandoned'],
    [{ kind: 'stretch', after: 2, ms: 60_000 }, 'timeout', 'S 20W 00 abandoned'],
  ])('reports %j, and then works again', async (fault, kind, seen) => {
    const bus = new SimulatedBus([registers()], { timeout: 10 });
    bus.inject(fault);
    await expect(bus.transfer(READ)).rejects.toMatchObject({ kind, address: 0x20 });
    expect(bus.transactions()).toEqual([seen]);
    bus.clearFaults();
    expect(spaced(await bus.transfer(READ))).toBe('DE AD');
  });

  it.each([
    { kind: 'stretch', ms: 1, times: Infinity },
    { kind: 'sda-low', clocks: 9 },
    { kind: 'arbitration-lost', times: 3 },
  ])('gets over %j', async (fault) => {
    const bus = new SimulatedBus([registers()], { timeout: 60_000 });
    const injected = bus.inject(fault);
    expect(spaced(await bus.transfer(READ))).toBe('DE AD');
    expect(injected.fired).toBeGreaterThan(0);
  });

  it("passes on a target's own error, and frees the bus", async () => {
    const failure = new Error('unexpected read');
    const bus = new SimulatedBus([
      {
        address: 0x20,
        write() {},
        read: () => {
          throw failure;
        },
      },
    ]);
    await expect(bus.transfer(READ)).rejects.toMatchObject({ message: failure.message });
    expect(bus.log.at(-1)).toEqual({ type: 'abandoned' });
  });
});
