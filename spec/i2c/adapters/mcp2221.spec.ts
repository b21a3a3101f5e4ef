import { MCP2221 } from 'bytewell/i2c';
import { simulateMCP2221 } from 'bytewell/i2c/testing';
import { describe, expect, it, vi } from 'vitest';
import { pattern } from '../../support/bytes.js';
import { CONTENT, expectWorking, failure, mcp2221, outcome, recorder, registers, TIMEOUT } from '../support/rigs.js';
import { nextTask, useVirtualTime } from '../support/virtual-time.js';

/** Opens a chip whose replies pass through `edit`, which may change them in place. */
async function openEdited(edit, targets = [registers(), recorder()]) {
  const device = simulateMCP2221(targets);
  let editing = false;
  device.addEventListener('inputreport', ({ data }) => {
    if (editing) edit(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
  });
  const bus = await MCP2221.open(device, { timeout: TIMEOUT });
  editing = true;
  return { bus, device, stopEditing: () => (editing = false) };
}

function commandsTo(device) {
  const { mock } = vi.spyOn(device, 'sendReport');
  return () => mock.calls.map(([, report]) => (report[0] === 0x10 && report[2] === 0x10 ? 'cancel' : report[0]));
}

useVirtualTime();

describe('MCP2221, against the failures that users have reported', () => {
  it('finds a target after a failed probe, although the NACK flag outlives the cancel', async () => {
    const { bus, wire } = await mcp2221().open([registers()]);
    const probes = [0x21, 0x20, 0x21, 0x20].map((address) => outcome(bus.transfer({ address })));
    expect(await Promise.all(probes)).toEqual(['address-nack', 'ok', 'address-nack', 'ok']);
    expect(wire.transactions()).toEqual(['S 21W- P', 'S 20W P', 'S 21W- P', 'S 20W P']);
  });

  it('clears a latched NACK with one cancel, and gives it a kind of its own', async () => {
    const { bus, device } = await mcp2221().open([registers()]);
    const commands = commandsTo(device);
    expect(await outcome(bus.transfer({ address: 0x21, write: [1] }))).toBe('address-nack');
    expect(commands()).toEqual([0x10, 0x90, 0x10, 'cancel']);
    await bus.setSpeed(400_000);
    await expectWorking(bus);
  });

  it('addresses the right target after a sensor has disturbed the idle bus', async () => {
    const { bus, wire, device } = await mcp2221().open([registers()]);
    await bus.transfer({ address: 0x20, write: [0xd3] });
    wire.inject({ kind: 'glitch' });
    await bus.transfer({ address: 0x20, write: [0x01] });
    expect([wire.transactions(), device.misuse]).toEqual([['S 20W D3 P', 'S 20W 01 P'], []]);
  });

  it('keeps polling a read that is not ready, and does not cancel it', async () => {
    const { bus, device } = await mcp2221({ stretchLimit: 1000 }).open([registers()]);
    const commands = commandsTo(device);
    device.inject({ kind: 'stretch', after: 4, ms: TIMEOUT - 20 });
    await expectWorking(bus);
    expect(commands()).not.toContain('cancel');
  });

  it.each([{ write: [1] }, { read: 2 }, { write: [1], read: 2 }, {}])(
    'does not take the flag of an earlier NACK for that of %j, whose target stretches its address',
    async (transfer) => {
      const { bus, device } = await mcp2221().open([registers()]);
      expect(await outcome(bus.transfer({ address: 0x21 }))).toBe('address-nack');
      const fault = device.inject({ kind: 'stretch', ms: 45 });
      expect([await outcome(bus.transfer({ address: 0x20, ...transfer })), fault.fired]).toEqual(['ok', 1]);
    },
  );

  it('rejects a read of which no valid piece came', async () => {
    const { bus } = await openEdited((reply) => {
      if (reply[0] === 0x40) reply.set([0x41, 0x50, 127], 1);
    });
    expect(await outcome(bus.transfer({ address: 0x20, read: 2 }))).toBe('bus-error');
  });

  it.each([[[0x43]], [[0x40, 0x41, 0x42]]])(
    'ends a write that stays in the states %j, and names one',
    async (states) => {
      let polls = 0;
      const { bus, device, stopEditing } = await openEdited((reply) => {
        if (reply[0] === 0x90) reply[1] = polls > 0 ? 1 : 0;
        if (reply[0] === 0x10 && reply[8] !== 0) reply[8] = states[polls++ % states.length];
      });
      const send = device.sendReport.bind(device);
      // The chip never gets a second piece, and answers it as busy.
      device.sendReport = (id, report) => send(id, report[0] === 0x90 && polls > 0 ? report.with(3, 0) : report);
      const began = performance.now();
      const error = await failure(bus.transfer({ address: 0x30, write: pattern(200) }));
      expect(error).toMatchObject({ kind: 'timeout', message: expect.stringMatching(/state 0x4[0-3]/) });
      expect(performance.now() - began).toBeLessThan(TIMEOUT * 1.5);
      stopEditing();
      await expectWorking(bus);
    },
  );

  it('moves the longest transfers, for far longer than the timeout', async () => {
    const bytes = pattern(0xffff);
    const target = recorder(0x30, bytes);
    const { bus } = await mcp2221().open([target]);
    const read = await bus.transfer({ address: 0x30, write: bytes, read: bytes.length });
    expect([read.join(), target.writes.join()]).toEqual([bytes.join(), bytes.join()]);
  });

  it('names the command that got no reply, and does not send it again', async () => {
    const { bus, device } = await mcp2221().open([registers()]);
    const commands = commandsTo(device);
    device.inject({ kind: 'lost-reply', after: 1 });
    await expect(bus.transfer({ address: 0x20, write: [1, 2] })).rejects.toThrow('not answered command 0x90');
    expect(commands()).toEqual([0x10, 0x90]);
  });

  it('neither resets nor cancels an idle chip when it opens it', async () => {
    const device = simulateMCP2221([]);
    const commands = commandsTo(device);
    await MCP2221.open(device);
    expect(new Set(commands())).toEqual(new Set([0x10]));
  });
});

describe('MCP2221', () => {
  it.each([
    ['a NACK', [0x90, 0, 0, 0x42]],
    ['a write without its STOP', [0x94, 1, 0, 0x40]],
    ['a part of a write', [0x90, 100, 0, 0x60]],
    ['a part of a read', [0x91, 200, 0, 0x41]],
  ])('opens a chip that an earlier program left with %s', async (_, command) => {
    const device = simulateMCP2221([registers(), recorder()]);
    await device.open();
    await device.sendReport(
      0,
      Uint8Array.from({ length: 64 }, (_, index) => command[index] ?? 0),
    );
    await nextTask();
    const bus = await MCP2221.open(device, { speed: 400_000 });
    await expectWorking(bus);
    expect([device.wire.speed, device.misuse]).toEqual([expect.closeTo(390_000, -4.4), []]);
  });

  it('gets back in step when the replies to several failed transfers all come late', async () => {
    const { bus, device } = await mcp2221().open([registers()]);
    const fault = device.inject({ kind: 'late-reply', after: 4 });
    for (let round = 0; round < 4; round++) expect(await outcome(expectWorking(bus))).toBe('timeout');
    setTimeout(() => fault.clear(), 3);
    await bus.setSpeed(400_000);
    await expectWorking(bus);
    expect(await outcome(bus.transfer({ address: 0x21, write: [1] }))).toBe('address-nack');
  });

  it('gets back in step when changes of speed follow one whose reply is late', async () => {
    const { bus, device } = await mcp2221({ latency: 10 }).open([registers()]);
    const fault = device.inject({ kind: 'late-reply' });
    expect(await outcome(bus.setSpeed(50_000))).toBe('timeout');
    setTimeout(() => fault.clear(), 4);
    await Promise.all([bus.setSpeed(400_000), bus.setSpeed(100_000), expectWorking(bus)]);
  });

  it('opens on a bus without pull-ups, and names both lines in the first transfer', async () => {
    const device = simulateMCP2221([]);
    for (const kind of ['sda-low', 'scl-low']) device.inject({ kind });
    const bus = await MCP2221.open(device);
    await expect(bus.scan()).rejects.toThrow('SCL and SDA are held low');
  });

  it('says that a chip which no cancel clears must be plugged in again', async () => {
    const { bus } = await openEdited((reply) => reply[0] === 0x10 && (reply[8] = 0x62));
    await expect(bus.transfer({ address: 0x20 })).rejects.toThrow(/stuck in state 0x62; plug it in again/);
  });

  it.each([3, 61, 127])('does not trust a count of %i in the piece of a 2-byte read', async (count) => {
    const { bus } = await openEdited((reply) => reply[0] === 0x40 && (reply[3] = count));
    expect(await outcome(bus.transfer({ address: 0x20, read: 2 }))).toBe('bus-error');
  });

  it("does not take an earlier transfer's NACK flag for that of one which is still under way", async () => {
    const device = simulateMCP2221([registers()], { busyPolls: 3 });
    device.addEventListener('inputreport', ({ data }) => {
      if (data.getUint8(0) === 0x10 && ![0x00, 0x45].includes(data.getUint8(8))) data.setUint8(20, 0x40);
    });
    const bus = await MCP2221.open(device);
    expect(await outcome(bus.transfer({ address: 0x21 }))).toBe('address-nack');
    expect(await bus.transfer({ address: 0x20, write: [0], read: 100 })).toEqual(CONTENT.slice(0, 100));
  });
});
