import type { HIDDeviceLike } from '../../devices.js';
import { hex } from '../../failures.js';
import { I2CException } from '../../i2c-exception.js';
import type { SharedDevice } from '../../shared-device.js';
import { HidLink } from '../hid-link.js';
import { IDLE, parseStatus, type Status } from './status.js';

const REPORT_SIZE = 64;
const STATUS = 0x10;
const CANCEL = 0x10;
const SET_SPEED = 0x20;
const GET_DATA = 0x40;

/** For how many milliseconds a status stands for the present, if nothing has come after it. */
const STATUS_LIFE = 10;

/** The most bytes of I2C data in a report. */
export const PIECE_SIZE = 60;

/** Drivers disagree on whether to take off 2 or 3. With 2 the bus is not too fast, whichever is right. */
export function dividerFor(hz: number): number {
  return Math.ceil(12_000_000 / hz) - 2;
}

/** The commands of the MCP2221, each one HID report out and one back. */
export class Chip {
  readonly link: HidLink;
  readonly #shared: SharedDevice;
  /** The last command has had no reply, which may yet come. */
  #owed = false;
  /** How many replies that were given up on may still come after the one that seemed to end them. */
  #late = 0;
  #divider = 0;
  /** The last reply, if it was the status of a sound and idle bus. */
  #idle: { status: Status; streak: number; until: number } | undefined;

  constructor(device: HIDDeviceLike, shared: SharedDevice) {
    this.link = new HidLink(device, shared, 'MCP2221');
    this.#shared = shared;
  }

  /** Whether the next reply will belong to the next command. If not, {@link guard} sees to it. */
  get inStep(): boolean {
    return !this.#owed && !this.link.overheard;
  }

  /** The status with which a call begins. The one that ended the call before will do, if there was no pause. */
  async guard(): Promise<Status> {
    const idle = this.#idle;
    // A late status would pass for this one. Restating the speed marks the reply, and all before it are dropped.
    if (!this.inStep) return this.#sendDivider();
    return idle?.streak === this.#shared.streak && performance.now() < idle.until ? idle.status : this.status();
  }

  status(): Promise<Status> {
    return this.#status([STATUS]);
  }

  cancel(): Promise<Status> {
    return this.#status([STATUS, 0, CANCEL]);
  }

  /** The chip takes a speed only while it is idle. */
  setSpeed(hz: number): Promise<Status> {
    this.#divider = dividerFor(hz);
    return this.#sendDivider();
  }

  /** Starts a transfer of `length` bytes, or gives it its next piece. Resolves with false if the chip was busy. */
  async offer(command: number, addressByte: number, length: number, piece: Iterable<number> = []): Promise<boolean> {
    return (await this.exchange([command, length & 0xff, length >> 8, addressByte, ...piece]))[1] === 0;
  }

  /** The engine's state, and the bytes that it has read, if any. */
  async fetch(): Promise<[state: number, piece: Uint8Array]> {
    const reply = await this.exchange([GET_DATA]);
    const count = reply[1] === 0 && reply[3] <= PIECE_SIZE ? reply[3] : 0;
    return [reply[2], reply.subarray(4, 4 + count)];
  }

  /** Any reply but this command's is a failure, unless `marks` tells the right one from those before it. */
  async exchange(command: number[], marks?: (reply: Uint8Array) => boolean): Promise<Uint8Array> {
    const { link } = this;
    const report = new Uint8Array(REPORT_SIZE);
    report.set(command);
    const requireAlone = (): void => {
      if (!link.overheard) return;
      throw new I2CException('bus-error', 'A reply was not asked for; close other programs that use the MCP2221');
    };
    const isReply = (reply: Uint8Array): boolean => {
      if (reply.length >= REPORT_SIZE && reply[0] === command[0] && marks?.(reply) !== false) return true;
      if (this.#late) this.#late--;
      else if (!marks) link.overheard = true;
      return false;
    };
    this.#idle = undefined;
    if (marks) link.overheard = false;
    requireAlone();
    if (this.#owed) this.#late++;
    this.#owed = true;
    const reply = await link.ask(0, report, isReply, `the MCP2221 has not answered command ${hex(command[0])}`);
    this.#owed = false;
    requireAlone();
    return reply;
  }

  #sendDivider(): Promise<Status> {
    return this.#status([STATUS, 0, 0, SET_SPEED, this.#divider], (reply) => reply[3] !== 0);
  }

  async #status(command: number[], marks?: (reply: Uint8Array) => boolean): Promise<Status> {
    const status = parseStatus(await this.exchange(command, marks));
    if (status.state === IDLE && status.scl && status.sda && !status.disturbed) {
      this.#idle = { status, streak: this.#shared.streak, until: performance.now() + STATUS_LIFE };
    }
    return status;
  }
}
