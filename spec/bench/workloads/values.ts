// Each typed write and read by itself, against the quickest way that a peer has.
import { Reader as JoyReader } from '@jsonjoy.com/buffers/lib/Reader.js';
import { Writer as JoyWriter } from '@jsonjoy.com/buffers/lib/Writer.js';
import { ByteArrayOutputStream, DataInputStream, DataOutputStream, FastByteArrayOutputStream } from 'bytewell';
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import { pattern, split, utf8 } from '../../support/bytes.js';
import { joyReadVarint, joyVarint, word } from '../support/records.js';

/** The values are few and are used many times over, so that the cache misses of fetching them are not what is timed. */
const VALUES = 1000;
const BYTES_PER_JOB = 4 << 20;

const joyFixed = (size, setter) => (writer, value) => {
  writer.ensureCapacity(size);
  setter(writer.view, writer.x, value);
  writer.x += size;
};

function joyUtf(writer, text) {
  writer.ensureCapacity(2 + 4 * text.length);
  const at = (writer.x += 2);
  writer.view.setUint16(at - 2, writer.utf8(text));
}

const texts = (length, other) => (byte, i) => word(length + (byte & 7), i, other);
const japanese = (length) => (byte, i) =>
  word(length + (byte & 7), i).replace(/./g, (c) => String.fromCharCode(0x3000 + c.charCodeAt(0)));

const UTF = {
  ours: [(output, text) => output.writeUTF(text), (input) => input.readUTF()],
  joy: [joyUtf, (reader) => reader.utf8(reader.u16())],
};
const VAR_STRING = {
  ours: [(output, text) => output.writeVarString(text), (input) => input.readVarString()],
  lib0: [encoding.writeVarString, decoding.readVarString],
};

const KINDS = {
  ints: {
    value: (byte, i) => byte * i,
    ours: [(output, value) => output.writeInt(value), (input) => input.readInt()],
    joy: [(writer, value) => writer.i32(value), (reader) => reader.i32()],
  },
  'little-endian shorts': {
    value: (byte) => byte * 99,
    ours: [(output, value) => output.writeShortLE(value), (input) => input.readUnsignedShortLE()],
    joy: [
      joyFixed(2, (view, at, value) => view.setInt16(at, value, true)),
      (reader) => reader.u8() | (reader.u8() << 8),
    ],
    lib0: [encoding.writeUint16, decoding.readUint16],
  },
  longs: {
    value: (byte, i) => BigInt(byte * i) << 40n,
    ours: [(output, value) => output.writeLong(value), (input) => input.readLong()],
    joy: [(writer, value) => writer.u64(value), (reader) => reader.i64()],
  },
  floats: {
    value: (byte, i) => byte + i / 8,
    ours: [(output, value) => output.writeFloat(value), (input) => input.readFloat()],
    joy: [joyFixed(4, (view, at, value) => view.setFloat32(at, value)), (reader) => reader.f32()],
  },
  doubles: {
    value: (byte, i) => byte + i / 7,
    ours: [(output, value) => output.writeDouble(value), (input) => input.readDouble()],
    joy: [(writer, value) => writer.f64(value), (reader) => reader.f64()],
  },
  varints: {
    value: (byte, i) => (byte * i) >> (i % 12),
    ours: [(output, value) => output.writeVarint(value), (input) => input.readVarint()],
    joy: [joyVarint, joyReadVarint],
    lib0: [encoding.writeVarUint, decoding.readVarUint],
  },
  'arrays of 20 bytes': {
    value: (byte, i) => pattern(20, i),
    ours: [(output, bytes) => output.write(bytes), (input) => input.readNBytes(20)],
    joy: [(writer, bytes) => writer.buf(bytes, 20), (reader) => reader.buf(20).slice()],
  },
  'short ASCII by writeUTF': { value: texts(8), ...UTF },
  'short Japanese by writeUTF': { value: japanese(4), ...UTF },
  '50 ASCII characters by writeUTF': { value: texts(46), ...UTF },
  'long ASCII by writeUTF': { value: texts(1000), ...UTF },
  'long accented text by writeUTF': { value: texts(1000, 'é'), ...UTF },
  '50 accented characters by writeVarString': { value: texts(46, 'é'), ...VAR_STRING },
  'long Japanese by writeVarString': { value: japanese(1000), ...VAR_STRING },
};

