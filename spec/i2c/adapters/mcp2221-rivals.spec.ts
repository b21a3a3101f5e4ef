import { MCP2221 } from 'bytewell/i2c';
import { simulateMCP2221 } from 'bytewell/i2c/testing';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { expectWorking, failure, registers } from '../support/rigs.js';
import { nextTask, pause, useVirtualTime } from '../support/virtual-time.js';

/** Two buses on one dongle, each through a connection of its own that gets every reply, as two programs have. */
async function openApart() {
  const chip = simulateMCP2221([registers(), ...[0x21, 0x22].map((at) => registers(at, { content: [at, at] }))]);
  await chip.open();
  const connection = () => ({
    opened: true,
    close: async () => {},
    sendReport: chip.sendReport.bind(chip),
    addEventListener: chip.addEventListener.bind(chip),
    removeEventListener: chip.removeEventListener.bind(chip),
  });
  const first = await MCP2221.open(connection(), { timeout: 50 });
  return { chip, first, second: await MCP2221.open(connection(), { timeout: 50, speed: 400_000 }) };
}

/** The distinct results of many reads, between which `gap` tasks pass. */
async function reads(bus, address, gap) {
  const results = new Set();
  for (let round = 0; round < 25; round++) {
    results.add(await bus.transfer({ address, write: [0], read: 2 }).then(String, ({ kind }) => kind));
    for (let task = 0; task < gap; task++) await nextTask();
  }
  return [...results];
}

/** As much of Web Locks as gives turns. */
function turnsOnly() {
  let last = Promise.resolve();
  return { request: (_, call, stealing) => (stealing ? stealing() : (last = last.then(call, call))) };
}

useVirtualTime();
afterEach(() => vi.unstubAllGlobals());

describe('one MCP2221 with two connections', () => {
  it('gives each its own bytes where there are Web Locks', async () => {
    vi.stubGlobal('navigator', { locks: turnsOnly() });
    const { chip, first, second } = await openApart();
    expect(await Promise.all([reads(first, 0x21, 0), reads(second, 0x22, 1)])).toEqual([['33,33'], ['34,34']]);
    expect(chip.misuse).toEqual([]);
    await Promise.all([first.close(), second.close()]);
  });

  it('does not let a status guard the next transfer if the lock was long in coming', async () => {
    vi.stubGlobal('navigator', { locks: { request: (_, call) => pause(20).then(call) } });
    const { chip, second } = await openApart();
    chip.roundTrips = 0;
    await Promise.all([1, 2].map((byte) => second.transfer({ address: 0x20, write: [byte] })));
    expect(chip.roundTrips).toBe(3 + 3);
  });

  it('works where every lock is refused', async () => {
    vi.stubGlobal('navigator', { locks: { request: () => Promise.reject(new DOMException('No', 'SecurityError')) } });
    await expectWorking((await openApart()).first);
  });

  describe('where nothing can be locked', () => {
    it.each([0, 1, 2, 3, 5, 8])("never gives the other's bytes, with gaps of %i tasks", async (gap) => {
      vi.stubGlobal('navigator', {});
      const { first, second } = await openApart();
      const results = await Promise.all([reads(first, 0x21, 0), reads(second, 0x22, gap)]);
      expect(['33,33', 'bus-error', 'timeout']).toEqual(expect.arrayContaining(results[0]));
      expect(['34,34', 'bus-error', 'timeout']).toEqual(expect.arrayContaining(results[1]));
    });

    it('names the cause', async () => {
      vi.stubGlobal('navigator', {});
      const { chip, first } = await openApart();
      const rival = () => chip.sendReport(0, new Uint8Array(64).fill(0x10, 0, 1));
      chip.wire.attach({ address: 0x30, start: () => void queueMicrotask(rival), write() {}, read: () => 0 });
      const error = await failure(first.transfer({ address: 0x30, read: 1 }));
      expect(error).toMatchObject({ kind: 'bus-error', message: expect.stringContaining('close other programs') });
    });

    it('sets its own speed once it has cleared what the other left', async () => {
      vi.stubGlobal('navigator', {});
      const { chip, first } = await openApart();
      await chip.sendReport(0, Uint8Array.of(0x90, 0, 0, 0x7e, ...new Array(60).fill(0)));
      await pause(2);
      await expectWorking(first);
      expect(chip.wire.speed).toBeLessThanOrEqual(100_000);
    });

    it('serves them one after the other, each at its own speed', async () => {
      vi.stubGlobal('navigator', {});
      const { chip, first, second } = await openApart();
      for (const bus of [first, second, first]) {
        await expectWorking(bus);
        expect(chip.wire.speed).toBeCloseTo(bus.speed, -4.5);
      }
    });
  });
});
