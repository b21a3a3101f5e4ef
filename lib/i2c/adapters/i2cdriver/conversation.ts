import type { Bytes } from '../../../core/bytes.js';
import type { SerialPortLike } from '../../devices.js';
import { garbled, isKind, timedOut } from '../../failures.js';
import { patience, sleep } from '../../patience.js';
import type { SharedDevice } from '../../shared-device.js';
import { SerialLink } from '../serial-link.js';

const BAUD_RATE = 1_000_000;
const ECHO = 0x65;
/** Leaves the monitor, capture and bit-bang modes, and otherwise does nothing. */
const PAD = 0x40;
const LONGEST_ARGUMENT = 64;

/** How long the device needs to leave a mode, and its last bytes to arrive, in milliseconds. */
const QUIET_TIME = 50;

/** More than any reply. A device in capture mode sends without end. */
const MAX_UNREAD = 1024;

/** Commands and replies, one at a time: the firmware drops what arrives while it talks, and replies have no framing. */
export class Conversation {
  /** A START has gone out without its STOP. */
  started = false;
  readonly #link: SerialLink;
  readonly #shared: SharedDevice;
  readonly #unread: number[] = [];
  #inStep = false;

  constructor(port: SerialPortLike, shared: SharedDevice) {
    this.#shared = shared;
    this.#link = new SerialLink(port, shared, (chunk) => {
      this.#unread.push(...chunk.subarray(0, MAX_UNREAD - this.#unread.length));
    });
  }

  /** Whether the next byte to arrive will belong to the next command. */
  get inStep(): boolean {
    return this.#inStep && this.#unread.length === 0 && !this.#link.damaged;
  }

  open(): Promise<void> {
    return this.#link.open(BAUD_RATE);
  }

  close(): Promise<void> {
    return this.#link.close();
  }

  /** Sends a command that has no reply. */
  async tell(command: readonly number[]): Promise<void> {
    const inStep = this.#inStep;
    this.#inStep = false;
    await this.#link.send(command);
    this.#inStep = inStep;
  }

  /** Sends a command, and gives its reply of `length` bytes, each of which must be `plausible`. */
  async ask(command: readonly number[], length: number, plausible?: (byte: number) => boolean): Promise<Bytes> {
    this.#inStep = false;
    const stray = this.#unread.length > 0;
    const reply = stray ? undefined : await this.#exchange(command, length);
    if (this.#link.damaged) throw garbled('The serial port lost bytes');
    if (reply?.length !== length || (plausible && !reply.every(plausible))) {
      throw garbled('The I2CDriver sent bytes that were not asked for');
    }
    this.#inStep = true;
    return reply;
  }

  /** Leaves any other mode that the device is in. */
  async interrupt(): Promise<void> {
    await this.tell([PAD]);
    await sleep(QUIET_TIME);
  }

  /** Completes any half-sent command, and drops replies until four echoes in a row come back alone. */
  async synchronise(): Promise<void> {
    this.#inStep = false;
    const mayWait = patience(this.#shared.timeout);
    const unlessGarbled = (error: unknown): false => {
      if (isKind(error, 'bus-error')) return false;
      throw error;
    };
    while (!(await this.#echoes().catch(unlessGarbled))) {
      if (!(await mayWait())) throw timedOut(this.#shared.timeout, 'the device does not echo as an I2CDriver does');
      await this.interrupt();
    }
    this.#inStep = true;
  }

  async #echoes(): Promise<boolean> {
    await this.tell(new Array<number>(LONGEST_ARGUMENT).fill(PAD));
    this.#unread.length = 0;
    this.#link.damaged = false;
    // 0x55 comes first because it is no command, should the opcode before it be dropped.
    for (const byte of [0x55, 0x00, 0xff, 0xaa]) {
      const reply = await this.#exchange([ECHO, byte], 1);
      if (reply.length > 1 || reply[0] !== byte) return false;
    }
    return !this.#link.damaged;
  }

  /** Gives all that has arrived once that is at least `length` bytes. */
  async #exchange(command: readonly number[], length: number): Promise<Bytes> {
    await this.tell(command);
    while (this.#unread.length < length) {
      const count = this.#unread.length;
      const state = `the I2CDriver has sent ${count} of ${length} reply bytes`;
      await this.#link.until(() => this.#unread.length > count, state);
    }
    return Uint8Array.from(this.#unread.splice(0));
  }
}
