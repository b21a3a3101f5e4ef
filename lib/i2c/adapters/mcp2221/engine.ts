import type { Bytes } from '../../../core/bytes.js';
import { addressNack, dataNack, garbled, hex, stuckLine, timedOut } from '../../failures.js';
import { I2CException } from '../../i2c-exception.js';
import type { I2CTransaction } from '../../transaction.js';
import { dividerFor, PIECE_SIZE, type Chip } from './chip.js';
import { Progress } from './progress.js';
import { cancel, settle } from './recovery.js';
import {
  ADDRESS_NACKED,
  ADDRESS_TIMED_OUT,
  BUS_HELD,
  hasData,
  hasTimedOut,
  IDLE,
  isReading,
  isStopping,
  WRITE_PAUSED,
  WRITING,
  type Status,
} from './status.js';

const WRITE = 0x90;
const READ = 0x91;
const READ_AFTER_WRITE = 0x93;
const WRITE_WITHOUT_STOP = 0x94;

/** Only a status shows whether a slow read is moving, and since when it has not. */
const FETCHES_PER_STATUS = 16;

/** Runs transactions on the chip, which takes each command at once and says only when asked how it went. */
export class Engine {
  readonly #chip: Chip;
  readonly #timeout: number;
  #progress = new Progress(0);
  #latest: Status | undefined;
  /** The NACK flag was set before this transfer began. */
  #oldFlag: boolean | undefined;

  constructor(chip: Chip, timeout: number) {
    this.#chip = chip;
    this.#timeout = timeout;
  }

