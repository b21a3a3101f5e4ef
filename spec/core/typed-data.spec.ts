import {
  BufferedInputStream,
  BufferedOutputStream,
  ByteArrayBuilder,
  ByteArrayOutputStream,
  CharacterCodingException,
  DataInputStream,
  DataOutputStream,
  EOFException,
  FastByteArrayOutputStream,
  IOException,
  LimitExceededException,
  OutputStream,
} from 'bytewell';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fromHex, hex, join, recorder, split, streamOf, utf8 } from '../support/bytes.js';
import { Ledger, Trickle } from '../support/subclasses.js';

const { MAX_SAFE_INTEGER: MAX } = Number;
const encode = (write) => {
  const sink = new ByteArrayOutputStream();
  write(new DataOutputStream(sink));
  return sink.toByteArray();
};
const outcomeOf = async (call) => call();

function inSegments(bytes) {
  const sink = new FastByteArrayOutputStream(3);
  for (const byte of bytes) sink.write(byte);
  return sink.getInputStream();
}

const READERS = [
  ['DataInputStream over bytes', (bytes) => new DataInputStream(bytes)],
  ['DataInputStream over segments', (bytes) => new DataInputStream(inSegments(bytes))],
  ["DataInputStream over a user's source", (bytes) => new DataInputStream(new Trickle(bytes))],
  ['BufferedInputStream', (bytes) => new BufferedInputStream(streamOf(split(bytes, [1, 2, 0, 70])))],
];

/** Texts around each length at which another encoder or decoder takes over. */
const texts = fc
  .tuple(
    fc.constantFrom(0, 1, 5, 15, 16, 17, 31, 32, 33, 42, 63, 64, 65, 127, 128, 129, 1400, 4096, 4097),
    fc.constantFrom('', '\0', 'é', '€', '\ufeff', '\ufffd', '😀'),
    fc.nat(),
  )
  .map(([length, other, at]) => {
    const letters = Array.from({ length }, (_, i) => String.fromCharCode(0x21 + ((at + i) % 90)));
    return letters.toSpliced(at % (length + 1), 0, other).join('');
  });
const signed = fc.oneof(fc.integer({ min: -200, max: 200 }), fc.maxSafeInteger());
const values = fc.oneof(
  ...Object.entries({
    Byte: fc.integer({ min: -128, max: 127 }),
    ShortLE: fc.integer({ min: -32768, max: 32767 }),
    Int: fc.integer(),
    LongLE: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    Float: fc.float(),
    DoubleLE: fc.double(),
    Varint: signed.map(Math.abs),
    SignedVarint: signed,
    VarString: texts,
    UTF: texts,
  }).map(([type, value]) => fc.tuple(fc.constant(type), value)),
);

