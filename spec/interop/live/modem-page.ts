import { BufferedInputStream, BufferedOutputStream, SocketInputStream } from 'bytewell';
import { Modem } from '../../../examples/modem/modem.js';

/** Runs in the page. */
export async function converse(unplug) {
  const [port] = await navigator.serial.getPorts();
  await port.open({ baudRate: 115_200 });
  const modem = new Modem(port, 20_000);
  const answers = [await modem.ask('ATI'), await modem.ask('AT+WHAT').catch((error) => error.message)];
  await modem.close();
  // This rejects while a stream is still locked.
  await port.close();

  await port.open({ baudRate: 115_200 });
  const [input, output] = [new BufferedInputStream(new SocketInputStream(port)), new BufferedOutputStream(port)];
  // Far more than the port's buffer of 255 bytes, in flushes that overlap.
  const flushes = Array.from({ length: 200 }, () => (output.writeString('AT+CSQ\r'), output.flush()));
  const replies = new Set();
  await input.readUntil('AT+CSQ\r', { maxLength: 100 });
  for (let i = 1; i < flushes.length; i++) replies.add(new TextDecoder().decode(await input.readUntil('AT+CSQ\r')));
  await Promise.all([...flushes, input.readUntil('OK\r\n')]);

  const waiting = input.readLine().catch((error) => error.name);
  await unplug();
  const lost = await waiting;
  output.write(0);
  return { answers, replies: [...replies], lost: [lost, await output.close().catch((error) => error.name)] };
}
