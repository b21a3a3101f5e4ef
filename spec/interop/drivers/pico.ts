import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { controlDevice } from './control-device.js';

/**
 * Runs, for the rest of the test, a program that holds the Pico's firmware, and gives it the shape of a `USBDevice`.
 *
 * The program reads a line for each control transfer: the setup packet and any data, as one string of hex digits. It
 * ends each with the line `stall`, or `done` and the bytes for the host. Before that it may write these, for the bus:
 * `speed HZ`, `start`, `stop`, `write BYTE` (answered by 1 for an ACK, or 0) and `read ACK` (answered by the byte).
 */
export function runPico(program, wire) {
  const child = spawn(program, [], { stdio: ['pipe', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  onTestFinished(() => (child.stdin.end(), closed));
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const send = (line) => child.stdin.write(`${line}\n`);
  const onBus = {
    speed: (hz) => (wire.speed = hz),
    start: () => wire.start(),
    stop: () => wire.stop(),
    write: (byte) => send(Number(wire.write(byte) === 'ack')),
    read: (ack) => send(wire.read(ack === 1)),
  };
  return controlDevice(async (setup, data) => {
    for (send(Buffer.from([...setup, ...data]).toString('hex')); ;) {
      const [word, argument = ''] = (await lines.next()).value.split(' ');
      if (word === 'stall') return word;
      if (word === 'done') return [...Buffer.from(argument, 'hex')];
      onBus[word](Number(argument));
    }
  });
}
