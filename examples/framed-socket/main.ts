// npx tsx examples/framed-socket/main.ts: a client outlasts a server that stalls in the middle of a frame.
import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { BufferedInputStream, SocketInputStream, SocketTimeoutException } from 'bytewell';
import { encodeFrame, readFrame } from './frames.js';

const frameOf = (text: string): Uint8Array => encodeFrame(new TextEncoder().encode(text));

/** Sends a frame and a half, and the other half only once it is prodded. */
async function stall(client: Socket): Promise<void> {
  const slow = frameOf('a frame that came in two halves');
  client.write(frameOf('hello'));
  client.write(slow.subarray(0, 10));
  await readFrame(new BufferedInputStream(client));
  client.end(slow.subarray(10));
}

const server = createServer((client) => void stall(client)).listen(0, '127.0.0.1');
await once(server, 'listening');

// A WebSocket or a serial port would do as well as this TCP socket.
const socket = connect((server.address() as AddressInfo).port, '127.0.0.1');
await using input = new BufferedInputStream(new SocketInputStream(socket, { timeout: 200 }));

for (;;) {
  try {
    const frame = await readFrame(input);
    if (!frame) break;
    console.log(`frame: ${new TextDecoder().decode(frame)}`);
  } catch (error) {
    if (!(error instanceof SocketTimeoutException)) throw error;
    console.log(`timed out with ${input.available()} bytes in hand; prodding the server`);
    socket.write(frameOf('ping'));
  }
}
server.close();
