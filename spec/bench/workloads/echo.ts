import {
  BufferedInputStream,
  BufferedOutputStream,
  DataInputStream,
  DataOutputStream,
  ReusableByteBuffer,
} from 'bytewell';
import * as lengthPrefixed from 'it-length-prefixed';
import protobuf from 'protobufjs/minimal.js';
import { importInNode } from '../measure.js';
import { makeRecords, writeRecord } from '../support/records.js';

// A client encodes the records, a server decodes each and encodes it again, and the client decodes what comes back.
// Each contender gives `add(record)` and `flush()` for a socket, and `each(visit)`, which awaits a promise of `visit`.

const COUNT = 200_000;
const BATCH = 100;

function bytewell(socket) {
  const [input, output] = [new BufferedInputStream(socket), new BufferedOutputStream(socket)];
  const frame = new ReusableByteBuffer();
  const fields = new DataOutputStream(frame);
  return {
    add(record) {
      frame.reset();
      writeRecord(fields, record);
      output.writeVarint(frame.size());
      output.write(frame.toByteArray());
    },
    flush: () => output.flush(),
    async each(visit) {
      for (let i = 0; i < COUNT; i++) {
        const from = new DataInputStream(await input.readFully(await input.readVarint()));
        const wait = visit({
          id: from.readVarint(),
          name: from.readVarString(),
          price: from.readDouble(),
          stock: from.readInt(),
        });
        if (wait) await wait;
      }
    },
  };
}

const send = (socket, bytes) => new Promise((resolve) => socket.write(bytes, resolve));

function packages(socket) {
  const frames = [];
  return {
    add: ({ id, name, price, stock }) =>
      frames.push(protobuf.Writer.create().uint32(id).string(name).double(price).sfixed32(stock).finish()),
    flush: () => send(socket, Buffer.concat([...lengthPrefixed.encode(frames.splice(0))])),
    async each(visit) {
      let count = 0;
      for await (const frame of lengthPrefixed.decode(socket.iterator({ destroyOnReturn: false }))) {
        const from = protobuf.Reader.create(frame.subarray());
        const wait = visit({ id: from.uint32(), name: from.string(), price: from.double(), stock: from.sfixed32() });
        if (wait) await wait;
        if (++count === COUNT) return;
      }
    },
  };
}

/** It knows that a frame is under 128 bytes, checks nothing, and obeys no backpressure as it reads. */
function byHand(socket) {
  let [batch, end] = [Buffer.allocUnsafe(64 * BATCH), 0];
  return {
    add({ id, name, price, stock }) {
      const start = end++;
      for (; id > 0x7f; id >>>= 7) batch[end++] = id | 0x80;
      batch[end++] = id;
      end += 1 + (batch[end] = batch.utf8Write(name, end + 1));
      end = batch.writeInt32BE(stock, batch.writeDoubleBE(price, end));
      batch[start] = end - start - 1;
    },
    flush() {
      const full = batch.subarray(0, end);
      [batch, end] = [Buffer.allocUnsafe(64 * BATCH), 0];
      return send(socket, full);
    },
    each: (visit) =>
      new Promise((resolve) => {
        let [rest, count] = [Buffer.alloc(0), 0];
        socket.on('data', (chunk) => {
          const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
          let at = 0;
          for (; at + bytes[at] < bytes.length; at += 12, count++) {
            let id = 0;
            for (let shift = 0; (id |= (bytes[++at] & 0x7f) << shift), bytes[at] > 0x7f;) shift += 7;
            const name = bytes.utf8Slice(at + 2, (at += 2 + bytes[at + 1]));
            visit({ id, name, price: bytes.readDoubleBE(at), stock: bytes.readInt32BE(at + 8) });
          }
          rest = bytes.subarray(at);
          if (count === COUNT) resolve();
        });
      }),
  };
}

/** Adds a record, and gives a promise if that has filled a batch. */
function inBatches({ add, flush }) {
  let count = 0;
  return (record) => {
    add(record);
    if (++count % BATCH === 0) return flush();
  };
}

async function echo() {
  const [{ connect, createServer }, { once }] = await Promise.all(['node:net', 'node:events'].map(importInNode));
  const records = makeRecords(COUNT);
  const server = createServer({ noDelay: true }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const job = (open) => async () => {
    const socket = connect({ port: server.address().port, host: '127.0.0.1', noDelay: true });
    const [peer] = await once(server, 'connection');
    const [near, far] = [open(socket), open(peer)];
    let sum = 0;
    const speak = async (add) => {
      for (const record of records) {
        const wait = add(record);
        if (wait) await wait;
      }
    };
    await Promise.all([
      speak(inBatches(near)),
      far.each(inBatches(far)),
      near.each(({ id, name, price, stock }) => void (sum += id + name.length + price + stock)),
    ]);
    socket.destroy();
    peer.destroy();
    return sum;
  };
  return {
    ours: { 'Buffered streams': job(bytewell) },
    peers: { 'it-length-prefixed, protobufjs': job(packages) },
    bare: job(byHand),
    teardown: () => server.close(),
  };
}

export const workloads = [{ name: '200,000 records echoed over TCP', floor: 1.5, only: 'node', setup: echo }];
