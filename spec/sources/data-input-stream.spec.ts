import { ByteArrayInputStream, DataInputStream, EOFException, IOException } from 'bytewell';
import { describe, expect, it } from 'vitest';
import { collect, fromHex, pattern, utf8 } from '../support/bytes.js';
import { Trickle } from '../support/subclasses.js';

describe.each([
  ['bytes', (bytes) => new DataInputStream(bytes)],
  ["a user's source", (bytes) => new DataInputStream(new Trickle(bytes))],
])('over %s', (_, open) => {
  it.each([
    ['readUnsignedInt', 'fffffffe', 0xfffffffe],
    ['readUnsignedIntLE', 'feffffff', 0xfffffffe],
    ['readUnsignedShortLE', 'feff', 0xfffe],
    ['readShortLE', 'feff', -2],
    ['readVarint', 'ac02', 300],
    ['readVarint', '81808080808080808000', 1],
  ])('%s of %s is %i', (method, bytes, expected) => {
    expect(open(fromHex(bytes))[method]()).toBe(expected);
  });

  it('refuses a varint that is cut off, too large or endless', () => {
    expect(() => open(fromHex('80')).readVarint()).toThrow(EOFException);
    expect(() => open(fromHex('8080808080808010')).readVarint()).toThrow(/2\^53/);
    expect(() => open(new Uint8Array(99).fill(0x80)).readVarint()).toThrow(IOException);
  });

  it('loses no byte behind a line that ends in CR', () => {
    const input = open(utf8(`a\r\nb\r\rAB${'x'.repeat(200)}\rC`));
    expect([input.readLine(), input.readLine(), input.readLine(), input.readShort()]).toEqual(['a', 'b', '', 0x4142]);
    expect([input.readLine(), input.skip(1), input.readLine()]).toEqual(['x'.repeat(200), 1, null]);
  });
});

it('shares the position of its source', () => {
  const source = new ByteArrayInputStream(fromHex('01 0002 03 0004'));
  const input = new DataInputStream(source);
  expect([source.read(), input.readShort(), source.read(), input.readShort()]).toEqual([1, 2, 3, 4]);
  source.reset();
  expect(input.readUnsignedByte()).toBe(1);
});

it("goes through a subclass's readInto", () => {
  class Inverted extends ByteArrayInputStream {
    readInto(target) {
      const count = super.readInto(target);
      for (let i = 0; i < count; i++) target[i] ^= 0xff;
      return count;
    }
  }
  const input = new DataInputStream(new Inverted(fromHex('fffe fd fc')));
  expect([input.readShort(), input.read(), ...input.readAllBytes()]).toEqual([1, 2, 3]);
});

it('forks its stream on a reset', async () => {
  const input = new DataInputStream(pattern(9));
  input.readInt();
  const before = input.readable;
  input.reset();
  expect(await collect(input.readable)).toEqual(pattern(9));
  expect(await collect(before)).toEqual(pattern(9).slice(4));
});

it('closes its source, and refuses a live one', () => {
  const source = new Trickle(pattern(1));
  new DataInputStream(source).close();
  expect(source.closed).toBe(true);
  expect(() => new DataInputStream(new ReadableStream())).toThrow(/BufferedInputStream/);
});
