import { Reader as JoyReader } from '@jsonjoy.com/buffers/lib/Reader.js';
import { Writer as JoyWriter } from '@jsonjoy.com/buffers/lib/Writer.js';
import { DataInputStream, DataOutputStream, FastByteArrayOutputStream, ReusableByteBuffer } from 'bytewell';
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import protobuf from 'protobufjs/minimal.js';
import { pattern } from '../../support/bytes.js';
import {
  joyReadVarint,
  joyShortString,
  joyVarint,
  makeRecords,
  swapByteOrder,
  word,
  writeRecord,
} from '../support/records.js';

const COUNT = 200_000;

/** Each contender's way to encode the records from `from` to `to` into an array that later calls leave alone. */
function encoders(records, newSink, joyWriter) {
  return {
    ours(from, to) {
      const [sink, output] = newSink();
      for (let i = from; i < to; i++) writeRecord(output, records[i]);
      return sink.toByteArray();
    },
    protobufjs(from, to) {
      const writer = protobuf.Writer.create();
      for (let i = from; i < to; i++) {
        const record = records[i];
        writer.uint32(record.id).string(record.name).double(record.price).sfixed32(record.stock);
      }
      return writer.finish();
    },
    joy(from, to) {
      const writer = joyWriter();
      for (let i = from; i < to; i++) {
        const record = records[i];
        joyVarint(writer, record.id);
        joyShortString(writer, record.name);
        writer.f64(record.price);
        writer.i32(record.stock);
      }
      return writer.flush();
    },
    lib0(from, to) {
      const encoder = encoding.createEncoder();
      for (let i = from; i < to; i++) {
        const record = records[i];
        encoding.writeVarUint(encoder, record.id);
        encoding.writeVarString(encoder, record.name);
        encoding.writeFloat64(encoder, record.price);
        encoding.writeUint32BigEndian(encoder, record.stock);
      }
      return encoding.toUint8Array(encoder);
    },
  };
}

function contenders(ourName, { ours, protobufjs, joy, lib0 }, job) {
  return {
    ours: { [ourName]: job(ours) },
    peers: { protobufjs: job(protobufjs), '@jsonjoy.com/buffers': job(joy), lib0: job(lib0) },
  };
}

function allAtOnce() {
  let sink;
  const newSink = () => (sink?.release(), [(sink = new FastByteArrayOutputStream()), new DataOutputStream(sink)]);
  const each = encoders(makeRecords(COUNT), newSink, () => new JoyWriter());
  const job = (encode) => () => encode(0, COUNT);
  return { ...contenders('DataOutputStream', each, job), restate: { protobufjs: swapByteOrder } };
}

/** With `ownBuffers`, a peer's message that is a view of shared memory is copied, as it must be to be transferred. */
function fiveToAMessage(ownBuffers) {
  const sink = new ReusableByteBuffer();
  const reused = [sink, new DataOutputStream(sink)];
  const writer = new JoyWriter();
  const each = encoders(
    makeRecords(COUNT),
    () => (sink.reset(), reused),
    () => writer,
  );
  const job = (encode) => () => {
    const kept = [];
    const copies = ownBuffers && (encode === each.joy || encode === each.protobufjs);
    for (let i = 0; i < COUNT; i += 5) kept[i & 15] = copies ? new Uint8Array(encode(i, i + 5)) : encode(i, i + 5);
    return kept;
  };
  return { ...contenders('DataOutputStream', each, job), restate: { protobufjs: (kept) => kept.map(swapByteOrder) } };
}

const weigh = (id, name, price, stock) => id + name.length + name.charCodeAt(4) + price + stock;

function readingBack(perFrame) {
  const { ours } = encoders(makeRecords(COUNT), (sink = new ReusableByteBuffer()) => [
    sink,
    new DataOutputStream(sink),
  ]);
  const frames = Array.from({ length: COUNT / perFrame }, (_, i) => ours(i * perFrame, (i + 1) * perFrame));
  const swapped = frames.map(swapByteOrder).map((frame) => globalThis.Buffer?.from(frame) ?? frame);
  const decoders = {
    ours(frame) {
      const input = new DataInputStream(frame);
      let sum = 0;
      for (let i = 0; i < perFrame; i++) {
        sum += weigh(input.readVarint(), input.readVarString(), input.readDouble(), input.readInt());
      }
      return sum;
    },
    protobufjs(frame) {
      const reader = protobuf.Reader.create(frame);
      let sum = 0;
      for (let i = 0; i < perFrame; i++)
        sum += weigh(reader.uint32(), reader.string(), reader.double(), reader.sfixed32());
      return sum;
    },
    joy(frame) {
      const reader = new JoyReader(frame);
      let sum = 0;
      for (let i = 0; i < perFrame; i++) {
        sum += weigh(joyReadVarint(reader), reader.utf8(joyReadVarint(reader)), reader.f64(), reader.i32());
      }
      return sum;
    },
    lib0(frame) {
      const { readVarUint, readVarString, readFloat64, readUint32BigEndian } = decoding;
      const from = decoding.createDecoder(frame);
      let sum = 0;
      for (let i = 0; i < perFrame; i++) {
        sum += weigh(readVarUint(from), readVarString(from), readFloat64(from), readUint32BigEndian(from));
      }
      return sum;
    },
  };
  const job = (decode) => () =>
    (decode === decoders.protobufjs ? swapped : frames).reduce((sum, frame) => sum + decode(frame), 0);
  return contenders('DataInputStream', decoders, job);
}

function csvCells() {
  const cells = Array.from(pattern(800_000), (byte, i) => {
    const text = i % 2 ? String(byte * 37) : word(3 + (byte % 10), i, i % 16 ? '' : 'é');
    return [text, i % 8 === 7 ? '\n' : ','].join('');
  });
  return {
    ours: {
      writeString() {
        const sink = new FastByteArrayOutputStream();
        for (let i = 0; i < cells.length; i++) sink.writeString(cells[i]);
        const bytes = sink.toByteArray();
        sink.release();
        return bytes;
      },
    },
    peers: {
      '@jsonjoy.com/buffers'() {
        const writer = new JoyWriter();
        for (let i = 0; i < cells.length; i++) {
          writer.ensureCapacity(4 * cells[i].length);
          writer.utf8(cells[i]);
        }
        return writer.flush();
      },
      '+= then TextEncoder'() {
        let text = '';
        for (let i = 0; i < cells.length; i++) text += cells[i];
        return new TextEncoder().encode(text);
      },
    },
  };
}

export const workloads = [
  { name: '200,000 records written', floor: 1.2, setup: allAtOnce },
  { name: '200,000 records, five to a message in a buffer of its own', floor: 1.1, setup: () => fiveToAMessage(true) },
  { name: '200,000 records, five to a message, where peers give views', setup: () => fiveToAMessage(false) },
  { name: '200,000 records read', floor: 1, setup: () => readingBack(COUNT) },
  { name: '200,000 records read, with a new reader for each', setup: () => readingBack(1) },
  { name: '800,000 cells of a CSV file', floor: 1, setup: csvCells },
];
