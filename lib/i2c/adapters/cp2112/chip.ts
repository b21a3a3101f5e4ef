import { ignore } from '../../../core/abort.js';
import { bytesOf, type Bytes } from '../../../core/bytes.js';
import type { HIDDeviceLike } from '../../devices.js';
import { garbled, timedOut } from '../../failures.js';
import { I2CException } from '../../i2c-exception.js';
import { patience, sleep } from '../../patience.js';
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

/** The milliseconds without a report after which another program is taken to have paused. */
const QUIET = 10;

const SILENT = 'the CP2112 has not answered';

const word = (value: number): number[] => [(value >> 8) & 0xff, value & 0xff];

function padded(payload: Iterable<number>): Bytes {
  const report = new Uint8Array(REPORT_SIZE);
  report.set([...payload]);
  return report;
}

/** Whether a report is an idle status or empty data, which answers nothing in a transfer. */
function isBlank(report: Bytes, id: number): boolean {
  return id === STATUS ? report[0] === IDLE : report[1] === 0;
}

function notAlone(): I2CException {
  return new I2CException('bus-error', 'A reply was not asked for; close other programs that use the CP2112');
}

/** The reports of a CP2112. No reply says which request it answers, but a transfer's result is given only once. */
export class Chip {
  readonly link: HidLink;
  readonly #device: FeaturedDevice;
  readonly #shared: SharedDevice;
  /** Whether the chip is known to be idle. Once `settled`, an idle status or empty data may still be on its way. */
  #state: 'unknown' | 'settled' | 'idle' = 'unknown';
  #hz = 0;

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
    this.#hz = hz;
    const settings = Uint8Array.of(
      ...[...word(hz >> 16), ...word(hz)],
      0x02, // its own address, as from the factory
      0, // no auto-send, with which early chips send a read's buffer before it is filled
      ...[...word(0), ...word(0), 0], // no time-outs, which would cut a stretch short: the host has its own
      ...word(1), // one attempt, as more could repeat a write
    );
    if (this.#state === 'unknown' || this.link.overheard) await this.settle();
    await this.#shared.wait(() => this.#device.sendFeatureReport(CONFIGURATION, settings), SILENT);
    await this.settle();
  }

  /**
   * Ends any transfer, and drops all replies that could pass for those of the next. One idle status might be a late or
   * a stray one with an old result behind it, but after two in a row nothing else can come.
   */
  async settle(): Promise<void> {
    const { timeout } = this.#shared;
    this.#state = 'unknown';
    for (let idle = 0, mayWait = patience(timeout); idle < 2;) {
      const { state } = parseStatus(await this.#ask(ASK_STATUS, [1], (_, id) => id === STATUS));
      idle = state === IDLE ? idle + 1 : 0;
      if (state === BUSY) await this.#send(CANCEL, [1]);
      if (!idle && !(await mayWait())) throw timedOut(timeout, 'the CP2112 has not ended its last transfer');
    }
    this.link.overheard = false;
    this.#state = 'settled';
  }

  /** Runs a transaction, which must move a byte. It is cancelled if it takes longer than `timeout`. */
  async transact(transaction: I2CTransaction, timeout: number): Promise<Bytes> {
    if (this.link.overheard) await this.#takeBack();
    else if (this.#state === 'unknown') await this.settle();
    const failure = failureOf(await this.#run(transaction, timeout), transaction);
    const bytes = await this.#fetch(failure ? 0 : transaction.read);
    this.#state = 'idle';
    if (failure) throw failure;
    return bytes;
  }

  /** Another program's replies look just like ours, so it has to pause first. It may have changed the settings too. */
  async #takeBack(): Promise<void> {
    this.#state = 'unknown';
    for (const mayWait = patience(this.#shared.timeout); this.link.overheard; await sleep(QUIET)) {
      if (!(await mayWait())) throw notAlone();
      this.link.overheard = false;
    }
    await this.configure(this.#hz);
  }

  /** Gives the status that ends the transaction. */
  async #run(transaction: I2CTransaction, timeout: number): Promise<Status> {
    let status = await this.#begin(transaction);
    for (const mayWait = patience(timeout); status.state === BUSY;) {
      if (!(await mayWait())) {
        await this.#send(CANCEL, [1]).catch(ignore);
        throw timedOut(timeout, 'the CP2112 is still busy, as it is while a line is held low');
      }
      status = parseStatus(await this.#expect(ASK_STATUS, [1], STATUS));
    }
    return status;
  }

  /** Gives the first status of the transaction. What is left over from settling comes before that. */
  async #begin({ address, write, read }: I2CTransaction): Promise<Status> {
    if (this.#state === 'settled') this.link.isLate = isBlank;
    this.#state = 'unknown';
    try {
      if (!read) await this.#send(WRITE, [address << 1, write.length, ...write]);
      else if (!write.length) await this.#send(READ, [address << 1, ...word(read)]);
      else await this.#send(WRITE_READ, [address << 1, ...word(read), write.length, ...write]);
      return parseStatus(await this.#expect(ASK_STATUS, [1], STATUS));
    } finally {
      this.link.isLate = undefined;
    }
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
    const reply = await this.#ask(id, payload, (report, reportId) => {
      link.overheard ||= reportId !== replyId || (reportId === STATUS && report[0] === IDLE);
      return reportId === replyId;
    });
    if (link.overheard) throw notAlone();
    return reply;
  }

  #ask(id: number, payload: number[], isReply: (reply: Bytes, id: number) => boolean): Promise<Bytes> {
    return this.link.ask(id, padded(payload), isReply, SILENT);
  }

  #send(id: number, payload: number[]): Promise<void> {
    return this.#shared.wait(() => this.#device.sendReport(id, padded(payload)), 'the CP2112 takes no more reports');
  }
}
