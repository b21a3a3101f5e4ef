import { ignore } from '../../../core/abort.js';
import { concat, type Bytes } from '../../../core/bytes.js';
import { garbled, timedOut } from '../../failures.js';
import { I2CException } from '../../i2c-exception.js';
import { patience } from '../../patience.js';
import type { Deadlines } from '../link.js';
import { vendorRequest, type BulkPipes, type UsbLink } from '../usb-link.js';

/** Each request with its value. Which purge is of which FIFO is disputed, so both are sent. */
const ENTER_MPSSE = [
  [0x00, 0], // reset the port
  [0x00, 1], // purge
  [0x00, 2], // purge
  [0x06, 0], // no event character
  [0x07, 0], // no error character
  [0x0b, 0x0000], // leave MPSSE
  [0x09, 16], // latency timer, in milliseconds
  [0x0b, 0x0200], // enter MPSSE
];

const SEND_NOW = 0x87;
const BAD_COMMAND = 0xfa;
const STATUS_SIZE = 2;

/**
 * The command processor of one channel: a batch of commands goes in, and a known number of bytes comes back. It is left
 * running when the device is closed, with the lines released. As a UART the channel would drive them.
 */
export class Mpsse {
  /** Whether every reply so far has been read, and no command is half sent. */
  inStep = false;
  readonly #usb: UsbLink;
  readonly #channel: number;
  readonly #name: string;
  readonly #deadlines: Deadlines;
  #pipes: BulkPipes | undefined;

  constructor(usb: UsbLink, channel: number, name: string, deadlines: Deadlines) {
    this.#usb = usb;
    this.#channel = channel;
    this.#name = name;
    this.#deadlines = deadlines;
  }

  /** Restarts the processor, and drops all replies up to those to two commands that do not exist. */
  async restart(): Promise<void> {
    const { timeout } = this.#deadlines;
    const name = this.#name;
    this.inStep = false;
    const pipes = await this.#claim();
    await this.#reset();
    for (const opcode of [0xaa, 0xab]) {
      await this.#send(pipes, [opcode]);
      const mayWait = patience(timeout);
      for (let tail: number[] = []; tail[0] !== BAD_COMMAND || tail[1] !== opcode;) {
        if (!(await mayWait())) throw timedOut(timeout, `the ${name} has not entered MPSSE mode`);
        tail = [...tail, ...(await this.#receive(pipes, 2))].slice(-2);
      }
    }
  }

  /**
   * Runs a batch that gives `count` bytes, in one round trip. They must fit the smallest FIFO, of 1024.
   * `hint` ends the description of a batch that stalls.
   */
  async run(commands: readonly number[], count: number, hint = ''): Promise<Bytes> {
    const { timeout } = this.#deadlines;
    const name = this.#name;
    this.inStep = false;
    const pipes = await this.#claim();
    await this.#send(pipes, commands);
    const replies = new Uint8Array(count);
    for (let filled = 0, mayWait = patience(timeout); filled < count;) {
      const bytes = await this.#receive(pipes, count - filled);
      if (bytes.length > count - filled) throw garbled(`The ${name} sent bytes that were not asked for`);
      replies.set(bytes, filled);
      filled += bytes.length;
      if (bytes.length > 0) mayWait = patience(timeout);
      else if (!(await mayWait())) {
        // Otherwise the rest of the batch would go out whenever the clock came free.
        await this.#reset().catch(ignore);
        throw timedOut(timeout, `the ${name} has sent ${filled} of ${count} bytes${hint}`);
      }
    }
    this.inStep = true;
    return replies;
  }

  /** Drops the commands that have not run, and releases the lines. */
  async #reset(): Promise<void> {
    const name = this.#name;
    for (const [request, value] of ENTER_MPSSE) {
      const setup = vendorRequest(request, value, this.#channel + 1);
      if (await this.#usb.controlOut(setup, new Uint8Array(0), `the ${name} is restarting`)) continue;
      throw new I2CException('unsupported', `The device refuses MPSSE mode; use an ${name}`);
    }
  }

  /** A timeout on the other channel costs this one its claim too. */
  async #claim(): Promise<BulkPipes> {
    await this.#usb.claim(this.#channel);
    return (this.#pipes ??= this.#usb.pipes(this.#channel, this.#name));
  }

  #send(pipes: BulkPipes, commands: readonly number[]): Promise<void> {
    return pipes.send(Uint8Array.from([...commands, SEND_NOW]), `the ${this.#name} takes no more commands`);
  }

  /** One transfer with room for `count` bytes. Every packet of it begins with two status bytes, which are dropped. */
  async #receive(pipes: BulkPipes, count: number): Promise<Bytes> {
    const { packetSize } = pipes;
    const length = Math.ceil(count / (packetSize - STATUS_SIZE)) * packetSize;
    const raw = await pipes.receive(length, `the ${this.#name} is silent`);
    const packets: Uint8Array[] = [];
    for (let at = 0; at < raw.length; at += packetSize) packets.push(raw.subarray(at + STATUS_SIZE, at + packetSize));
    return concat(packets);
  }
}
