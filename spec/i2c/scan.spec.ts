import { describe, expect, it } from 'vitest';
import { DONGLES, named, outcome, registers, simulatedBus } from './support/rigs.js';
import { useVirtualTime } from './support/virtual-time.js';

const PRESENT = [0x08, 0x2f, 0x30, 0x37, 0x38, 0x4f, 0x50, 0x5f, 0x60, 0x77];
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
const ALL = range(0x08, 0x77);

useVirtualTime();

describe.each(named([simulatedBus, ...DONGLES]))('a scan through %s', (_, rig) => {
  const byDefault = rig.probe === 'R' ? ALL : [];

  it.each([
    ['auto', rig.probe === 'R' ? ALL : [...range(0x30, 0x37), ...range(0x50, 0x5f)]],
    ['read', ALL],
    ['write', byDefault],
  ])('probes each address once with %s, or says that it cannot', async (probe, read) => {
    const { bus, wire } = await rig.open(PRESENT.map((address) => registers(address)));
    if (probe === 'write' && read.length) {
      return expect([await outcome(bus.scan({ probe })), wire.log]).toEqual(['unsupported', []]);
    }
    expect(await bus.scan({ probe })).toEqual(PRESENT);
    const probes = wire.log.filter(({ type }) => type === 'address');
    expect(probes.map(({ address }) => address)).toEqual(ALL);
    expect(probes.filter((event) => event.read).map(({ address }) => address)).toEqual(read);
    expect(wire.log.filter(({ type }) => type === 'write')).toEqual([]);
  });

  it('keeps to a range', async () => {
    const { bus, wire } = await rig.open(PRESENT.map((address) => registers(address)));
    expect([await bus.scan({ first: 0x30, last: 0x38 }), wire.transactions().length]).toEqual([[0x30, 0x37, 0x38], 9]);
  });
});

it.each([{ probe: 'quick' }, { first: -1 }, { last: 0x80 }, { first: 9, last: 8 }])('refuses %j', async (options) =>
  expect((await simulatedBus.open()).bus.scan(options)).rejects.toThrow(RangeError),
);
