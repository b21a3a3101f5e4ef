import type { Bytes } from '../../../core/bytes.js';
import { addressNack, dataNack, stuckLine, timedOut } from '../../failures.js';
import { I2CException } from '../../i2c-exception.js';
import type { I2CTransaction } from '../../transaction.js';
import { isAck, SAMPLE, type Commands, type Signalling, type Waveform } from './waveform.js';

/** Commands, and what to do with their one byte of reply. */
export interface Step {
  readonly commands: Commands;
  readonly take: (reply: number) => void;
  /** The commands release SCL and sample it. The next step is right only if it has risen. */
  readonly raisesClock?: boolean;
}

function stretched({ pins, openDrain }: Signalling): I2CException {
  const wiring = `wire SCL to ${pins}7${openDrain ? '' : `, give ${pins}0 a diode`}`;
  return new I2CException(
    'bus-error',
    `A target stretched the clock, and may have taken wrong bytes; ${wiring} and pass clockStretching: true`,
  );
}

function jammed(): I2CException {
  return new I2CException('bus-error', 'SDA was held low, and the target may have taken wrong bytes; check the wiring');
}

/** One transaction as steps, and what their replies have shown. Steps are made on demand, and a failure cuts them short. */
export class Script {
  readonly bytes: Bytes;
  /** Whether SCL stayed low where it had to rise, so that a START, a bit or the STOP may be missing. */
  missedClock = false;
  readonly #transaction: I2CTransaction;
  readonly #waveform: Waveform;
  /** Whether SDA was low where it had to be high, so that a bit was wrong or the repeated START is missing. */
  #missedData = false;
  #before: number | undefined;
  #after = 0;
  #nack: I2CException | undefined;

  constructor(transaction: I2CTransaction, waveform: Waveform) {
    this.#transaction = transaction;
    this.#waveform = waveform;
    this.bytes = new Uint8Array(transaction.read);
  }

  /** Whether the lines were high before the transaction and after it, and rose whenever that was checked. */
  get sound(): boolean {
    return !this.#upset && this.#waveform.isFree(this.#after);
  }

  get acknowledged(): boolean {
    return !this.#nack;
  }

  *steps(): Generator<Step> {
    const { address, write, read } = this.#transaction;
    const waveform = this.#waveform;
    // A stretch is likeliest after a target's ACK. Shifts that do not wait would miss it, so the pulse is made by hand.
    const byHand = !waveform.signalling.adaptive;
    yield { commands: SAMPLE, take: (sample) => (this.#before = sample) };
    if (write.length > 0 || !read) yield this.#checked(waveform.start(address << 1), () => addressNack(0));
    for (let index = 0; index < write.length && !this.#failed; index++) {
      if (byHand) yield this.#raiseClock(write[index] > 0x7f);
      yield this.#checked(waveform.write(write[index], byHand), () => dataNack(index));
    }
    if (read && write.length > 0 && !this.#failed) yield this.#raiseClock(true);
    if (read && !this.#failed) yield* this.#read(byHand);
    yield this.#raiseClock(false);
    yield { commands: waveform.stop(), take: (sample) => (this.#after = sample) };
  }

  /** Once the steps have run: what went wrong, if anything did. */
  failure(timeout: number): I2CException | undefined {
    const waveform = this.#waveform;
    // With SDA low, everything looks acknowledged. The batch ran all the same, so it may be repeated only if it is
    // clear that no target took any of it: the line was low throughout, or the very first byte was refused.
    const untouched = !this.#transaction.write.length || !waveform.isFree(this.#after) || this.#nack?.transferred === 0;
    const stuck = stuckLine(...waveform.linesOf(this.#before ?? 0), untouched ? 0 : undefined);
    if (stuck) return stuck;
    const { signalling } = waveform;
    if (this.missedClock)
      return signalling.adaptive ? timedOut(timeout, 'a target is stretching SCL') : stretched(signalling);
    return this.#missedData ? jammed() : (stuckLine(...waveform.linesOf(this.#after)) ?? this.#nack);
  }

  get #upset(): boolean {
    return this.missedClock || this.#missedData || (this.#before !== undefined && !this.#waveform.isFree(this.#before));
  }

  get #failed(): boolean {
    return this.#upset || !this.acknowledged;
  }

  *#read(byHand: boolean): Generator<Step> {
    const { address, write, read } = this.#transaction;
    const { bytes } = this;
    const waveform = this.#waveform;
    yield this.#checked(waveform.start((address << 1) | 1), () => addressNack(write.length));
    if (byHand) yield this.#raiseClock(true, (sdaHigh) => (bytes[0] = sdaHigh ? 0x80 : 0));
    for (let index = 0, last = false; !last; index++) {
      const begun = byHand && index === 0;
      last = index === read - 1 || this.#failed;
      yield { commands: waveform.read(last, begun), take: (bits) => (bytes[index] |= begun ? bits & 0x7f : bits) };
    }
  }

  #checked(commands: Commands, nack: () => I2CException): Step {
    return { commands, take: (reply) => void (isAck(reply) || (this.#nack ??= nack())) };
  }

  #raiseClock(sdaHigh: boolean, takeData?: (sdaHigh: boolean) => void): Step {
    const take = (sample: number): void => {
      const [scl, sda] = this.#waveform.linesOf(sample);
      this.missedClock ||= !scl;
      if (takeData) takeData(sda);
      else this.#missedData ||= sdaHigh && !sda;
    };
    return { commands: this.#waveform.raiseClock(sdaHigh), take, raisesClock: true };
  }
}
