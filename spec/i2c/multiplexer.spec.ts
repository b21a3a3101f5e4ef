import { EEPROM, I2CBus, Multiplexer } from 'bytewell/i2c';
import { SimulatedBus, SimulatedEEPROM, SimulatedMultiplexer, SimulatedRegisters } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { pattern } from '../support/bytes.js';
import { DONGLES, failure, named, outcome, simulatedBus } from './support/rigs.js';
import { pause, useVirtualTime } from './support/virtual-time.js';

const sensor = (value, address = 0x48) => new SimulatedRegisters(address, { content: [value, value] });
const read = async (bus, address = 0x48) => (await bus.transfer({ address, write: [0], read: 1 }))[0];

function setUp(...others) {
  const chip = new SimulatedMultiplexer(0x70, { 0: [sensor(10)], 7: [sensor(17)] });
  const bus = new SimulatedBus([chip, ...others]);
  return { chip, bus, multiplexer: new Multiplexer(bus, 0x70) };
}

useVirtualTime();

describe.each(named([simulatedBus, ...DONGLES]))('Multiplexer on %s', (_, rig) => {
  it('keeps apart targets of one address, behind two chips and behind a chip within another', async () => {
    const inner = new SimulatedMultiplexer(0x72, [[sensor(4)], [sensor(5)]]);
    const chips = [
      new SimulatedMultiplexer(0x70, [[sensor(1)], [sensor(2)], [inner]]),
      new SimulatedMultiplexer(0x71, { 6: [sensor(3)] }),
    ];
    const { bus } = await rig.open(chips);
    const [first, second] = [new Multiplexer(bus), new Multiplexer(bus, 0x71)];
    const third = new Multiplexer(first.channel(2), 0x72);
    const channels = [first.channel(0), first.channel(1), second.channel(6), third.channel(0), third.channel(1)];
    expect(await Promise.all([...channels, ...channels].map((it) => read(it)))).toEqual([1, 2, 3, 4, 5, 1, 2, 3, 4, 5]);
    expect([...chips, inner].map(({ selected }) => selected)).toEqual([0, 0, 0]);
  });

  it.each(['a second bus', 'a new connection'])('gives %s the right chip after a close within a call', async (kind) => {
    const chips = [new SimulatedMultiplexer(0x70, [[sensor(21)]]), new SimulatedMultiplexer(0x71, [[sensor(10)]])];
    const { bus, device, wire } = await rig.open(chips);
    const open = () => (device ? rig.Driver.open(device, rig.driverOptions) : new SimulatedBus(wire));
    const both = (bus) => [0x70, 0x71].map((address) => new Multiplexer(bus, address).channel(0));
    const second = kind === 'a second bus' && device && both(await open())[1];
    if (second) await read(second);
    await outcome(both(bus)[0].exclusive(() => bus.close()));
    await bus.close();
    expect([chips[0].selected, await read(second || both(await open())[1])]).toEqual([1, 10]);
  });

  it('reads and writes two EEPROMs at once', async () => {
    const chips = [0, 1].map(() => [new SimulatedEEPROM(0x50, '24C32', { writeCycle: { polls: 1 } })]);
    const { bus } = await rig.open([new SimulatedMultiplexer(0x70, chips)]);
    const images = [pattern(70, 1), pattern(70, 2)];
    const copies = images.map(async (image, n) => {
      const eeprom = new EEPROM(new Multiplexer(bus).channel(n), 0x50, '24C32');
      await eeprom.write(10, image);
      return eeprom.read(10, 70);
    });
    expect(await Promise.all(copies)).toEqual(images);
  });
});

