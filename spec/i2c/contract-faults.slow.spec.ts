import { describe, expect, it } from 'vitest';
import { pattern } from '../support/bytes.js';
import { CONTENT, expectWorking, named, failure, outcome, recorder, registers, RIGS, TIMEOUT } from './support/rigs.js';
import { pause, useVirtualTime } from './support/virtual-time.js';

const REGISTER_READ = { address: 0x20, write: [0x10], read: 4 };
const WRITE = { address: 0x30, write: [1, 2, 3] };

useVirtualTime();

/** How a call ends, which must be within one timeout and the round trips that come with it. */
async function promptly(call) {
  const began = performance.now();
  const error = await call.then(
    () => ({ kind: 'ok' }),
    (error) => error,
  );
  expect(performance.now() - began).toBeLessThan(TIMEOUT * 1.5);
  return error;
}

describe.each(named(RIGS))('%s', (_, rig) => {
  // An MCP2221 that latches a data NACK gives the same status for a refused first byte as for a refused address.
  const firstByteNack = rig.name.includes('dataNack latched') ? 'address-nack' : 'data-nack';

  async function open(options = {}) {
    const target = recorder();
    const opened = await rig.open([registers(), target], options);
    return { ...opened, target, sees: (fault) => !opened.bus.capabilities.undetected.includes(fault) };
  }

  it('reports an absent target for each shape of transaction', async () => {
    const { bus, wire, device, sees } = await open();
    for (const shape of [{}, { read: 2 }, { write: [1], read: 2 }, { write: [1, 2] }]) {
      const { kind, address } = await promptly(bus.transfer({ address: 0x55, ...shape }));
      const hidden = shape.write && !shape.read && !sees('write-nack');
      expect([kind, address]).toEqual(hidden ? ['ok', undefined] : ['address-nack', 0x55]);
      expect(wire.log.at(-1)).toEqual({ type: 'stop' });
      await expectWorking(bus);
    }
    expect(device?.misuse ?? []).toEqual([]);
  });

  it('reports a NACK of the address after the repeated START', async () => {
    const { bus, wire } = await open();
    wire.inject({ kind: 'address-nack', after: 1 });
    expect(await promptly(bus.transfer(REGISTER_READ))).toMatchObject({ kind: 'address-nack' });
    await expectWorking(bus);
  });

  it('reports a NACK of any data byte, and starts no other write, unless it declares that it cannot', async () => {
    const { bus, wire, target, sees } = await open();
    const write = pattern(Math.min(130, bus.capabilities.maxWrite));
    for (const after of [0, 1, 29, 59, 60, 64, 119, 129].filter((index) => index < write.length)) {
      target.writes.length = 0;
      wire.inject({ kind: 'data-nack', after });
      const { kind, transferred } = await bus.transfer({ address: 0x30, write }).catch((error) => error);
      const expected = after === 0 ? firstByteNack : 'data-nack';
      expect(sees('data-nack') ? [expected] : [expected, undefined], `byte ${after}`).toContain(kind);
      expect([undefined, after]).toContain(transferred);
      await expectWorking(bus);
      expect(target.writes).toHaveLength(1);
    }
  });

  it("does not give another register's bytes after a NACK of the register, unless it declares that", async () => {
    const { bus, wire, sees } = await open();
    wire.inject({ kind: 'data-nack' });
    const { kind } = await promptly(bus.transfer(REGISTER_READ));
    expect(sees('data-nack') ? [firstByteNack] : [firstByteNack, 'ok']).toContain(kind);
    await expectWorking(bus);
  });

  it('tries again after lost arbitration as often as it is told to, unless it declares that it cannot', async () => {
    const { bus, wire, target, sees } = await open({ retries: 2 });
    const fault = wire.inject({ kind: 'arbitration-lost', times: 5 });
    const { kind } = await promptly(bus.transfer(WRITE));
    if (sees('arbitration-lost')) {
      expect([kind, fault.fired]).toEqual(['arbitration-lost', 3]);
      await bus.transfer(WRITE);
      expect(target.writes).toEqual([WRITE.write]);
    }
    fault.clear();
    await expectWorking(bus);
  });

  it('does not repeat a write of which a byte arrived before arbitration was lost', async () => {
    const { bus, wire, target, sees } = await open();
    wire.inject({ kind: 'arbitration-lost', after: 2 });
    const { kind } = await promptly(bus.transfer(WRITE));
    if (sees('arbitration-lost')) expect(kind).toBe('arbitration-lost');
    await expectWorking(bus);
    expect(target.writes).toEqual([[1]]);
  });

  describe.each(['SDA', 'SCL'])('with %s held low', (line) => {
    const kind = `${line.toLowerCase()}-low`;

    it.each([
      ['a read', (bus) => bus.transfer(REGISTER_READ)],
      ['a write', (bus) => bus.transfer(WRITE)],
      ['a scan', (bus) => bus.scan()],
    ])('names the line in %s, unless it declares that it cannot, and works once it is free', async (_, call) => {
      const { bus, wire, device, sees } = await open();
      const fault = wire.inject({ kind });
      if (sees('bus-error')) {
        const error = await failure(call(bus));
        expect(error).toMatchObject({ kind: 'bus-error', message: expect.stringContaining(`${line} is held low`) });
      } else await outcome(call(bus));
      fault.clear();
      if (device?.connected !== false) await expectWorking(bus);
    });

    it.each([1, 2, 3, 5])('fails a read that it strikes after %i bytes, unless it declares that', async (after) => {
      const { bus, wire, device, sees } = await open();
      const fault = wire.inject({ kind, after });
      const error = await promptly(bus.transfer(REGISTER_READ));
      if (sees('bus-error') && (after < 3 || sees('read-fault'))) expect(error.kind).toMatch(/^(bus-error|timeout)$/);
      fault.clear();
      if (device?.connected !== false) await expectWorking(bus);
    });
  });

  it('waits for a target that stretches the clock, unless it declares that it cannot', async () => {
    const { bus, wire, sees } = await open();
    wire.inject({ kind: 'stretch', after: 3, ms: 15 });
    const read = bus.transfer(REGISTER_READ);
    if (sees('clock-stretching')) expect(await read).toEqual(CONTENT.slice(0x10, 0x14));
    else await outcome(read).then(() => pause(15));
    await expectWorking(bus);
  });

  it('is not upset by a pulse on the idle bus', async () => {
    const { bus, wire } = await open();
    for (let round = 0; round < 2; round++) {
      wire.inject({ kind: 'glitch' });
      await expectWorking(bus);
    }
  });

  if (rig.name === 'SimulatedBus') return;

  describe.each([
    ['a read', REGISTER_READ],
    ['a write', WRITE],
  ])('in %s', (_, transfer) => {
    /** Runs `test` with a fault of this kind at each of the transfer's replies in turn. */
    async function atEachReply(kind, test) {
      const sound = await open();
      await sound.bus.transfer(transfer);
      expect(sound.device.roundTrips).toBeGreaterThan(0);
      for (let after = 0; after < sound.device.roundTrips; after++) {
        const opened = await open();
        const fault = opened.device.inject({ kind, after });
        await test(await promptly(opened.bus.transfer(transfer)), opened, fault);
        expect(opened.target.writes.flat().filter((byte) => byte === 1).length).toBeLessThan(2);
      }
    }

    it('times out on a lost reply, and goes on', () =>
      atEachReply('lost-reply', async (error, { bus }) => {
        expect(error).toMatchObject({ kind: 'timeout', address: transfer.address });
        await expectWorking(bus);
      }));

    it.each([0, 3])('does not take a late reply for that of a transfer begun %i ms before it comes', (ms) =>
      atEachReply('late-reply', async (error, { bus }, fault) => {
        expect(error.kind).toBe('timeout');
        setTimeout(() => fault.clear(), ms);
        await expectWorking(bus);
        await expectWorking(bus);
      }),
    );

    it('is disconnected once it is unplugged, and still closes', () =>
      atEachReply('unplug', async (error, { bus }) => {
        expect([error.kind, (await bus.ended).kind]).toEqual(['disconnected', 'disconnected']);
        expect(await promptly(bus.transfer(transfer))).toMatchObject({ kind: 'disconnected' });
        await bus.close();
      }));
  });
});
