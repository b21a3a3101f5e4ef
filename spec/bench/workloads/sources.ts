import { Reader } from '@jsonjoy.com/buffers/lib/Reader.js';
import { ByteArrayInputStream, DataInputStream } from 'bytewell';
import { IOBuffer } from 'iobuffer';
import { pattern } from '../../support/bytes.js';

/** Each int is halved, since Chromium would box a sum of over 31 bits on every turn, and that would be what is timed. */
function pairs() {
  const count = 4_000_000;
  const bytes = pattern(count * 6);
  return {
    ours: {
      DataInputStream() {
        const input = new DataInputStream(bytes);
        let sum = 0;
        for (let i = 0; i < count; i++) sum ^= (input.readInt() >> 1) ^ input.readShort();
        return sum;
      },
    },
    peers: {
      '@jsonjoy.com/buffers'() {
        const reader = new Reader(bytes);
        let sum = 0;
        for (let i = 0; i < count; i++) sum ^= (reader.i32() >> 1) ^ reader.i16();
        return sum;
      },
      iobuffer() {
        const buffer = new IOBuffer(bytes).setBigEndian();
        let sum = 0;
        for (let i = 0; i < count; i++) sum ^= (buffer.readInt32() >> 1) ^ buffer.readInt16();
        return sum;
      },
    },
    bare() {
      const view = new DataView(bytes.buffer);
      let sum = 0;
      for (let i = 0; i < count; i++) sum ^= (view.getInt32(i * 6) >> 1) ^ view.getInt16(i * 6 + 4);
      return sum;
    },
  };
}

/** The length, and the sum of one byte in every 4096, however the stream is chunked. */
async function sample(stream) {
  const reader = stream.getReader();
  let [length, sum] = [0, 0];
  for (let read; !(read = await reader.read()).done; length += read.value.length) {
    for (let i = -length & 4095; i < read.value.length; i += 4096) sum += read.value[i];
  }
  return [length, sum];
}

function streaming() {
  const bytes = pattern(64 << 20);
  const memory = new Uint8Array(1 << 16);
  return {
    ours: { ByteArrayInputStream: () => sample(new ByteArrayInputStream(bytes).readable) },
    peers: {
      'Blob.stream': () => sample(new Blob([bytes]).stream()),
      'Response.body': () => sample(new Response(bytes).body),
    },
    bare() {
      let sum = 0;
      for (let at = 0; at < bytes.length; at += memory.length) {
        memory.set(bytes.subarray(at, at + memory.length));
        for (let i = 0; i < memory.length; i += 4096) sum += memory[i];
      }
      return [bytes.length, sum];
    },
  };
}

export const workloads = [
  { name: '4 million (int, short) pairs', setup: pairs },
  { name: '64 MiB read through .readable', setup: streaming },
];
