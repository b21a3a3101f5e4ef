import { SimulatedBus } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { expectWorking, outcome, registers } from './support/rigs.js';
import { pause, useVirtualTime } from './support/virtual-time.js';

const setUp = () => new SimulatedBus([registers()]);
const mark = (bus, byte) => bus.transfer({ address: 0x20, write: [byte] });
const marksOn = (bus) => bus.log.filter(({ type }) => type === 'write').map(({ byte }) => byte);

useVirtualTime();

describe('exclusive', () => {
  it("keeps the outer bus waiting, for longer than its timeout, and gives the callback's result", async () => {
    const bus = new SimulatedBus([registers()], { timeout: 10 });
    const callback = async (inner) => {
      await mark(inner, 2);
      await pause(30);
      await inner.exclusive((innermost) => mark(innermost, 3));
      return 'done';
    };
    const [, result] = await Promise.all([mark(bus, 1), bus.exclusive(callback), mark(bus, 4)]);
    expect([result, marksOn(bus)]).toEqual(['done', [1, 2, 3, 4]]);
  });

  it('finishes the transfers that the callback did not await, and then refuses its bus', async () => {
    const bus = setUp();
    const kept = bus.exclusive((inner) => (void mark(inner, 1), void mark(inner, 2), inner));
    await mark(bus, 3);
    await expect(mark(await kept, 4)).rejects.toThrow('ended with its exclusive');
    expect(marksOn(bus)).toEqual([1, 2, 3]);
  });

  it('passes on what the callback throws, and lets the bus go', async () => {
    const bus = setUp();
    await expect(bus.exclusive(() => JSON.parse('{'))).rejects.toThrow(SyntaxError);
    await expect(bus.exclusive('callback')).rejects.toThrow(TypeError);
    await bus.exclusive((inner) => inner.close());
    await expectWorking(bus);
  });

  it('sets the speed of the outer bus', async () => {
    const bus = setUp();
    await bus.exclusive((inner) => inner.setSpeed(400_000));
    expect([bus.speed, bus.wire.speed]).toEqual([400_000, 400_000]);
  });

  it('ends when the bus is closed, whatever the callback is waiting for', async () => {
    const bus = setUp();
    const calls = [bus.exclusive(() => new Promise(() => {})), mark(bus, 1)].map(outcome);
    await bus.close();
    expect(await Promise.all(calls)).toEqual(['disconnected', 'disconnected']);
  });
});
