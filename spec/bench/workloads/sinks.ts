import { Writer } from '@jsonjoy.com/buffers/lib/Writer.js';
import {
  ByteArrayBuilder,
  ByteArrayOutputStream,
  DataOutputStream,
  DrainableOutputStream,
  FastByteArrayOutputStream,
  ReusableByteBuffer,
} from 'bytewell';
import { IOBuffer } from 'iobuffer';
import { Uint8ArrayList } from 'uint8arraylist';
import { pattern, split, streamOf } from '../../support/bytes.js';
import { importInNode, inNode } from '../measure.js';

const MiB = 1 << 20;
const SINKS = { FastByteArrayOutputStream, ByteArrayOutputStream, ReusableByteBuffer, ByteArrayBuilder };

function finish(sink) {
  const bytes = sink.toByteArray();
  sink.release();
  return bytes;
}

/** Shows the library's own call sites more classes than an inline cache holds, as a large program would. */
function useEverySinkClass() {
  const classes = Object.values(SINKS).flatMap((Sink) => [Sink, class extends Sink {}]);
  const piece = pattern(20);
  for (let round = 0; round < 2000; round++) {
    for (const Sink of classes) {
      const sink = new Sink();
      for (const out of [sink, new DataOutputStream(sink), new DataOutputStream(new DrainableOutputStream(sink))]) {
        out.write(round);
        out.write(piece);
        out.writeInt?.(round);
      }
      finish(sink);
    }
  }
}

async function singleBytes() {
  const count = 8 * MiB;
  const memory = new Uint8Array(count);
  const { SmartBuffer } = inNode ? await importInNode('smart-buffer') : {};
  return {
    ours: {
      FastByteArrayOutputStream() {
        const sink = new FastByteArrayOutputStream();
        for (let i = 0; i < count; i++) sink.write(i & 0xff);
        return finish(sink);
      },
    },
    peers: {
      '@jsonjoy.com/buffers'() {
        const writer = new Writer();
        for (let i = 0; i < count; i++) writer.u8(i & 0xff);
        return writer.flush();
      },
      iobuffer() {
        const buffer = new IOBuffer();
        for (let i = 0; i < count; i++) buffer.writeUint8(i & 0xff);
        return buffer.toArray();
      },
      ...(inNode && {
        'smart-buffer'() {
          const buffer = new SmartBuffer();
          for (let i = 0; i < count; i++) buffer.writeUInt8(i & 0xff);
          return buffer.toBuffer();
        },
      }),
    },
    bare() {
      for (let i = 0; i < count; i++) memory[i] = i & 0xff;
      return memory;
    },
  };
}

async function smallPieces() {
  const pieces = Array.from(pattern(400_000), (byte, i) => pattern(1 + (byte & 63), i));
  const memory = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  const { SmartBuffer } = inNode ? await importInNode('smart-buffer') : {};
  const { BufferList } = inNode ? await importInNode('bl') : {};
  const buffers = inNode ? pieces.map((piece) => Buffer.from(piece)) : [];
  return {
    ours: {
      FastByteArrayOutputStream() {
        const sink = new FastByteArrayOutputStream();
        for (let i = 0; i < pieces.length; i++) sink.write(pieces[i]);
        return finish(sink);
      },
    },
    peers: {
      '@jsonjoy.com/buffers'() {
        const writer = new Writer();
        for (let i = 0; i < pieces.length; i++) writer.buf(pieces[i], pieces[i].length);
        return writer.flush();
      },
      iobuffer() {
        const buffer = new IOBuffer();
        for (let i = 0; i < pieces.length; i++) buffer.writeBytes(pieces[i]);
        return buffer.toArray();
      },
      uint8arraylist() {
        const list = new Uint8ArrayList();
        for (let i = 0; i < pieces.length; i++) list.append(pieces[i]);
        return list.subarray();
      },
      ...(inNode && {
        'smart-buffer'() {
          const buffer = new SmartBuffer();
          for (let i = 0; i < buffers.length; i++) buffer.writeBuffer(buffers[i]);
          return buffer.toBuffer();
        },
        'Buffer.concat'() {
          const list = [];
          for (let i = 0; i < pieces.length; i++) list.push(pieces[i]);
          return Buffer.concat(list);
        },
        bl() {
          const list = new BufferList();
          for (let i = 0; i < buffers.length; i++) list.append(buffers[i]);
          return list.slice();
        },
      }),
    },
    bare() {
      for (let i = 0, at = 0; i < pieces.length; at += pieces[i++].length) memory.set(pieces[i], at);
      return memory;
    },
  };
}

