import {
  ByteArrayOutputStream,
  DataInputStream,
  DataOutputStream,
  FastByteArrayOutputStream,
  LimitExceededException,
  UTFDataFormatException,
} from 'bytewell';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { hex, join } from '../support/bytes.js';
import { Ledger, Trickle } from '../support/subclasses.js';

function written(method, value) {
  const sink = new ByteArrayOutputStream();
  new DataOutputStream(sink)[method](value);
  return hex(sink.toByteArray());
}

const unit = fc.nat(0xffff).map((code) => String.fromCharCode(code));
const SIZED = {
  Short: fc.integer({ min: -0x8000, max: 0x7fff }),
  Char: unit,
  Int: fc.integer(),
  Long: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  Float: fc.float(),
  Double: fc.double(),
};
const VALUES = {
  ...SIZED,
  ...Object.fromEntries(Object.entries(SIZED).map(([name, values]) => [`${name}LE`, values])),
  Boolean: fc.boolean(),
  Byte: fc.integer({ min: -128, max: 127 }),
  Varint: fc.maxSafeNat(),
  UTF: fc.string({ unit }),
};
const fields = fc.array(
  fc.oneof(...Object.entries(VALUES).map(([name, values]) => fc.tuple(fc.constant(name), values))),
  { size: 'medium' },
);

it('writes what DataInputStream reads back, wherever segments and reads are cut', () => {
  fc.assert(
    fc.property(fields, fc.integer({ min: 1, max: 9 }), (fields, firstBlock) => {
      const segmented = new FastByteArrayOutputStream(firstBlock);
      // This sink keeps the very arrays, so it would show a reused one.
      const kept = [];
      for (const sink of [segmented, Object.assign(new Ledger(), { writeFrom: (bytes) => kept.push(bytes) })]) {
        const output = new DataOutputStream(sink);
        for (const [name, value] of fields) output[`write${name}`](value);
        expect(output.size()).toBe(segmented.size());
      }
      for (const source of [segmented.getInputStream(), join(kept), new Trickle(join(kept))]) {
        const input = new DataInputStream(source);
        expect(fields.map(([name]) => [name, input[`read${name}`]()])).toEqual(fields);
        expect(input.read()).toBe(-1);
      }
    }),
  );
});

const noisyNaN = new Float64Array(new BigUint64Array([0xfff8_0000_dead_beefn]).buffer)[0];

it.each([
  ['writeShortLE', 0x10102, '0201'],
  ['writeCharLE', '€', 'ac20'],
  ['writeInt', 0xfffffffe, 'fffffffe'],
  ['writeIntLE', 0x80000102, '02010080'],
  ['writeLong', 2n ** 64n - 2n, 'fffffffffffffffe'],
  ['writeLongLE', -258, 'fefeffffffffffff'],
  ['writeFloatLE', 1.5, '0000c03f'],
  ['writeDoubleLE', -2, '00000000000000c0'],
  ['writeFloat', noisyNaN, '7fc00000'],
  ['writeDouble', noisyNaN, '7ff8000000000000'],
  ['writeDoubleLE', noisyNaN, '000000000000f87f'],
  ['writeVarint', 0, '00'],
  ['writeVarint', 300, 'ac02'],
  ['writeVarint', 2 ** 53 - 1, 'ffffffffffffff0f'],
])('%s(%s) is %s', (method, value, expected) => {
  expect(written(method, value)).toBe(expected);
});

it.each([
  ['writeInt', '1', TypeError],
  ['writeInt', 1n, TypeError],
  ['writeInt', 1.5, RangeError],
  ['writeInt', 2 ** 32, RangeError],
  ['writeShortLE', NaN, RangeError],
  ['writeLong', 2 ** 53, RangeError],
  ['writeLong', 2n ** 64n, RangeError],
  ['writeLong', '1', TypeError],
  ['writeDouble', '1', TypeError],
  ['writeFloat', undefined, TypeError],
  ['writeBoolean', 1, TypeError],
  ['writeChar', 'ab', RangeError],
  ['writeVarint', -1, RangeError],
  ['writeVarint', 2 ** 53, RangeError],
  ['writeUTF', null, TypeError],
  ['writeUTF', '€'.repeat(21_846), UTFDataFormatException],
  ['writeLong', 0n, LimitExceededException],
  ['writeChars', 'four', LimitExceededException],
])('%s refuses bad value %# and writes nothing', (method, value, error) => {
  const sink = new FastByteArrayOutputStream({ maxSize: 8 });
  const output = new DataOutputStream(sink);
  output.write(1);
  expect(() => output[method](value)).toThrow(error);
  expect([sink.size(), output.size()]).toEqual([1, 1]);
});

it("goes through a subclass's write, and closes its sink", () => {
  const seen = [];
  const sink = new (class extends ByteArrayOutputStream {
    write(bytes) {
      seen.push(hex(bytes));
      super.write(bytes);
    }
  })();
  const output = new DataOutputStream(sink);
  output.writeShort(1);
  output.writeShort(2);
  expect(seen).toEqual(['0001', '0002']);

  const ledger = new Ledger();
  new DataOutputStream(ledger).close();
  expect(ledger.calls).toEqual(['flush', 'close']);
});
