import { I2CException } from 'bytewell/i2c';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CONTENT, expectWorking, named, recorder, registers, RIGS } from './support/rigs.js';
import { pause, useVirtualTime } from './support/virtual-time.js';

/** Each fault, with the blind spots that excuse wrong bytes after it. */
const EXCUSES = {
  'address-nack': ['write-nack'],
  'data-nack': ['data-nack'],
  'arbitration-lost': ['arbitration-lost'],
  'sda-low': ['bus-error', 'read-fault'],
  'scl-low': ['bus-error', 'read-fault'],
  stretch: ['clock-stretching'],
  glitch: [],
  'lost-reply': [],
  'late-reply': [],
};

const fault = fc.record({
  kind: fc.constantFrom(...Object.keys(EXCUSES)),
  after: fc.oneof(fc.nat(4), fc.nat(70)),
  times: fc.integer({ min: 1, max: 3 }),
  ms: fc.integer({ min: 1, max: 20 }),
  us: fc.option(fc.integer({ min: 1, max: 200 }), { nil: undefined }),
  at: fc.constantFrom('before-ack', 'after-ack'),
});

const step = fc.record({
  reading: fc.boolean(),
  register: fc.nat(120),
  length: fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 55, max: 130 })),
  faults: fc.array(fault, { maxLength: 2 }),
});

const RUNS = 20;

useVirtualTime();

describe.each(named(RIGS))('%s', (_, rig) => {
  it('under random faults, gives no wrong bytes that it could have detected, and doubles no write', async () => {
    const seen = { succeeded: 0, failed: 0 };
    const run = async (steps) => {
      const [source, target] = [registers(), recorder()];
      const { bus, device, wire } = await rig.open([source, target], { timeout: 60 });
      const { maxRead, maxWrite, undetected } = bus.capabilities;
      for (const [index, { reading, register, length, faults }] of steps.entries()) {
        const armed = faults
          .filter(({ kind }) => device || !kind.endsWith('-reply'))
          .map((fault) =>
            (device ?? wire).inject(fault.kind === 'late-reply' ? { ...fault, ms: fault.ms * 5 } : fault),
          );
        // The first byte of a write is in no other write, nor anywhere else in this one.
        const write = reading ? [register] : [0x80 + index, ...new Array(Math.min(length, maxWrite - 1)).fill(0x55)];
        const read = reading ? Math.min(length, maxRead) : 0;
        const result = await bus.transfer({ address: reading ? 0x20 : 0x30, write, read }).catch((error) => error);
        const excused = armed.some(({ kind, fired }) => fired && EXCUSES[kind].some((it) => undetected.includes(it)));
        if (result instanceof Error) {
          seen.failed++;
          expect(result).toBeInstanceOf(I2CException);
          expect(
            armed.some(({ fired }) => fired),
            result.message,
          ).toBe(true);
        } else if (!excused) {
          seen.succeeded++;
          if (reading) expect(result).toEqual(CONTENT.slice(register, register + read));
          else expect(target.writes.at(-1)).toEqual(write);
        }
        (device ?? wire).clearFaults();
        if (device?.connected === false) break;
        // A fault can make zeros of a read's bytes, and so turn it into a write.
        await pause(1);
        await bus.transfer({ address: 0x20 });
        source.memory.set(CONTENT);
        await expectWorking(bus);
      }
      const firsts = target.writes.map(([first]) => first).filter((first) => first >= 0x80 && first < 0x90);
      expect(firsts).toEqual([...new Set(firsts)]);
      await bus.close();
    };
    await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 3, maxLength: 6 }), run), { numRuns: RUNS });
    expect(seen.succeeded).toBeGreaterThan(5);
    expect(seen.failed).toBeGreaterThan(5);
  });
});
