import { bytesOf, copyOf } from '../../../core/bytes.js';
import type { HIDDeviceLike, HIDInputReportEventLike } from '../../devices.js';
import { hex } from '../../failures.js';
import type { Wait } from '../link.js';
import { parseStatus, type Status } from './status.js';

const REPORT_SIZE = 64;
const STATUS = 0x10;
const CANCEL = 0x10;
const SET_SPEED = 0x20;
const GET_DATA = 0x40;

/** The most bytes of I2C data in a report. */
export const PIECE_SIZE = 60;

/** The commands of the MCP2221, each one HID report out and one back. */
export class Chip {
  readonly #device: HIDDeviceLike;
  readonly #wait: Wait;
  #deliver: ((reply: Uint8Array) => void) | undefined;
  /** A command has had no reply, which may yet come. */
  #owed = false;
  #divider = 0;

  // Not an object with handleEvent, which look-alike devices may not take.
  readonly #listener = ({ data }: HIDInputReportEventLike): void => this.#deliver?.(copyOf(bytesOf('report', data)));

  constructor(device: HIDDeviceLike, wait: Wait) {
    this.#device = device;
    this.#wait = wait;
  }

  async open(): Promise<void> {
    this.#device.addEventListener('inputreport', this.#listener);
    if (!this.#device.opened) await this.#wait(() => this.#device.open(), 'opening');
  }

  close(): Promise<void> {
    this.#device.removeEventListener('inputreport', this.#listener);
    return this.#device.close();
  }

  async status(): Promise<Status> {
    // A late status would pass for this one. Restating the speed marks the reply, and all before it are dropped.
    return parseStatus(await (this.#owed ? this.#sendDivider() : this.#exchange([STATUS])));
  }

  async cancel(): Promise<Status> {
    return parseStatus(await this.#exchange([STATUS, 0, CANCEL]));
  }

  /** Resolves with whether the chip took the speed. */
  async setSpeed(hz: number): Promise<boolean> {
    // Drivers disagree on whether to take off 2 or 3. With 2 the bus is not too fast, whichever is right.
    this.#divider = Math.ceil(12_000_000 / hz) - 2;
    return (await this.#sendDivider())[3] === SET_SPEED;
  }

  /** Starts a transfer of `length` bytes, or gives it its next piece. Resolves with false if the chip was busy. */
  async offer(command: number, addressByte: number, length: number, piece: Iterable<number> = []): Promise<boolean> {
    return (await this.#exchange([command, length & 0xff, length >> 8, addressByte, ...piece]))[1] === 0;
  }

  /** The engine's state, and the bytes that it has read, if any. */
  async fetch(): Promise<[state: number, piece: Uint8Array]> {
    const reply = await this.#exchange([GET_DATA]);
    const count = reply[1] === 0 && reply[3] <= PIECE_SIZE ? reply[3] : 0;
    return [reply[2], reply.subarray(4, 4 + count)];
  }

  #sendDivider(): Promise<Uint8Array> {
    return this.#exchange([STATUS, 0, 0, SET_SPEED, this.#divider], (reply) => reply[3] !== 0);
  }

  async #exchange(command: number[], matches?: (reply: Uint8Array) => boolean): Promise<Uint8Array> {
    const report = new Uint8Array(REPORT_SIZE);
    report.set(command);
    const replied = new Promise<Uint8Array>((resolve) => {
      this.#deliver = (reply) => {
        if (reply.length >= REPORT_SIZE && reply[0] === command[0] && matches?.(reply) !== false) resolve(reply);
      };
    });
    this.#owed = true;
    const send = (): Promise<Uint8Array> => this.#device.sendReport(0, report).then(() => replied);
    const reply = await this.#wait(send, `the MCP2221 has not answered command ${hex(command[0])}`);
    this.#owed = false;
    return reply;
  }
}
