import {
  BufferedInputStream,
  BufferedOutputStream,
  ByteArrayBuilder,
  ByteArrayInputStream,
  ByteArrayOutputStream,
  DataInputStream,
  DataOutputStream,
  DrainableOutputStream,
  FastByteArrayOutputStream,
  ReusableByteBuffer,
} from 'bytewell';
import { bodyInit } from 'bytewell/http';
import { describe, expect, it } from 'vitest';
import { collect, hasByteStreams, join, recorder, utf8 } from '../support/bytes.js';

// The one rule: an override of read, readInto, write or writeFrom sees every byte, on every path.

const textOf = (bytes) => String.fromCharCode(...bytes);
const upper = (byte) => (byte >= 0x61 && byte <= 0x7a ? byte - 0x20 : byte);

function shout(target, from, count) {
  for (let i = from; i < from + count; i++) target[i] = upper(target[i]);
  return count;
}

/** Each override calls `inherited`, and turns what passes into upper case. */
const OVERRIDES = {
  readInto: (inherited, target) => shout(target, 0, inherited(target)),
  read: (inherited, target, offset, length) =>
    target ? shout(target, offset ?? 0, inherited(target, offset, length)) : upper(inherited()),
  writeFrom: (inherited, bytes) => inherited(bytes.map(upper)),
  write: (inherited, data, offset, length) =>
    inherited(typeof data === 'number' ? upper(data) : Uint8Array.from(data, upper), offset, length),
};

function subclass(Base, name, form) {
  const override = function (...args) {
    return OVERRIDES[name]((...rest) => Base.prototype[name].apply(this, rest), ...args);
  };
  if (form === 'field') {
    return class extends Base {
      [name] = override;
    };
  }
  const Sub = class extends Base {};
  Sub.prototype[name] = override;
  return Sub;
}

const forms = (...names) =>
  names.flatMap((name) => [
    [name, 'method'],
    [name, 'field'],
  ]);

function afterReset(take) {
  return async (source) => {
    source.mark(9);
    const taken = take(source);
    source.reset();
    return taken();
  };
}

const READS = {
  'single bytes': (source) => Array.from({ length: 8 }, () => source.read()),
  'read(target)': (source, target = new Uint8Array(8)) => (source.read(target), target),
  readNBytes: (source) => source.readNBytes(8),
  'readNBytes(target)': (source, target = new Uint8Array(8)) => (source.readNBytes(target), target),
  readAllBytes: (source) => source.readAllBytes(),
  '.readable': (source) => collect(source.readable),
  '.readable from before a reset': afterReset(
    ({ readable }) =>
      () =>
        collect(readable),
  ),
  'a transfer from before a reset': afterReset((source, destination = recorder()) => {
    const moving = source.transferTo(destination);
    return () => moving.then(() => join(destination.chunks));
  }),
  'transferTo(sink)': (source, sink = new ByteArrayOutputStream()) => (source.transferTo(sink), sink.toByteArray()),
  readFrom: (source, sink = new ByteArrayOutputStream()) => sink.readFrom(source).then(() => sink.toByteArray()),
  BufferedInputStream: (source) => new BufferedInputStream(source).readAllBytes(),
  bodyInit: async (source) => {
    const { body } = await bodyInit(source);
    return new Uint8Array(await new Response(body).arrayBuffer());
  },
  readString: (source) => utf8(typed(source).readString(8)),
  readLine: (source) => utf8(typed(source).readLine()),
  readUntil: (source) => typed(source).readUntil('H'),
  readLong: (source) => new Uint8Array(BigInt64Array.of(typed(source).readLongLE()).buffer),
  readByte: (source, input = typed(source)) => Array.from({ length: 8 }, () => input.readByte()),
  ...(hasByteStreams() && {
    'a BYOB read': async (source) => (await source.readable.getReader({ mode: 'byob' }).read(new Uint8Array(8))).value,
  }),
};

const typed = (source) => (source instanceof DataInputStream ? source : new DataInputStream(source));

