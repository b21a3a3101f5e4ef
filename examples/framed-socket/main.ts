// npx tsx examples/framed-socket/main.ts: a client outlasts a server that stalls in the middle of a frame.
import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { BufferedInputStream, BufferedOutputStream, SocketInputStream, SocketTimeoutException } from 'bytewell';
import { readFrame, writeFrame } from './frames.js';

/** Greets the client, sends half a frame, and sends the other half only once it is prodded. */
async function stall(client: Socket): Promise<void> {
  const input = new BufferedInputStream(client);
  await using output = new BufferedOutputStream(client);
  writeFrame(output, `hello, ${await readFrame(input)}`);
  const slow = 'a frame that came in two halves';
  output.writeInt(slow.length);
  output.writeString(slow.slice(0, 6));
  await output.flush();
  await readFrame(input);
  output.writeString(slow.slice(6));
}

const server = createServer((client) => void stall(client)).listen(0, '127.0.0.1');
await once(server, 'listening');

// A WebSocket or a serial port would do as well as this TCP socket.
const socket = connect((server.address() as AddressInfo).port, '127.0.0.1');
await using input = new BufferedInputStream(new SocketInputStream(socket, { timeout: 200 }));
await using output = new BufferedOutputStream(socket);
writeFrame(output, 'client');
await output.flush();

for (let frame; frame !== null;) {
  try {
    frame = await readFrame(input);
    if (frame !== null) console.log(`frame: ${frame}`);
  } catch (error) {
    if (!(error instanceof SocketTimeoutException)) throw error;
    if (input.available() === 0) continue;
    console.log(`timed out with ${input.available()} bytes in hand; prodding the server`);
    writeFrame(output, 'ping');
    await output.flush();
  }
}
server.close();