  async setSpeed(hz: number): Promise<void> {
    for (this.#renewDeadline(); ;) {
      const status = await this.#chip.setSpeed(hz);
      if (status.tookSpeed) return;
      await this.#settle(status);
      if (!(await this.#progress.mayWait())) throw this.#timedOut(status.state);
    }
  }

  async transact({ address, write, read }: I2CTransaction, hz: number): Promise<Bytes> {
    const status = await this.#chip.guard();
    const { scl, sda } = await this.#settle(status);
    // Another program has been at the chip, or it was too busy to take the speed.
    if (status.divider !== dividerFor(hz)) await this.setSpeed(hz);
    const stuck = stuckLine(scl, sda, 0);
    if (stuck) throw stuck;
    if (write.length > 0 || !read) await this.#write(read ? WRITE_WITHOUT_STOP : WRITE, address << 1, write);
    return read ? this.#read(write.length > 0 ? READ_AFTER_WRITE : READ, (address << 1) | 1, read) : new Uint8Array(0);
  }

  async #write(command: number, addressByte: number, bytes: Bytes): Promise<void> {
    const { length } = bytes;
    const goal = command === WRITE ? IDLE : BUS_HELD;
    let sent = Math.min(length, PIECE_SIZE);
    await this.#begin(command, addressByte, length, bytes.subarray(0, sent));
    for (;;) {
      const status = await this.#poll();
      const { state, moved, nacked } = status;
      // How a data NACK shows is not documented, so the state, the flag and the count must all agree.
      if (state === goal && sent === length && (length === 0 || (moved === length && !nacked))) return;
      if (state === IDLE || state === BUS_HELD || this.#showsNack(status)) {
        const atAddress = length === 0 || (state !== IDLE && state < WRITING && moved === 0);
        // The count may or may not include the refused byte, so only 0 is certain.
        throw await this.#fail(status, atAddress ? addressNack(0) : dataNack(moved && length > 1 ? undefined : 0));
      }
      await this.#keepWaiting(status, true);
      // An engine that a NACK has made idle would take the next piece for a new write, so this one must be out first.
      const refusing = state > WRITE_PAUSED || (nacked && !this.#oldFlag);
      const pieceIsOut = (state >= WRITING && moved >= sent) || (state === WRITE_PAUSED && this.#progress.repeats > 0);
      if (sent < length && !refusing && (pieceIsOut || this.#progress.atRest)) {
        const piece = bytes.subarray(sent, sent + PIECE_SIZE);
        if (await this.#chip.offer(command, addressByte, length, piece)) {
          sent += piece.length;
          this.#renewDeadline();
        }
      }
    }
  }

  async #read(command: number, addressByte: number, length: number): Promise<Bytes> {
    const bytes = new Uint8Array(length);
    await this.#begin(command, addressByte, length);
    for (let filled = 0, misses = 0; filled < length;) {
      const [state, piece] = await this.#chip.fetch();
      if (hasData(state) && piece.length > 0 && piece.length <= length - filled) {
        bytes.set(piece, filled);
        filled += piece.length;
        this.#renewDeadline();
      } else if (!isReading(state) || ++misses % FETCHES_PER_STATUS === 0 || !(await this.#progress.mayWait())) {
        const status = await this.#poll();
        if (state === ADDRESS_NACKED || (!filled && status.state < WRITING && this.#showsNack(status))) {
          throw await this.#fail(status, addressNack());
        }
        if (status.state === IDLE) throw await this.#fail(status, garbled(`The read ended after ${filled} bytes`));
        await this.#keepWaiting(status, command === READ && !filled);
      }
    }
    return bytes;
  }

  /** Has the chip take the first report of a transfer. One that it calls busy was dropped, and is safe to repeat. */
  async #begin(command: number, addressByte: number, length: number, piece?: Bytes): Promise<void> {
    this.#oldFlag = this.#latest?.nacked;
    this.#renewDeadline();
    while (!(await this.#chip.offer(command, addressByte, length, piece))) {
      const status = await (command === READ_AFTER_WRITE ? this.#poll() : this.#settle());
      if (command === READ_AFTER_WRITE && status.state === IDLE) throw garbled('The bus was lost before the read');
      await this.#keepWaiting(status, false);
    }
    this.#renewDeadline();
  }

  #showsNack({ state, nacked, scl }: Status): boolean {
    if (state === ADDRESS_NACKED) return true;
    // While a target holds SCL it has not answered yet, and the flag is still that of the transfer before.
    if (!nacked || (this.#oldFlag && !scl)) return false;
    if (state === IDLE || state === ADDRESS_TIMED_OUT) return true;
    // In a state that should pass, the flag counts once the engine has clearly stopped there.
    return !isStopping(state) && !hasTimedOut(state) && this.#progress.atRest;
  }

  /** Throws if the engine has given up, or the deadline has passed. `first` is whether no data can have moved yet. */
  async #keepWaiting(status: Status, first: boolean): Promise<void> {
    if (!hasTimedOut(status.state) && (await this.#progress.mayWait())) return;
    const transferred = first && status.state < WRITING && status.moved === 0 ? 0 : undefined;
    throw await this.#fail(status, this.#timedOut(status.state), transferred);
  }

  /** Frees the engine, and gives `failure`, or the line held low that lies behind it. */
  async #fail(status: Status, failure: I2CException, transferred?: number): Promise<I2CException> {
    const needsCancel = status.state !== IDLE && !isStopping(status.state);
    this.#latest = needsCancel ? await cancel(this.#chip, this.#timeout, transferred) : status;
    return stuckLine(this.#latest.scl, this.#latest.sda, transferred) ?? failure;
  }

  async #settle(known?: Status): Promise<Status> {
    return (this.#latest = await settle(this.#chip, this.#timeout, known ?? (await this.#chip.status())));
  }

  async #poll(): Promise<Status> {
    return (this.#latest = this.#progress.see(await this.#chip.status()));
  }

  #renewDeadline(): void {
    this.#progress = new Progress(this.#timeout);
  }

  #timedOut(state: number): I2CException {
    if (hasTimedOut(state)) {
      return new I2CException('timeout', `The MCP2221 gave up in state ${hex(state)}; check the wiring and the target`);
    }
    return timedOut(this.#timeout, `the MCP2221 is in state ${hex(state)}`);
  }
}
