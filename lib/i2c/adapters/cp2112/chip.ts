import { ignore } from '../../../core/abort.js';
import { bytesOf, type Bytes } from '../../../core/bytes.js';
import type { HIDDeviceLike } from '../../devices.js';
import { garbled, timedOut } from '../../failures.js';
import { I2CException } from '../../i2c-exception.js';
import { patience } from '../../patience.js';
import type { SharedDevice } from '../../shared-device.js';
import type { I2CTransaction } from '../../transaction.js';
import { HidLink } from '../hid-link.js';
import { BUSY, failureOf, IDLE, parseStatus, type Status } from './status.js';

/** A HID device that has feature reports. */
export type FeaturedDevice = HIDDeviceLike &
  Required<Pick<HIDDeviceLike, 'sendFeatureReport' | 'receiveFeatureReport'>>;

const VERSION = 0x05;
const CONFIGURATION = 0x06;
const READ = 0x10;
const WRITE_READ = 0x11;
const FETCH = 0x12;
const DATA = 0x13;
const WRITE = 0x14;
const ASK_STATUS = 0x15;
const STATUS = 0x16;
const CANCEL = 0x17;

const REPORT_SIZE = 63;
/** The most bytes of I2C data in a report. */
export const PIECE_SIZE = 61;

const SILENT = 'the CP2112 has not answered';

const word = (value: number): number[] => [(value >> 8) & 0xff, value & 0xff];

function padded(payload: Iterable<number>): Bytes {
  const report = new Uint8Array(REPORT_SIZE);
  report.set([...payload]);
  return report;
}

/** The reports of a CP2112. No reply says which request it answers, but a transfer's result is given only once. */
export class Chip {
  readonly link: HidLink;
  readonly #device: FeaturedDevice;
  readonly #shared: SharedDevice;
  /** The chip is idle, and every reply that was asked for has come. */
  #settled = false;

  constructor(device: FeaturedDevice, shared: SharedDevice) {
    this.link = new HidLink(device, shared, 'CP2112');
    this.#device = device;
    this.#shared = shared;
  }

  async version(): Promise<number> {
    return bytesOf('report', await this.#shared.wait(() => this.#device.receiveFeatureReport(VERSION), SILENT))[2];
  }

  /** The settings last until the chip is reset or unplugged. It takes them only while it is idle. */
  async configure(hz: number): Promise<void> {
    const settings = Uint8Array.of(
      ...[...word(hz >> 16), ...word(hz)],
      0x02, // its own address, as from the factory
      0, // no auto-send, with which early chips send a read's buffer before it is filled
      ...[...word(0), ...word(0), 0], // no time-outs, which would cut a stretch short: the host has its own
      ...word(1), // one attempt, as more could repeat a write
    );
    if (!this.#settled || this.link.overheard) await this.settle();
    await this.#shared.wait(() => this.#device.sendFeatureReport(CONFIGURATION, settings), SILENT);
    await this.settle();
  }

  /**
   * Ends any transfer, and drops all replies that could pass for those of the next. One idle status might be a late or
   * a stray one with an old result behind it, but after two in a row nothing else can come.
   */
  async settle(): Promise<void> {
    const { timeout } = this.#shared;
    this.#settled = false;
    for (let idle = 0, mayWait = patience(timeout); idle < 2;) {
      const { state } = parseStatus(await this.#ask(ASK_STATUS, [1], (_, id) => id === STATUS));
      idle = state === IDLE ? idle + 1 : 0;
      if (state === BUSY) await this.#send(CANCEL, [1]);
      if (!idle && !(await mayWait())) throw timedOut(timeout, 'the CP2112 has not ended its last transfer');
    }
    this.link.overheard = false;
    this.#settled = true;
  }

  /** Runs a transaction, which must move a byte. It is cancelled if it takes longer than `timeout`. */
  async transact(transaction: I2CTransaction, timeout: number): Promise<Bytes> {
    if (!this.#settled || this.link.overheard) await this.settle();
    this.#settled = false;
    const failure = failureOf(await this.#run(transaction, timeout), transaction);
    const bytes = await this.#fetch(failure ? 0 : transaction.read);
    this.#settled = true;
    if (failure) throw failure;
    return bytes;
  }

  /** Gives the status that ends the transaction. */
  async #run({ address, write, read }: I2CTransaction, timeout: number): Promise<Status> {
    if (!read) await this.#send(WRITE, [address << 1, write.length, ...write]);
    else if (!write.length) await this.#send(READ, [address << 1, ...word(read)]);
    else await this.#send(WRITE_READ, [address << 1, ...word(read), write.length, ...write]);
    // What is left over from settling is an idle status or empty data, and comes before the first status of ours.
    this.link.overheard = false;
    const isOurs = (reply: Bytes, id: number): boolean => id === STATUS && reply[0] !== IDLE;
    let status = parseStatus(await this.#ask(ASK_STATUS, [1], isOurs));
    for (const mayWait = patience(timeout); status.state === BUSY;) {
      if (!(await mayWait())) {
        await this.#send(CANCEL, [1]).catch(ignore);
        throw timedOut(timeout, 'the CP2112 is still busy, as it is while a line is held low');
      }
      status = parseStatus(await this.#expect(ASK_STATUS, [1], STATUS));
    }
    return status;
  }

  /** The bytes that the last transfer read. */
  async #fetch(length: number): Promise<Bytes> {
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length;) {
      const wanted = Math.min(length - filled, PIECE_SIZE);
      const reply = await this.#expect(FETCH, word(wanted), DATA);
      const piece = reply.subarray(2, 2 + reply[1]);
      if (!piece.length || reply[1] > wanted) throw garbled(`The CP2112 sent ${reply[1]} bytes in place of ${wanted}`);
      bytes.set(piece, filled);
      filled += piece.length;
    }
    return bytes;
  }

  /** Any other report than the one with `replyId` is for another program, whose transfers ours cannot be told from. */
  async #expect(id: number, payload: number[], replyId: number): Promise<Bytes> {
    const { link } = this;
    const reply = await this.#ask(id, payload, (_, got) => got === replyId || !(link.overheard = true));
    if (!link.overheard) return reply;
    throw new I2CException('bus-error', 'A reply was not asked for; close other programs that use the CP2112');
  }

  #ask(id: number, payload: number[], isReply: (reply: Bytes, id: number) => boolean): Promise<Bytes> {
    return this.link.ask(id, padded(payload), isReply, SILENT);
  }

  #send(id: number, payload: number[]): Promise<void> {
    return this.#shared.wait(() => this.#device.sendReport(id, padded(payload)), 'the CP2112 takes no more reports');
  }
}