async function messages() {
  const [count, fields] = [20_000, 64];
  const field = pattern(28);
  const { SmartBuffer } = inNode ? await importInNode('smart-buffer') : {};
  const buffer = inNode && Buffer.from(field);
  const memory = new Uint8Array(fields * 32);
  const view = new DataView(memory.buffer);
  /** Keeps the latest messages, so that every copy is really made. */
  const each = (encode) => () => {
    const kept = [];
    for (let message = 0; message < count; message++) kept[message & 15] = encode(message);
    return kept;
  };
  const through = (sink, output = new DataOutputStream(sink)) =>
    each((message) => {
      sink.reset();
      for (let i = 0; i < fields; i++) {
        output.writeInt(message + i);
        output.write(field);
      }
      return sink.toByteArray();
    });
  const writer = new Writer();
  const smart = inNode && new SmartBuffer();
  return {
    ours: {
      ByteArrayOutputStream: through(new ByteArrayOutputStream()),
      ReusableByteBuffer: through(new ReusableByteBuffer()),
      FastByteArrayOutputStream: through(new FastByteArrayOutputStream()),
    },
    peers: {
      '@jsonjoy.com/buffers': each((message) => {
        for (let i = 0; i < fields; i++) {
          writer.u32(message + i);
          writer.buf(field, 28);
        }
        return writer.flush().slice();
      }),
      ...(inNode && {
        'smart-buffer': each((message) => {
          smart.clear();
          for (let i = 0; i < fields; i++) smart.writeInt32BE(message + i).writeBuffer(buffer);
          return Buffer.from(smart.toBuffer());
        }),
      }),
    },
    bare: each((message) => {
      for (let i = 0; i < fields; i++) {
        view.setInt32(i * 32, message + i);
        memory.set(field, i * 32 + 4);
      }
      return memory.slice();
    }),
  };
}

async function collection() {
  const chunks = split(pattern(12 * MiB), 16 << 10);
  const memory = new Uint8Array(12 * MiB);
  const { getStreamAsArrayBuffer } = await import('get-stream');
  const consumers = inNode && (await importInNode('node:stream/consumers'));
  return {
    ours: {
      async FastByteArrayOutputStream() {
        const sink = new FastByteArrayOutputStream();
        await sink.readFrom(streamOf(chunks));
        return finish(sink);
      },
    },
    peers: {
      'Response.arrayBuffer': async () => new Uint8Array(await new Response(streamOf(chunks)).arrayBuffer()),
      'get-stream': async () => new Uint8Array(await getStreamAsArrayBuffer(streamOf(chunks))),
      ...(inNode && { 'node:stream/consumers': () => consumers.buffer(streamOf(chunks)) }),
    },
    async bare() {
      const reader = streamOf(chunks).getReader();
      for (let at = 0, read; !(read = await reader.read()).done; at += read.value.length) memory.set(read.value, at);
      return memory;
    },
  };
}

const writes = [
  { name: '8 MiB written a byte at a time', floor: 1, setup: singleBytes },
  { name: '400,000 pieces of 1 to 64 bytes', setup: smallPieces },
  { name: '20,000 messages of 64 fields', setup: messages },
];

export const workloads = [
  ...writes,
  { name: '12 MiB collected from 16 KiB chunks', floor: 0.8, setup: collection },
  ...writes.map(({ name, setup }) => ({
    name: `${name}, among many sink classes`,
    setup: () => (useEverySinkClass(), setup()),
  })),
];
