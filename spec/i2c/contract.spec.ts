import { IOException } from 'bytewell';
import { I2CException } from 'bytewell/i2c';
import { afterEach, describe, expect, it } from 'vitest';
import { pattern } from '../support/bytes.js';
import { CONTENT, expectWorking, named, failure, outcome, recorder, registers, RIGS, spell } from './support/rigs.js';
import { useVirtualTime } from './support/virtual-time.js';

useVirtualTime();

describe.each(named(RIGS))('%s', (_, rig) => {
  let device;
  async function open(targets = [registers()], options = {}) {
    const opened = await rig.open(targets, options);
    device = opened.device;
    return opened;
  }
  afterEach(() => expect(device?.misuse ?? []).toEqual([]));

  it('writes, reads, and joins the two with a repeated START', async () => {
    const { bus, wire } = await open();
    expect(await bus.transfer({ address: 0x20, write: [0x10, 0xde, 0xad] })).toEqual(new Uint8Array(0));
    expect(await bus.transfer({ address: 0x20, write: [0x10], read: 2 })).toEqual(Uint8Array.of(0xde, 0xad));
    expect(await bus.transfer({ address: 0x20, read: 1 })).toEqual(CONTENT.slice(0x12, 0x13));
    expect(wire.transactions()).toEqual([
      'S 20W 10 DE AD P',
      'S 20W 10 Sr 20R DE AD- P',
      `S 20R ${spell([CONTENT[0x12]])}- P`,
    ]);
  });

  it('probes without writing data', async () => {
    const { bus, wire } = await open();
    expect(await bus.transfer({ address: 0x20 })).toEqual(new Uint8Array(0));
    expect(await outcome(bus.transfer({ address: 0x21, write: [] }))).toBe('address-nack');
    const present = rig.probe === 'W' ? 'S 20W P' : `S 20R ${spell([CONTENT[0]])}- P`;
    expect(wire.transactions()).toEqual([present, `S 21${rig.probe}- P`]);
  });

  it('scans from 0x08 to 0x77 without writing data', async () => {
    const { bus, wire } = await open([0x07, 0x08, 0x20, 0x21, 0x77].map((address) => registers(address)));
    expect(await bus.scan()).toEqual([0x08, 0x20, 0x21, 0x77]);
    expect(wire.transactions()).toHaveLength(112);
    expect(wire.log.filter(({ type }) => type === 'write')).toEqual([]);
    await expectWorking(bus);
  });

  it('reads after a long command, or refuses to', async () => {
    const { bus, wire } = await open([recorder()]);
    for (const write of [2, 60, 61, 130].map((length) => pattern(length, length))) {
      const fits = write.length <= bus.capabilities.maxCommand;
      wire.clearLog();
      expect(await outcome(bus.transfer({ address: 0x30, write, read: 2 }))).toBe(fits ? 'ok' : 'unsupported');
      expect(wire.transactions()).toEqual(fits ? [`S 30W ${spell(write)} Sr 30R ${spell(pattern(2))}- P`] : []);
    }
  });

  it('reaches a 10-bit target, or refuses to', async () => {
    const { bus, wire } = await open([registers(0x2a5, { tenBit: true })]);
    const target = { address: 0x2a5, tenBit: true };
    if (!bus.capabilities.tenBit) {
      expect([await outcome(bus.transfer(target)), wire.log]).toEqual(['unsupported', []]);
      return;
    }
    await bus.transfer({ ...target, write: [0x10, 0x42] });
    await bus.transfer({ ...target, write: [0x10] });
    expect(await bus.transfer({ ...target, read: 1 })).toEqual(Uint8Array.of(0x42));
    expect(wire.transactions()).toEqual(['S 7AW A5 10 42 P', 'S 7AW A5 10 P', 'S 7AW A5 Sr 7AR 42- P']);
    const registerRead = bus.transfer({ ...target, write: [0x10], read: 1 });
    if (bus.capabilities.maxCommand < 2) expect(await outcome(registerRead)).toBe('unsupported');
    else expect(await registerRead).toEqual(Uint8Array.of(0x42));

    expect(await bus.transfer(target)).toEqual(new Uint8Array(0));
    for (const address of [0x2a6, 0x1a5]) {
      for (const read of [0, 1]) {
        expect(await failure(bus.transfer({ address, tenBit: true, read }))).toMatchObject({
          kind: 'address-nack',
          address,
        });
      }
    }
  });

  it('serves overlapping calls in call order, past one that fails', async () => {
    const { bus, wire } = await open();
    const write = Uint8Array.of(0x00, 0x01);
    const calls = [bus.transfer({ address: 0x20, write }), bus.transfer({ address: 0x21, read: 1 })];
    write[1] = 0x02;
    calls.push(bus.transfer({ address: 0x20, write }), bus.transfer({ address: 0x20, write: [0x00], read: 1 }));
    write.fill(0xff);
    expect(await Promise.all(calls.map(outcome))).toEqual(['ok', 'address-nack', 'ok', 'ok']);
    const acknowledged = wire.transactions().filter((line) => !line.startsWith('S 21R-'));
    expect(acknowledged).toEqual(['S 20W 00 01 P', 'S 20W 00 02 P', 'S 20W 00 Sr 20R 02- P']);
  });

  it('keeps a call that is aborted in the queue off the bus, and finishes one that has begun', async () => {
    const { bus, wire } = await open();
    const controller = new AbortController();
    const { signal } = controller;
    const calls = [1, 2].map((byte) => failure(bus.transfer({ address: 0x20, write: [0x00, byte], signal })));
    const next = bus.transfer({ address: 0x20, write: [0x00], read: 1 });
    controller.abort('enough');
    expect(await Promise.all(calls)).toEqual(['enough', 'enough']);
    expect(await next).toEqual(Uint8Array.of(1));
    expect(wire.transactions()).toEqual(['S 20W 00 01 P', 'S 20W 00 Sr 20R 01- P']);
  });

  it('runs at 100 kHz at first, and never faster than it is asked to', async () => {
    const { bus, wire } = await open();
    const { minSpeed, maxSpeed, speeds = [minSpeed, 99_999, 333_000, maxSpeed] } = bus.capabilities;
    for (const hz of [undefined, ...speeds]) {
      if (hz) await bus.setSpeed(hz);
      await expectWorking(bus);
      expect(bus.speed).toBe(hz ?? 100_000);
      expect(wire.speed).toBeLessThanOrEqual(bus.speed);
      expect(wire.speed).toBeGreaterThan(bus.speed * 0.35);
    }
    for (const hz of [minSpeed - 1, maxSpeed + 1, NaN]) await expect(bus.setSpeed(hz)).rejects.toThrow(RangeError);
  });

  it('closes the device at once, and fails the calls that are under way and later ones', async () => {
    const { bus, wire } = await open();
    const calls = [{ read: 2 }, { write: [0x00, 0x55] }].map((rest) =>
      failure(bus.transfer({ address: 0x20, ...rest })),
    );
    await Promise.all([bus.close(), bus.close()]);
    expect(device?.opened ?? device?.readable ?? false).toBe(false);
    for (const error of await Promise.all([...calls, failure(bus.setSpeed(100_000))])) {
      expect(error).toBeInstanceOf(I2CException);
      expect(error).toBeInstanceOf(IOException);
      expect(error.kind).toBe('disconnected');
    }
    expect(wire.transactions()).not.toContain('S 20W 00 55 P');
    if (device) await expectWorking(await bus.constructor.open(device, rig.driverOptions));
  });
});
