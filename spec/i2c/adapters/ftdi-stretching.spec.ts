import { describe, expect, it } from 'vitest';
import { CONTENT, expectWorking, failure, ft2232h, ft232h, named, registers, spell, TIMEOUT } from '../support/rigs.js';
import { pause, useVirtualTime } from '../support/virtual-time.js';

const REGISTER_READ = { address: 0x48, write: [0x02], read: 2 };
const VALUE = CONTENT.slice(2, 4);
const afterAck = (after, length, times = 1) => ({ kind: 'stretch', at: 'after-ack', after, times, ...length });

useVirtualTime();

const waiting = [ft232h, ft2232h].map((rig) => rig({ clockFeedback: true }, { clockStretching: true }));

describe.each(named(waiting))('%s', (_, rig) => {
  describe.each([{ us: 3 }, { us: 8 }, { us: 20 }, { us: 500 }, { ms: 40 }])('with a stretch of %j', (length) => {
    it.each([0, 1, 2, 3, 4, 5])('reads a register when it comes after %i bytes', async (after) => {
      const { bus, wire, device } = await rig.open([registers(0x48)]);
      const stretch = wire.inject(afterAck(after, length));
      expect(await bus.transfer(REGISTER_READ)).toEqual(VALUE);
      expect(wire.transactions()).toEqual([`S 48W 02 Sr 48R ${spell(VALUE)}- P`]);
      expect([stretch.fired, device.misuse]).toEqual([1, []]);
    });

    it('writes, reports a NACK and scans when it comes after every byte', async () => {
      const { bus, wire, device } = await rig.open([registers(0x48)]);
      wire.inject(afterAck(1, length, 6));
      await bus.transfer({ address: 0x48, write: [1, 2] });
      expect(await failure(bus.transfer({ ...REGISTER_READ, address: 0x49 }))).toMatchObject({ kind: 'address-nack' });
      expect(await bus.scan()).toEqual([0x48]);
      expect(wire.transactions().slice(0, 3)).toEqual(['S 48W 01 02 P', 'S 49W- 02- P', 'S 08W- P']);
      expect(device.misuse).toEqual([]);
    });
  });

  it('waits although another bus on the device has been opened without the option', async () => {
    const { device, wire } = await rig.open([registers()], { clockStretching: false });
    const bus = await rig.Driver.open(device, rig.driverOptions);
    wire.inject(afterAck(2, { ms: 5 }));
    await expectWorking(bus);
  });

  it('waits for a target that holds SCL before the START', async () => {
    const { bus, wire } = await rig.open([registers()]);
    const hold = wire.inject({ kind: 'scl-low' });
    setTimeout(() => hold.clear(), 40);
    await expectWorking(bus);
  });

  it('gives up on an SCL that stays low after one timeout, and not one for each retry', async () => {
    const { bus, wire } = await rig.open([registers(0x48)]);
    wire.inject({ kind: 'scl-low' });
    const began = performance.now();
    expect(await failure(bus.transfer(REGISTER_READ))).toMatchObject({ kind: 'bus-error' });
    expect(performance.now() - began).toBeLessThan(TIMEOUT * 1.5);
  });

  it('writes nothing to a target that holds up a scan for too long', async () => {
    const { bus, wire } = await rig.open([registers(0x08)]);
    wire.inject(afterAck(1, { ms: TIMEOUT * 1.4 }));
    expect([await bus.scan(), wire.log.filter(({ type }) => type === 'write')]).toEqual([[0x08], []]);
  });

  it('does not let the rest of a write go out once it has timed out', async () => {
    const target = registers();
    const { bus, wire } = await rig.open([target]);
    const stuck = wire.inject({ kind: 'scl-low', after: 1 });
    expect(await failure(bus.transfer({ address: 0x20, write: [1, 91, 92] }))).toMatchObject({ kind: 'timeout' });
    stuck.clear();
    await pause(5);
    await expectWorking(bus);
    expect(target.memory).toEqual(CONTENT);
  });

  it('clocks no read into a target when a low SDA would swallow the repeated START', async () => {
    const { bus, wire } = await rig.open([registers()]);
    wire.inject({ kind: 'sda-low', after: 2 });
    expect((await failure(bus.transfer({ address: 0x20, write: [1], read: 32 }))).message).toMatch(/SDA was held/);
    expect(wire.log.filter(({ type }) => type === 'write')).toHaveLength(1);
  });

  it('still owes the STOP after a second transfer has found SCL low', async () => {
    const { bus, wire } = await rig.open([registers()]);
    wire.inject(afterAck(1, { ms: TIMEOUT * 2.5 }));
    for (const kind of ['timeout', 'bus-error']) {
      expect(await failure(bus.transfer({ address: 0x20 }))).toMatchObject({ kind });
    }
    await expectWorking(bus);
    expect(wire.transactions()[0]).toBe('S 20W P');
  });

  it.each([2, 5])('times out on a stretch too long after %i bytes, writes nothing, and goes on', async (after) => {
    const target = registers(0x48);
    const { bus, wire } = await rig.open([target, registers()]);
    wire.inject(afterAck(after, { ms: TIMEOUT * 1.4 }));
    expect(await failure(bus.transfer(REGISTER_READ))).toMatchObject({ kind: 'timeout' });
    await expectWorking(bus);
    expect([target.memory, wire.transactions().map((line) => line.at(-1))]).toEqual([CONTENT, ['P', 'P']]);
  });
});

