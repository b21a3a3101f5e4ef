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

/** Whether this is the reply to a status command that also set the speed. */
function isMarked(reply: Uint8Array): boolean {
  return reply[0] === STATUS && reply[3] !== 0;
}

/** The commands of the MCP2221, each one HID report out and one back. */
export class Chip {
  readonly link: HidLink;
  readonly #shared: SharedDevice;
  /** The last command has had no reply, which may yet come. */
  #owed = false;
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

  /** Any reply but this command's is a failure, unless the command is `marked`: then those before it are dropped. */
  async exchange(command: number[], marked = false): Promise<Uint8Array> {
    const { link } = this;
    const report = new Uint8Array(REPORT_SIZE);
    report.set(command);
    const requireAlone = (): void => {
      if (!link.overheard) return;
      throw new I2CException('bus-error', 'A reply was not asked for; close other programs that use the MCP2221');
    };
    // The reply that is taken may be that to an earlier marked command. More then follow, until a plain one is answered.
    const behind = marked && (this.#owed || link.isLate);
    const isReply = (reply: Uint8Array): boolean => {
      const found = reply.length >= REPORT_SIZE && (marked ? isMarked(reply) : reply[0] === command[0]);
      if (found) link.isLate = behind ? isMarked : undefined;
      else if (!marked) link.overheard = true;
      return found;
    };
    this.#idle = undefined;
    if (marked) {
      link.overheard = false;
      link.isLate = undefined;
    }
    requireAlone();
    this.#owed = true;
    const reply = await link.ask(0, report, isReply, `the MCP2221 has not answered command ${hex(command[0])}`);
    this.#owed = false;
    requireAlone();
    return reply;
  }

  #sendDivider(): Promise<Status> {
    return this.#status([STATUS, 0, 0, SET_SPEED, this.#divider], true);
  }

  async #status(command: number[], marked?: boolean): Promise<Status> {
    const status = parseStatus(await this.exchange(command, marked));
    if (status.state === IDLE && status.scl && status.sda && !status.disturbed) {
      this.#idle = { status, streak: this.#shared.streak, until: performance.now() + STATUS_LIFE };
    }
    return status;
  }
}