describe.each(forms('read', 'readInto'))('an override of %s, as a %s,', (name, form) => {
  const bytes = utf8('abcdefgh');
  const Source = subclass(ByteArrayInputStream, name, form);

  it.each([
    ['a ByteArrayInputStream', () => new Source(bytes)],
    ['a DataInputStream', () => new (subclass(DataInputStream, name, form))(bytes)],
    ['the source of a DataInputStream', () => new DataInputStream(new Source(bytes))],
    ['the original of a tee', () => new Source(bytes).tee()],
  ])('in %s sees every read', async (_, open) => {
    for (const [path, read] of Object.entries(READS)) expect(textOf(await read(open())), path).toBe('ABCDEFGH');
  });

  it('sees toBlob, which leaves the position', async () => {
    const source = new Source(bytes);
    expect([await source.toBlob().text(), source.position]).toEqual(['ABCDEFGH', 0]);
  });

  it.each([ByteArrayInputStream, DataInputStream])('sees the bytes that $name skips', (Base) => {
    let seen = 0;
    const source = new Base(bytes);
    source[name] = (...args) => (seen += Base.prototype[name].apply(source, args));
    expect([source.skip(3), seen, source.available()]).toEqual([3, 3, 5]);
  });
});

function filled() {
  const sink = new ByteArrayOutputStream();
  sink.writeString('abcd');
  return sink;
}

const typedOut = (sink) => (sink.writeInt ? sink : new DataOutputStream(sink));

const WRITES = {
  'single bytes': (sink) => utf8('abcd').forEach((byte) => sink.write(byte)),
  bytes: (sink) => sink.write(utf8('abcd')),
  'a range': (sink) => sink.write(utf8('-abcd-'), 1, 4),
  writeString: (sink) => sink.writeString('abcd'),
  'writeString in a charset': (sink) => sink.writeString('abcd', 'ISO-8859-1'),
  writeInt: (sink) => typedOut(sink).writeInt(0x61626364),
  writeShortLE: (sink, output = typedOut(sink)) => [0x6261, 0x6463].forEach((value) => output.writeShortLE(value)),
  writeVarint: (sink, output = typedOut(sink)) => utf8('abcd').forEach((byte) => output.writeVarint(byte)),
  writeBytes: (sink) => typedOut(sink).writeBytes('abcd'),
  appendFourBytes: (sink) => (sink.appendFourBytes ?? sink.write).call(sink, sink.append ? 0x61626364 : utf8('abcd')),
  writeTo: (sink) => filled().writeTo(sink),
  transferTo: (sink) => filled().getInputStream().transferTo(sink),
  'a live transferTo': (sink) => new BufferedInputStream(utf8('abcd')).transferTo(sink),
  '.writable': (sink) => filled().writeTo(sink.writable),
};

describe.each(forms('write', 'writeFrom'))('an override of %s, as a %s,', (name, form) => {
  const make = (Base, ...args) => new (subclass(Base, name, form))(...args);
  const inMemory = (sink, holder = sink) => [sink, () => holder.toByteArray()];
  const inFront = (Filter, out = new ByteArrayOutputStream()) => inMemory(make(Filter, out), out);
  const behind = (Filter, out = make(ByteArrayOutputStream)) => inMemory(new Filter(out), out);
  const live = (destination = recorder()) => {
    const output = make(BufferedOutputStream, destination);
    return [output, () => output.flush().then(() => join(destination.chunks))];
  };

  it.each([
    ...[ByteArrayOutputStream, FastByteArrayOutputStream, ReusableByteBuffer, ByteArrayBuilder].map((Sink) => [
      Sink.name,
      () => inMemory(make(Sink)),
    ]),
    ...[DataOutputStream, DrainableOutputStream].flatMap((Filter) => [
      [Filter.name, () => inFront(Filter)],
      [`the sink behind a ${Filter.name}`, () => behind(Filter)],
    ]),
    ...(name === 'write' ? [['BufferedOutputStream', live]] : []),
  ])('in %s sees every write', async (_, open) => {
    for (const [path, write] of Object.entries(WRITES)) {
      const [sink, content] = open();
      // The first write is the one that would open a way round the override.
      await write(sink);
      await write(sink);
      expect(textOf(await content()), path).toBe('ABCDABCD');
    }
  });
});

it.each([DataInputStream, BufferedInputStream])('leaves a subclass of $name its own position', async (Base) => {
  class Own extends Base {
    constructor(source) {
      super(source);
      this.position = 'mine';
    }
  }
  const input = new Own([0, 1]);
  expect([await input.readShort(), input.position]).toEqual([1, 'mine']);
});