function writing({ value, ours, joy, lib0 }) {
  const values = Array.from(pattern(VALUES), value);
  const job = (rounds, write, open, finish) => () => {
    const output = open();
    for (let round = 0; round < rounds; round++) for (let i = 0; i < VALUES; i++) write(output, values[i]);
    return finish(output);
  };
  const sink = new FastByteArrayOutputStream();
  const own = [ours[0], () => (sink.reset(), new DataOutputStream(sink)), () => sink.toByteArray()];
  const rounds = Math.ceil(BYTES_PER_JOB / job(1, ...own)().length);
  // Each contender gets its own copy of the loop, as it would in a program.
  const compiled = (...args) => new Function('VALUES', 'values', `return ${job}`)(VALUES, values)(rounds, ...args);
  return {
    count: rounds * VALUES,
    ours: { DataOutputStream: compiled(...own) },
    peers: {
      ...(joy && {
        '@jsonjoy.com/buffers': compiled(
          joy[0],
          () => new JoyWriter(),
          (writer) => writer.flush(),
        ),
      }),
      ...(lib0 && { lib0: compiled(lib0[0], encoding.createEncoder, encoding.toUint8Array) }),
    },
  };
}

function reading(kind) {
  const { count, ours } = writing(kind);
  const bytes = ours.DataOutputStream();
  const job = (bytes, count, read, open) => () => {
    const input = open(bytes);
    const kept = [];
    for (let i = 0; i < count; i++) kept[i & 15] = read(input);
    return kept;
  };
  const compiled = (...args) => new Function(`return ${job}`)()(bytes, count, ...args);
  return {
    ours: { DataInputStream: compiled(kind.ours[1], (bytes) => new DataInputStream(bytes)) },
    peers: {
      ...(kind.joy && { '@jsonjoy.com/buffers': compiled(kind.joy[1], (bytes) => new JoyReader(bytes)) }),
      ...(kind.lib0 && { lib0: compiled(kind.lib0[1], decoding.createDecoder) }),
    },
  };
}

function decodingSinks() {
  const contents = Array.from(pattern(VALUES), (byte, i) => utf8(word(5 + byte, i, i % 8 ? '' : 'é')));
  const sinks = contents.map((bytes) => {
    const sink = new ByteArrayOutputStream();
    sink.write(bytes);
    return sink;
  });
  const decoder = new TextDecoder();
  const repeated = (decodeAll) => () => Array.from({ length: 50 }, decodeAll).pop();
  return {
    ours: { toString: repeated(() => sinks.map((sink) => sink.toString())) },
    peers: { TextDecoder: repeated(() => contents.map((bytes) => decoder.decode(bytes.subarray(0)))) },
  };
}

function throughWritable() {
  const chunks = split(pattern(2 << 20), 100);
  const send = async (writable) => {
    const writer = writable.getWriter();
    for (const chunk of chunks) await writer.write(chunk);
    await writer.close();
  };
  return {
    ours: {
      async '.writable'() {
        const sink = new FastByteArrayOutputStream();
        await send(sink.writable);
        return sink.toByteArray();
      },
    },
    peers: {
      async '@jsonjoy.com/buffers'() {
        const writer = new JoyWriter();
        await send(new WritableStream({ write: (chunk) => writer.buf(chunk, chunk.length) }));
        return writer.flush();
      },
    },
  };
}

export const workloads = [
  ...Object.entries(KINDS).flatMap(([name, kind]) => [
    { name: `4 MiB of ${name}, written`, setup: () => writing(kind) },
    { name: `4 MiB of ${name}, read`, setup: () => reading(kind) },
  ]),
  { name: '50,000 calls of toString on up to 260 bytes', setup: decodingSinks },
  { name: '2 MiB through .writable in chunks of 100 bytes', setup: throughWritable },
];