describe.each(READERS)('%s', (_, open) => {
  it('reads back what was written, and counts it', async () => {
    const property = fc.asyncProperty(fc.array(values), async (list) => {
      const sizes = [];
      const input = open(
        encode((output) => list.forEach(([type, value]) => (output[`write${type}`](value), sizes.push(output.size())))),
      );
      for (const [i, [type, value]] of list.entries()) {
        expect([await input[`read${type}`](), input.position]).toEqual([value, sizes[i]]);
      }
    });
    await fc.assert(property, { numRuns: 60 });
  });

  it.each([
    ['readSignedVarint', '01', -1],
    ['readSignedVarint', '8001', 64],
    ['readSignedVarint', 'feffffffffffff1f', MAX],
    ['readSignedVarint', 'fdffffffffffff1f', -MAX],
    ['readUnsignedLong', 'fffffffffffffffe', 2n ** 64n - 2n],
    ['readUnsignedLongLE', 'feffffffffffffff', 2n ** 64n - 2n],
    ['readVarString', '05efbbbfc3a9', '\ufeffé'],
  ])('gives %s of %s', async (method, bytes, value) => {
    expect(await open(fromHex(bytes))[method]()).toBe(value);
  });

  it.each([
    ['readSignedVarint', 'ffffffffffffff1f', IOException],
    ['readSignedVarint', '8080808080808020', IOException],
    ['readVarString', 'ffffffffffffff0f61', EOFException],
    ['readVarString', '02c328', CharacterCodingException],
    ['readVarString', '03eda080', CharacterCodingException],
    ['readVarString', '03e08080', CharacterCodingException],
    ['readVarString', '01c3a9', CharacterCodingException],
    ['readVarString', `28${'61'.repeat(39)}ff`, CharacterCodingException],
  ])('refuses %s of %s', async (method, bytes, error) => {
    await expect(outcomeOf(() => open(fromHex(bytes))[method]())).rejects.toThrow(error);
  });

  it('takes a BOM for one only where writeString puts one', async () => {
    const input = open(encode((output) => ['a', '\ufeffb'].forEach((text) => output.writeString(text, 'UTF-16'))));
    expect([await input.readString(4, 'UTF-16'), await input.readString(4, 'UTF-16')]).toEqual(['a', '\ufeffb']);
  });

  it('reads a string in a charset, and says how to name one', async () => {
    const bytes = fromHex('436166e9');
    expect(await open(bytes).readString(4, 'windows-1252')).toBe('Café');
    await expect(outcomeOf(() => open(bytes).readString(4))).rejects.toThrow('second argument of readString');
    await expect(outcomeOf(() => open(bytes).readString(5, 'latin1'))).rejects.toThrow(EOFException);
    await expect(outcomeOf(() => open(bytes).readString(-1))).rejects.toThrow(RangeError);
  });

  it('reads up to whichever delimiter ends first, as a plain search does', async () => {
    const word = (minLength, maxLength) => fc.string({ unit: fc.constantFrom('a', 'b'), minLength, maxLength });
    const delimiters = fc.array(word(1, 5), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(word(20, 200), delimiters, fc.nat(12), async (text, list, maxLength) => {
      const input = open(utf8(text));
      for (let rest = text; ;) {
        const end = Math.min(
          ...list.map((each) => (rest.includes(each) ? rest.indexOf(each) + each.length : Infinity)),
        );
        const read = outcomeOf(() => input.readUntil(list, { maxLength }));
        if (end > maxLength) {
          await expect(read).rejects.toThrow(rest.length < maxLength ? EOFException : LimitExceededException);
          return;
        }
        expect(await read).toEqual(utf8(rest.slice(0, end)));
        rest = rest.slice(end);
        expect(input.position).toBe(text.length - rest.length);
      }
    });
    await fc.assert(property);
  });

  it('takes a byte, bytes or text as a delimiter, and an array that has changed for a new one', async () => {
    const input = open(utf8('a\0b\r\ncéd;e,'));
    const reused = utf8(';');
    const parts = [await input.readUntil(0), await input.readUntil([13, 10]), await input.readUntil('é')];
    parts.push(await input.readUntil(reused), await input.readUntil(reused.fill(0x2c)));
    expect(parts).toEqual(['a\0', 'b\r\n', 'cé', 'd;', 'e,'].map(utf8));
  });

  it.each([[''], [[]], [256], ['\ud800'], [['a', '']], [['a', 1]], [null]])('refuses the delimiter %j', async (bad) => {
    const input = open(utf8('abc'));
    await expect(outcomeOf(() => input.readUntil(bad))).rejects.toThrow(/delimiter/);
    expect(input.position).toBe(0);
  });
});

it.each([READERS[0], READERS[1], READERS[3]])('%s counts every kind of read, and back at a reset', async (_, open) => {
  const input = open(utf8('line\r\n0123456789'));
  await input.readLine();
  await input.read();
  input.mark(9);
  await input.skip(2);
  await input.readNBytes(2);
  await input.readFully(new Uint8Array(2));
  expect(input.position).toBe(13);
  input.reset();
  expect(input.position).toBe(7);
  await input.transferTo(recorder());
  await input.close();
  expect(input.position).toBe(16);
});

it('writes the same bytes in place, through a subclass and to a connection', async () => {
  const property = fc.asyncProperty(fc.array(values), fc.integer({ min: 1, max: 40 }), async (list, initialSize) => {
    const [sink, ledger, wire] = [new FastByteArrayOutputStream(initialSize), new Ledger(), recorder()];
    const live = new BufferedOutputStream(wire);
    for (const output of [new DataOutputStream(sink), new DataOutputStream(ledger), live]) {
      for (const [type, value] of list) output[`write${type}`](value);
    }
    await live.flush();
    expect([sink.toByteArray(), join(wire.chunks)].map(hex)).toEqual(Array(2).fill(hex(ledger.toByteArray())));
  });
  await fc.assert(property, { numRuns: 60 });
});

it('writes strings as TextEncoder does', () => {
  const property = fc.property(texts, (text) => {
    const count = encode((output) => output.writeVarint(utf8(text).length));
    expect(hex(encode((output) => output.writeVarString(text)))).toBe(hex(join([count, utf8(text)])));
  });
  // The count of these takes a byte more than their length would.
  fc.assert(property, { examples: [['é'.repeat(64)], ['€'.repeat(5462)]] });
});

it.each([
  ['writeVarString', 'abc\ud800', CharacterCodingException],
  ['writeString', `${'é'.repeat(70)}\udc00`, CharacterCodingException],
  ['writeVarString', 'x'.repeat(300), LimitExceededException],
  ['writeUTF', 'x'.repeat(300), LimitExceededException],
  ['writeChars', 'x'.repeat(150), LimitExceededException],
  ['writeVarString', 7, TypeError],
  ['writeSignedVarint', MAX + 1, RangeError],
  ['writeVarint', -1, RangeError],
  ['writeVarint', 5n, 'not 5n'],
  ['writeLong', 2n ** 64n, RangeError],
  ['writeDouble', '1', TypeError],
])('leaves nothing behind when %s is refused: case %#', (method, value, error) => {
  const sink = new FastByteArrayOutputStream({ maxSize: 300, initialSize: 300 });
  const output = new DataOutputStream(sink);
  output.writeByte(1);
  const lent = sink.toByteArrayUnsafe();
  output.writeByte(2);
  expect(() => output[method](value)).toThrow(error);
  expect([hex(sink.toByteArray()), output.size()]).toEqual(['0102', 2]);
  expect(new Uint8Array(lent.buffer).subarray(2).some(Boolean)).toBe(false);
});

it('fills a sink to its limit with a text whose worst case would pass it', () => {
  const sink = new FastByteArrayOutputStream({ maxSize: 6 });
  new DataOutputStream(sink).writeVarString('abcde');
  expect(hex(sink.toByteArray())).toBe('056162636465');
});

it('leaves what was filled in by hand as it is when a text is refused', () => {
  const builder = new ByteArrayBuilder();
  builder.write(1);
  builder.getCurrentSegment().set([2, 3], 1);
  expect(() => builder.writeString('ab\ud800')).toThrow(CharacterCodingException);
  expect(hex(builder.completeAndCoalesce(3))).toBe('010203');
});

it('gives a sink bytes that a typed write of its own does not change', () => {
  const [sink, log] = [new ByteArrayOutputStream(), new DataOutputStream(new Ledger())];
  class Logged extends OutputStream {
    writeFrom(bytes) {
      log.writeInt(bytes.length);
      sink.write(bytes);
    }
  }
  new DataOutputStream(new Logged()).writeInt(0x01020304);
  expect(hex(sink.toByteArray())).toBe('01020304');
});
