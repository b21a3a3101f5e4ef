import { BufferedInputStream, ByteArrayOutputStream, FastByteArrayOutputStream, TextBuffer } from 'bytewell';
import { streamOf } from '../../support/bytes.js';

const MiB = 1 << 20;

/** Here the peer is the same job in ten runs of a tenth each, so a ratio of 1 means that time grows with the data. */
function tenfold(name, size, job) {
  async function inTenths() {
    let total = 0;
    for (let run = 0; run < 10; run++) total += await job(size / 10);
    return total;
  }
  const setup = () => ({ ours: { 'all at once': () => job(size) }, peers: { 'in ten runs': inTenths } });
  return { name: `Ten times the data: ${name}`, setup };
}

const filling = (Sink) => (size) => {
  const piece = new Uint8Array(1024);
  const sink = new Sink();
  for (let written = 0; written < size; written += piece.length) sink.write(piece);
  const { length } = sink.toByteArray();
  sink.release();
  return length;
};

function appending(size) {
  const buffer = new TextBuffer();
  for (let i = 0; i < size; i++) buffer.append('x');
  return buffer.contentsAsString().length;
}

const inTinyChunks = (size) => new BufferedInputStream(streamOf(Array(size / 16).fill(new Uint8Array(16).fill(0x78))));

export const workloads = [
  tenfold('320 MiB into FastByteArrayOutputStream', 320 * MiB, filling(FastByteArrayOutputStream)),
  tenfold('320 MiB into ByteArrayOutputStream', 320 * MiB, filling(ByteArrayOutputStream)),
  tenfold('10 million characters into TextBuffer', 1e7, appending),
  tenfold('a line of 1.6 MB in 16-byte chunks', 1.6e6, async (size) => (await inTinyChunks(size).readLine()).length),
  tenfold(
    'readFully of 1.6 MB in 16-byte chunks',
    1.6e6,
    async (size) => (await inTinyChunks(size).readFully(size)).length,
  ),
];