describe('Multiplexer', () => {
  it('connects a channel for each call, or once for an exclusive', async () => {
    const { bus, multiplexer } = setUp();
    const channel = multiplexer.channel(7);
    const both = channel.exclusive(async (bus) => [
      await read(bus),
      await pause(5),
      await bus.transfer({ address: 0x48 }),
    ]);
    await Promise.all([both, bus.transfer({ address: 0x70 })]);
    expect(bus.transactions()).toEqual(['S 70W 80 P', 'S 48W 00 Sr 48R 11- P', 'S 48W P', 'S 70W 00 P', 'S 70W P']);
    expect([channel instanceof I2CBus, channel.capabilities]).toEqual([true, bus.capabilities]);
  });

  it('scans a channel, with what is on the outer bus', async () => {
    const { bus, multiplexer } = setUp(sensor(1, 0x20));
    expect([await multiplexer.channel(0).scan(), await bus.scan()]).toEqual([
      [0x20, 0x48, 0x70],
      [0x20, 0x70],
    ]);
  });

  it('names the target or the multiplexer, whichever is absent, and disconnects after a failure', async () => {
    const { chip, bus, multiplexer } = setUp();
    expect(await failure(read(multiplexer.channel(1)))).toMatchObject({
      address: 0x48,
      message: expect.stringMatching(/^I2C 0x48: No/),
    });
    expect(chip.selected).toBe(0);
    const absent = await failure(read(new Multiplexer(bus, 0x71).channel(0)));
    expect([absent.address, absent.message]).toEqual([0x71, expect.stringMatching(/^I2C 0x71: No target/)]);
  });

  it('fails a call after which the channel stayed connected, and those of another chip until it is not', async () => {
    const { bus, multiplexer } = setUp(new SimulatedMultiplexer(0x71, [[sensor(21)]]));
    bus.inject({ kind: 'address-nack', after: 3, times: 2 });
    const stayed = { address: 0x70, transferred: undefined, message: expect.stringContaining('multiplexer') };
    expect(await failure(read(multiplexer.channel(0)))).toMatchObject(stayed);
    const other = new Multiplexer(bus, 0x71).channel(0);
    expect(await failure(read(other))).toMatchObject(stayed);
    expect(await bus.exclusive((bus) => read(new Multiplexer(bus, 0x71).channel(0)))).toBe(21);
  });

  it('disconnects the other chips once, and minds none that is absent', async () => {
    const { bus, multiplexer } = setUp(new SimulatedMultiplexer(0x71));
    for (const address of [0x71, 0x72]) new Multiplexer(bus, address);
    for (const n of [0, 7]) await multiplexer.channel(n).transfer({ address: 0x48 });
    const call = (mask) => [`S 70W ${mask} P`, 'S 48W P', 'S 70W 00 P'];
    expect(bus.transactions()).toEqual(['S 71W 00 P', 'S 72W- P', ...call('01'), ...call('80')]);
  });

  it('does not look for a chip behind one channel when it uses a chip behind another', async () => {
    const { chip, bus, multiplexer } = setUp();
    chip.attach(1, new SimulatedMultiplexer(0x72, [[sensor(4)]]));
    new Multiplexer(multiplexer.channel(2), 0x73);
    expect(await read(new Multiplexer(multiplexer.channel(1), 0x72).channel(0))).toBe(4);
    expect(bus.transactions().join()).not.toContain('73W');
  });

  it("shares the outer bus's speed, and ends with it but not the other way", async () => {
    const { bus, multiplexer } = setUp();
    const [closed, open] = [multiplexer.channel(0), multiplexer.channel(7)];
    await closed.setSpeed(400_000);
    await closed.close();
    expect([bus.speed, open.speed, bus.wire.speed]).toEqual([400_000, 400_000, 400_000]);
    expect([await outcome(read(closed)), await read(multiplexer.channel(0))]).toEqual(['disconnected', 10]);
    await bus.close();
    expect([open.closed, await open.ended, await outcome(read(open))]).toEqual([true, undefined, 'disconnected']);
    expect(await outcome(read(multiplexer.channel(3)))).toBe('disconnected');
  });

  it('gives one bus for a channel, and refuses what there is not', async () => {
    const { bus, multiplexer } = setUp();
    expect(new Multiplexer(bus).channel(0)).toBe(multiplexer.channel(0));
    for (const n of [-1, 8, 0.5]) expect(() => multiplexer.channel(n)).toThrow(RangeError);
    expect(() => new Multiplexer(bus, 0x80)).toThrow(RangeError);
    expect(() => new Multiplexer({ transfer() {} })).toThrow(TypeError);
    await expect(multiplexer.channel(0).exclusive((bus) => new Multiplexer(bus))).rejects.toThrow('goes through');
  });
});

describe('SimulatedMultiplexer', () => {
  it('switches at the STOP, and ANDs targets that answer together', async () => {
    const { chip, bus } = setUp();
    expect([...(await bus.transfer({ address: 0x70, write: [0x02, 0x81], read: 1 }))]).toEqual([0x81]);
    expect([chip.selected, await read(bus)]).toEqual([0x81, 10 & 17]);
  });

  it('takes targets later, 10-bit ones too, and lets them go', async () => {
    const { chip, multiplexer } = setUp();
    const target = chip.attach(3, new SimulatedRegisters(0x2a5, { tenBit: true }));
    const probe = () => outcome(multiplexer.channel(3).transfer({ address: 0x2a5, tenBit: true }));
    expect(await probe()).toBe('ok');
    chip.detach(target);
    expect(await probe()).toBe('address-nack');
    for (const channel of [0, 8]) expect(() => chip.attach(channel, sensor(1))).toThrow(RangeError);
  });
});