describe.each(named([ft232h(), ft2232h()]))('%s, without clockStretching', (_, rig) => {
  describe.each([{ us: 20 }, { ms: 5 }])('fails on a stretch of %j', (length) => {
    it.each([
      ['the address', 1],
      ['the register', 2],
      ['the address of the read', 3],
      ['the last byte', 5],
    ])('after %s, says what to do, and goes on', async (_, after) => {
      const { bus, wire } = await rig.open([registers(0x48), registers()]);
      wire.inject(afterAck(after, length));
      const error = await failure(bus.transfer(REGISTER_READ));
      expect(error).toMatchObject({ kind: 'bus-error', message: expect.stringMatching(/AD7.*clockStretching/) });
      expect(error.transferred).toBeUndefined();
      await pause(10);
      await expectWorking(bus);
      expect(wire.transactions().at(-1)).toMatch(/^S 20W F0 Sr/);
    });
  });

  it.each([
    ['the repeated START', REGISTER_READ, 2],
    ['a byte that begins with a 1', { address: 0x48, write: [0x80] }, 1],
  ])(
    'says that the target may have taken wrong bytes when SDA is low for a moment at %s',
    async (_, transfer, after) => {
      const { bus, wire } = await rig.open([registers(0x48)]);
      wire.inject({ kind: 'sda-low', after, clocks: 5 });
      const error = await failure(bus.transfer(transfer));
      expect(error).toMatchObject({ kind: 'bus-error', message: expect.stringMatching(/SDA.*wrong bytes/) });
    },
  );

  it('gives no wrong bytes for a stretch of any length after an ACK of the target', async () => {
    const target = registers(0x48);
    const { bus, wire } = await rig.open([target]);
    const outcomes = new Set();
    for (let us = 1; us <= 40; us++) {
      for (const after of [1, 2, 3]) {
        target.memory.set(CONTENT);
        wire.inject(afterAck(after, { us }));
        outcomes.add(await bus.transfer(REGISTER_READ).then(spell, (error) => error.kind));
      }
    }
    expect([...outcomes]).toEqual([spell(VALUE), 'bus-error']);
  });
});

describe.each([
  ['an FT232H', (options) => ft232h({}, options), /to AD7 and pass/, 'AD7'],
  ['channel B', (options) => ft2232h({ channel: 'B' }, options), /to BD7, give BD0 a diode and pass/, 'BD7'],
])('the advice for %s', (_, rig, wiring, pin) => {
  it('names the wiring that a stretch calls for', async () => {
    const { bus, wire } = await rig().open([registers(0x48)]);
    wire.inject(afterAck(2, { us: 20 }));
    await expect(bus.transfer(REGISTER_READ)).rejects.toThrow(wiring);
  });

  it('names the wire that clockStretching lacks', async () => {
    const { bus } = await rig({ clockStretching: true }).open([registers(0x48)]);
    await expect(bus.transfer(REGISTER_READ)).rejects.toThrow(`not wired to ${pin}`);
  });
});
