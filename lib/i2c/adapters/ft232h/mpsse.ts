import { concat, type Bytes } from '../../../core/bytes.js';
import type { USBDeviceLike, USBEndpointLike, USBOutResult } from '../../devices.js';
import { garbled, timedOut } from '../../failures.js';
import { I2CException } from '../../i2c-exception.js';
import { patience } from '../../patience.js';
import type { Deadlines } from '../link.js';
import { bytesIn, UsbLink, vendorRequest } from '../usb-link.js';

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

/** The chip's command processor: a batch of commands goes in, and a known number of bytes comes back. */
export class Mpsse {
  /** Whether every reply so far has been read, and no command is half sent. */
  inStep = false;
  readonly #usb: UsbLink;
  readonly #timeout: number;

  constructor(device: USBDeviceLike, { wait, timeout }: Deadlines) {
    this.#usb = new UsbLink(device, wait);
    this.#timeout = timeout;
  }

  open(): Promise<void> {
    return this.#usb.open();
  }

  /** The chip stays in MPSSE mode, in which it only ever pulls the lines low. As a UART it would drive them. */
  close(): Promise<void> {
    return this.#usb.close();
  }

  /** Restarts the processor, and drops all replies up to those to two commands that do not exist. */
  async restart(): Promise<void> {
    this.inStep = false;
    for (const [request, value] of ENTER_MPSSE) {
      const setup = vendorRequest(request, value, 1);
      const { status } = await this.#usb.run((device) => device.controlTransferOut(setup), 'the FT232H is restarting');
      if (status !== 'ok') throw new I2CException('unsupported', 'The device refuses MPSSE mode; use an FT232H');
    }
    for (const opcode of [0xaa, 0xab]) {
      await this.#send([opcode]);
      const mayWait = patience(this.#timeout);
      for (let tail: number[] = []; tail[0] !== BAD_COMMAND || tail[1] !== opcode;) {
        if (!(await mayWait())) throw timedOut(this.#timeout, 'the FT232H has not entered MPSSE mode');
        tail = [...tail, ...(await this.#receive(2))].slice(-2);
      }
    }
  }

  /** Runs a batch that gives `count` bytes, in one round trip. They must fit the chip's FIFO of 1024. */
  async run(commands: readonly number[], count: number): Promise<Bytes> {
    this.inStep = false;
    await this.#send(commands);
    const replies = new Uint8Array(count);
    for (let filled = 0, mayWait = patience(this.#timeout); filled < count;) {
      const bytes = await this.#receive(count - filled);
      if (bytes.length > count - filled) throw garbled('The FT232H sent bytes that were not asked for');
      replies.set(bytes, filled);
      filled += bytes.length;
      if (bytes.length > 0) mayWait = patience(this.#timeout);
      else if (!(await mayWait())) throw timedOut(this.#timeout, `the FT232H has sent ${filled} of ${count} bytes`);
    }
    this.inStep = true;
    return replies;
  }

  async #send(commands: readonly number[]): Promise<void> {
    const batch = Uint8Array.from([...commands, SEND_NOW]);
    const send = (device: USBDeviceLike): Promise<USBOutResult> =>
      device.transferOut(this.#endpoint('out').endpointNumber, batch);
    const { status, bytesWritten } = await this.#usb.run(send, 'the FT232H takes no more commands');
    if (status !== 'ok' || bytesWritten !== batch.length) throw garbled('The FT232H took only a part of a batch');
  }

  /** One transfer with room for `count` bytes. Every packet of it begins with two status bytes, which are dropped. */
  async #receive(count: number): Promise<Bytes> {
    const { endpointNumber, packetSize } = this.#endpoint('in');
    const length = Math.ceil(count / (packetSize - STATUS_SIZE)) * packetSize;
    const result = await this.#usb.run((device) => device.transferIn(endpointNumber, length), 'the FT232H is silent');
    if (result.status !== 'ok') throw garbled('The FT232H failed a transfer');
    const raw = bytesIn(result);
    const packets: Uint8Array[] = [];
    for (let at = 0; at < raw.length; at += packetSize) packets.push(raw.subarray(at + STATUS_SIZE, at + packetSize));
    return concat(packets);
  }

  #endpoint(direction: 'in' | 'out'): USBEndpointLike {
    const endpoints = this.#usb.device.configuration?.interfaces[0]?.alternate.endpoints;
    const endpoint = endpoints?.find((candidate) => candidate.direction === direction);
    if (!endpoint) throw new I2CException('disconnected', `The device has no ${direction} endpoint; open an FT232H`);
    return endpoint;
  }
}
