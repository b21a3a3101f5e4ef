import { BufferedInputStream, BufferedOutputStream, SocketInputStream } from 'bytewell';
import { assertSameBytes, collect, fromHex, hasByteStreams, split, streamOf } from '../../support/bytes.js';
import { fails, need, same } from '../guest/assert.js';
import { LONG_TEXT } from '../guest/fixtures.js';

/** Reads half a line from a WebSocket, times out, has the server send the rest and end `how`, and reads that. */
async function converse(origin, how) {
  need(globalThis.WebSocket, 'no WebSocket');
  const socket = new WebSocket(origin.replace('http', 'ws'));
  const input = new BufferedInputStream(new SocketInputStream(socket, { timeout: 50 }));
  // A busy machine may time out at any read, which costs nothing.
  const patiently = (read) =>
    read().catch((error) => (error.name === 'SocketTimeoutException' ? patiently(read) : Promise.reject(error)));
  await patiently(() => input.peek(3));
  await fails(() => input.readLine(), 'SocketTimeoutException');
  socket.send(how);
  same([await patiently(() => input.readLine()), await patiently(() => input.read())], ['café', 7]);
  return patiently(() => input.read());
}

export const live = {
  async 'a download is sniffed, reset and passed on whole'({ origin }) {
    const input = new BufferedInputStream(await fetch(`${origin}/gzip`));
    input.mark(100_000);
    assertSameBytes(await input.readNBytes(100_000), LONG_TEXT.subarray(0, 100_000));
    input.reset();
    assertSameBytes(await collect(input.readable), LONG_TEXT);
  },

  async 'BYOB reads of a live stream end'() {
    need(hasByteStreams(), 'no byte streams');
    const reader = new BufferedInputStream(streamOf(split(fromHex('010203'), 1))).readable.getReader({ mode: 'byob' });
    same([...(await reader.read(new Uint8Array(2), { min: 2 })).value], [1, 2]);
    same([...(await reader.read(new Uint8Array(8))).value], [3]);
    same((await reader.read(new Uint8Array(8))).done, true);
  },

  async 'lines are read in any charset, a byte at a time'() {
    const linesOf = async (hex, options) => {
      const lines = [];
      for await (const line of new BufferedInputStream(streamOf(split(fromHex(hex), 1)), options).lines())
        lines.push(line);
      return lines;
    };
    same(await linesOf('efbbbf c3a9 0d0a e282ac'), ['é', '€']);
    same(await linesOf('feff 00e9 000d d83d de00'), ['é', '😀']);
    same(await linesOf('ff80 0a 9f', { charset: 'windows-1252' }), ['ÿ€', 'Ÿ']);
    same(await linesOf('955c 0a 835c', { charset: 'Shift_JIS' }), ['表', 'ソ']);
    same(await linesOf('1b2442 467c 1b2842 0a 1b2442 4b5c 1b2842', { charset: 'ISO-2022-JP' }), ['日', '本']);
    await fails(() => linesOf('61 e9 0a'), 'CharacterCodingException');
  },

  async 'an aborted read loses nothing, and close ends a pending one'({ origin }) {
    const input = new BufferedInputStream(await fetch(`${origin}/endless`));
    await fails(() => input.readFully(LONG_TEXT.length + 1, { signal: AbortSignal.timeout(50) }), 'TimeoutError');
    assertSameBytes(await input.readFully(LONG_TEXT.length), LONG_TEXT);
    await Promise.all([fails(() => input.read(), 'IOException'), input.close()]);
  },

  async 'release gives a stream back in the middle of a read'() {
    let controller;
    const stream = new ReadableStream({ start: (given) => void (controller = given) });
    const input = new BufferedInputStream(stream);
    controller.enqueue(fromHex('0102'));
    await input.peek(2);
    const interrupted = fails(() => input.readFully(3));
    same([...input.release()], [1, 2]);
    await interrupted;
    controller.enqueue(fromHex('03'));
    controller.close();
    same([...(await collect(stream))], [3]);
  },

  async 'a download that breaks off is an error'({ origin }) {
    await fails(async () => new BufferedInputStream(await fetch(`${origin}/broken`)).readAllBytes());
  },

  async 'a WebSocket times out without loss, and ends cleanly'({ origin }) {
    same(await converse(origin, 'cleanly'), -1);
  },

  async 'a message is flushed to a WebSocket that is still connecting'({ origin }) {
    need(globalThis.WebSocket, 'no WebSocket');
    const socket = new WebSocket(origin.replace('http', 'ws'));
    const input = new BufferedInputStream(new SocketInputStream(socket));
    const output = new BufferedOutputStream(socket);
    output.writeString('clean');
    output.writeString('ly');
    await output.flush();
    assertSameBytes(await input.readUntil(['\r\n', 'é\n']), fromHex('636166 c3a9 0a'));
    same([await input.read(), await input.read()], [7, -1]);
    await output.close();
  },

  async 'typed values and a stream within a stream cross a pipe'() {
    const { readable, writable } = new TransformStream();
    const [input, output] = [new BufferedInputStream(readable), new BufferedOutputStream(writable)];
    output.writeVarString('Tromsø');
    for (let part = 0; part < 2; part++) output.write(LONG_TEXT);
    output.writeSignedVarint(-300);
    const closing = output.close();
    same(await input.readVarString(), 'Tromsø');
    assertSameBytes(await collect(input.readStream(LONG_TEXT.length)), LONG_TEXT);
    await input.readStream(LONG_TEXT.length).cancel();
    same([await input.readSignedVarint(), await input.read()], [-300, -1]);
    await closing;
  },

  async 'a WebSocket that ends badly is an error'({ origin }) {
    need(globalThis.WebSocket, 'no WebSocket');
    await fails(() => converse(origin, 'badly'), 'IOException');
  },
};
