import { I2CBus, I2CException } from 'bytewell/i2c';
import { describe, expect, it, vi } from 'vitest';
import { failure, outcome } from './support/rigs.js';
import { useVirtualTime } from './support/virtual-time.js';

/** An adapter as a user would write one, whose device is a function. */
class Adapter extends I2CBus {
  device = vi.fn(async ({ read }) => new Uint8Array(read));
  hangUp = vi.fn(async () => {});

  constructor(capabilities = {}, options = undefined) {
    super(capabilities, options);
  }
  transact(transaction) {
    return this.wait(() => this.device(transaction), 'the device is thinking');
  }
  async applySpeed() {}
  disconnect() {
    return this.hangUp();
  }
}

const never = () => new Promise(() => {});

useVirtualTime();

describe('I2CBus', () => {
  it.each([
    [{ address: 0x80 }, RangeError],
    [{ address: -1 }, RangeError],
    [{ address: 1.5 }, RangeError],
    [{ address: 0x400, tenBit: true }, RangeError],
    [{ address: 1, read: -1 }, RangeError],
    [{ address: 1, read: NaN }, RangeError],
    [{ address: 1, read: 2 ** 40 }, RangeError],
    [{ address: 1, write: [256] }, RangeError],
    [{ address: '1' }, TypeError],
    [{ address: 1, write: 'text' }, TypeError],
    [{ address: 1, write: 5 }, TypeError],
    [{ address: 1, tenBit: 1 }, TypeError],
    [{ address: 1, signal: {} }, TypeError],
    [undefined, TypeError],
  ])('rejects the transfer %j without asking the adapter', async (transfer, type) => {
    const bus = new Adapter();
    await expect(bus.transfer(transfer)).rejects.toThrow(type);
    expect(bus.device).not.toHaveBeenCalled();
  });

  it.each([{ speed: 0 }, { speed: 2e6 }, { retries: -1 }, { timeout: 0 }, { timeout: 2 ** 31 }])(
    'refuses the options %j',
    (options) => expect(() => new Adapter({}, options)).toThrow(RangeError),
  );

  it("leaves a subclass its own members that are named as the base class's newer ones", async () => {
    class Older extends Adapter {
      get ended() {
        return 'mine';
      }
      exclusive = vi.fn();
      share = vi.fn();
    }
    const bus = new Older();
    await bus.scan();
    await bus.close();
    expect([bus.ended, bus.exclusive.mock.calls, bus.share.mock.calls]).toEqual(['mine', [], []]);
  });

  it('names the speeds on offer', () =>
    expect(new Adapter({ speeds: [100_000, 400_000] }).setSpeed(250_000)).rejects.toThrow('100000 or 400000'));

  it('honours the offset and length of a view', async () => {
    const bus = new Adapter();
    await bus.transfer({ address: 1, write: new DataView(Uint8Array.of(1, 2, 3, 4).buffer, 1, 2) });
    expect(bus.device).toHaveBeenCalledWith({ address: 1, write: Uint8Array.of(2, 3), read: 0 });
  });

  it("counts a 10-bit address's low byte against the limits, and says what they are", async () => {
    const bus = new Adapter({ maxWrite: 2 });
    await bus.transfer({ address: 1, write: [1, 2] });
    expect(await failure(bus.transfer({ address: 1, tenBit: true, write: [1, 2] }))).toMatchObject({
      kind: 'unsupported',
      address: 1,
      message: expect.stringContaining('cannot write 3 bytes, only 2'),
    });
  });

  it.each([
    ['arbitration-lost', 0, 4],
    ['bus-error', 0, 4],
    ['arbitration-lost', 1, 1],
    ['bus-error', undefined, 1],
    ['address-nack', 0, 1],
    ['data-nack', 0, 1],
    ['timeout', 0, 1],
  ])('on %s with %s bytes transferred, makes %i attempts', async (kind, transferred, attempts) => {
    const bus = new Adapter();
    bus.device.mockRejectedValue(new I2CException(kind, 'Trouble', { transferred }));
    const error = await failure(bus.transfer({ address: 0x48, write: [1, 2] }));
    expect(error).toMatchObject({ name: 'I2CException', kind, address: 0x48, message: 'I2C 0x48: Trouble' });
    expect(bus.device).toHaveBeenCalledTimes(attempts);
  });

  it('does not try again after an abort', async () => {
    const bus = new Adapter();
    const controller = new AbortController();
    bus.device.mockImplementationOnce(async () => {
      controller.abort('enough');
      throw new I2CException('arbitration-lost', 'Trouble', { transferred: 0 });
    });
    expect(await failure(bus.transfer({ address: 1, signal: controller.signal }))).toBe('enough');
    await bus.setSpeed(1000);
    expect(bus.device).toHaveBeenCalledOnce();
  });

  it('stops a scan that is aborted', async () => {
    const bus = new Adapter();
    const controller = new AbortController();
    bus.device.mockImplementation(async ({ address }) => address === 0x0a && controller.abort('enough'));
    expect(await failure(bus.scan({ signal: controller.signal }))).toBe('enough');
    await bus.setSpeed(1000);
    expect(bus.device).toHaveBeenCalledTimes(3);
  });

  it("gives up after a second, quoting the adapter's state", async () => {
    const bus = new Adapter();
    bus.device.mockImplementationOnce(never);
    const began = performance.now();
    const error = await failure(bus.transfer({ address: 1 }));
    expect(performance.now() - began).toBe(1000);
    expect(error).toMatchObject({ kind: 'timeout', message: expect.stringContaining('the device is thinking') });
    expect(await outcome(bus.transfer({ address: 1 }))).toBe('ok');
  });

  it("keeps the device's own error as the cause", async () => {
    const bus = new Adapter();
    const cause = new Error('gone');
    bus.device.mockRejectedValue(cause);
    expect(await failure(bus.transfer({ address: 1 }))).toMatchObject({ kind: 'disconnected', cause });
  });

  it('closes once, without waiting for a transfer, and leaves no timer', async () => {
    const bus = new Adapter();
    bus.device.mockImplementation(never);
    const calls = [bus.transfer({ address: 1 }), bus.scan()].map(outcome);
    {
      await using same = bus;
      expect(same.closed).toBe(false);
    }
    await bus.close();
    expect(await Promise.all(calls)).toEqual(['disconnected', 'disconnected']);
    expect([bus.closed, bus.hangUp.mock.calls.length, vi.getTimerCount()]).toEqual([true, 1, 0]);
  });

  it.each([never, () => Promise.reject(new Error('gone'))])('closes a device that does not close', async (hangUp) => {
    const bus = new Adapter({}, { timeout: 10 });
    bus.hangUp.mockImplementation(hangUp);
    await expect(bus.close()).resolves.toBeUndefined();
  });
});
