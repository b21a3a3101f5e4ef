import { SimulatedEEPROM, SimulatedRegisters, SimulatedWire } from 'bytewell/i2c/testing';
import { describe, expect, it } from 'vitest';
import { registers } from './support.js';

const write = (wire, ...bytes) => wire.start() && bytes.map((byte) => wire.write(byte));

describe('SimulatedWire', () => {
  it('takes a stretch in microseconds, after the ACK, and refuses one that is not so described', () => {
    const wire = new SimulatedWire([registers()]);
    const stretch = wire.inject({ kind: 'stretch', at: 'after-ack', after: 1, us: 20 });
    wire.start();
    expect([wire.scl, wire.write(0x40), wire.scl, wire.stop(), stretch.fired]).toEqual([true, 'ack', false, false, 1]);
    stretch.clear();
    for (const wrong of [{ us: 0 }, { us: 0.5 }, { ms: 1, at: 'stop' }]) {
      expect(() => wire.inject({ kind: 'stretch', ...wrong })).toThrow(RangeError);
    }
  });

  it('logs each step, and spells out transactions', () => {
    const wire = new SimulatedWire([registers()]);
    write(wire, 0x40, 1);
    write(wire, 0x41);
    wire.read(false);
    wire.stop();
    expect(wire.log).toEqual([
      { type: 'start', repeated: false },
      { type: 'address', address: 0x20, read: false, ack: true },
      { type: 'write', byte: 1, ack: true },
      { type: 'start', repeated: true },
      { type: 'address', address: 0x20, read: true, ack: true },
      { type: 'read', byte: 0xad, ack: false },
      { type: 'stop' },
    ]);
    expect(wire.transactions()).toEqual(['S 20W 01 Sr 20R AD- P']);
    wire.clearLog();
    expect(wire.log).toEqual([]);
  });

  it('tells a target of its turn, and lets it refuse', () => {
    const calls = [];
    const target = {
      address: 0x10,
      addressCount: 2,
      start: (selection) => calls.push(selection) && selection.address === 0x11,
      write: (byte) => byte < 2,
      read: () => 0x1ff,
      stop: () => calls.push('stop'),
    };
    const wire = new SimulatedWire([target]);
    expect(write(wire, 0x20, 0)).toEqual(['nack', 'nack']);
    expect(write(wire, 0x22, 1, 2)).toEqual(['ack', 'ack', 'nack']);
    wire.stop();
    expect(calls).toEqual([
      { address: 0x10, read: false, repeated: false },
      { address: 0x11, read: false, repeated: true },
      'stop',
    ]);
  });

  it('gives 0xff when nothing sends: no target, a detached one, or after the NACK', () => {
    const chip = registers();
    const wire = new SimulatedWire([chip]);
    write(wire, 0x43);
    expect(wire.read(false)).toBe(0xff);
    write(wire, 0x41);
    expect([wire.read(false), wire.read(true)]).toEqual([0xde, 0xff]);
    write(wire, 0x41);
    wire.detach(chip);
    expect(wire.read(false)).toBe(0xff);
  });

  it('reads a 10-bit target only after its whole address', () => {
    const wire = new SimulatedWire([new SimulatedRegisters(0x2a5, { tenBit: true, content: [7] })]);
    expect(write(wire, 0xf5)).toEqual(['nack']);
    expect(write(wire, 0xf2)).toEqual(['nack']);
    expect(write(wire, 0xf4, 0xa4, 0)).toEqual(['ack', 'nack', 'nack']);
    expect(write(wire, 0xf4, 0xa5)).toEqual(['ack', 'ack']);
    expect([write(wire, 0xf5), wire.read(false)]).toEqual([['ack'], 7]);
    wire.stop();
    expect(write(wire, 0xf5)).toEqual(['nack']);
  });

  it('keeps 7-bit and 10-bit addresses apart', () => {
    const wire = new SimulatedWire([new SimulatedRegisters(0x20, { tenBit: true })]);
    expect(write(wire, 0x40)).toEqual(['nack']);
    expect(() => wire.attach(registers())).not.toThrow();
  });

  it('leaves SDA held by a target that was not told to stop sending', () => {
    const wire = new SimulatedWire([new SimulatedRegisters(0x20, { content: [0x80, 0x7f] })]);
    write(wire, 0x41);
    expect(wire.stop()).toBe(true);
    write(wire, 0x41);
    expect([wire.stop(), wire.sda, wire.start()]).toEqual([false, false, false]);
    wire.clearFaults();
    expect(wire.sda).toBe(true);
    expect(wire.transactions()).toEqual(['S 20R P', 'S 20R abandoned']);
  });

  it('refuses bad targets, and changes nothing', () => {
    const wire = new SimulatedWire([new SimulatedRegisters(0x53)]);
    expect(() => wire.attach(new SimulatedEEPROM(0x50, '24C16'))).toThrow('Address 0x53 is taken');
    expect(write(wire, 0xa0)).toEqual(['nack']);
    expect(() => wire.attach({ address: 1 })).toThrow(TypeError);
    expect(() => wire.attach({ address: 0x80, read() {}, write() {} })).toThrow(RangeError);
    expect(() => new SimulatedWire(registers())).toThrow('targets must be an array');
  });
});

describe('faults', () => {
  it('spare `after` occasions, and then strike `times` times', () => {
    const chip = registers();
    const wire = new SimulatedWire([chip]);
    const fault = wire.inject({ kind: 'data-nack', after: 2, times: 2 });
    expect(write(wire, 0x40, 0, 1, 2, 3, 4)).toEqual(['ack', 'ack', 'ack', 'nack', 'nack', 'ack']);
    expect([fault.fired, ...chip.memory.slice(0, 2)]).toEqual([2, 1, 4]);
  });

  it('stop when cleared', () => {
    const wire = new SimulatedWire([registers()]);
    const fault = wire.inject({ kind: 'address-nack', times: Infinity });
    expect([write(wire, 0x40), write(wire, 0x40)]).toEqual([['nack'], ['nack']]);
    fault.clear();
    expect(write(wire, 0x40)).toEqual(['ack']);
  });

  it('end the transaction when the arbitration is lost', () => {
    const wire = new SimulatedWire([registers()]);
    wire.inject({ kind: 'arbitration-lost', after: 1 });
    expect(write(wire, 0x40, 0, 1)).toEqual(['ack', 'lost', 'nack']);
    expect(wire.transactions()).toEqual(['S 20W lost']);
  });

  it('turn bytes to acknowledged zeros while SDA is low', () => {
    const wire = new SimulatedWire([registers()]);
    wire.inject({ kind: 'sda-low', after: 2 });
    write(wire, 0x40, 1, 0x55);
    expect(wire.stop()).toBe(false);
    expect(wire.transactions()).toEqual(['S 20W 01 00 abandoned']);
  });

  it('hold a line until every holder has let go', () => {
    const wire = new SimulatedWire();
    const [first, second] = [wire.inject({ kind: 'scl-low' }), wire.inject({ kind: 'scl-low' })];
    first.clear();
    expect(wire.scl).toBe(false);
    second.clear();
    expect(wire.scl).toBe(true);
  });

  it.each([
    [undefined, TypeError],
    [{ kind: 'nack' }, RangeError],
    [{ kind: 'lost-reply' }, RangeError],
    [{ kind: 'stretch' }, TypeError],
    [{ kind: 'data-nack', after: -1 }, RangeError],
  ])('refuse %j', (fault, type) => {
    expect(() => new SimulatedWire().inject(fault)).toThrow(type);
  });
});
