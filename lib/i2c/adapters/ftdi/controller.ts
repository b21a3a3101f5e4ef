import { ignore } from '../../../core/abort.js';
import type { Bytes } from '../../../core/bytes.js';
import { stuckLine } from '../../failures.js';
import { patience } from '../../patience.js';
import type { I2CTransaction } from '../../transaction.js';
import type { Deadlines } from '../link.js';
import type { Mpsse } from './mpsse.js';
import { Script, type Step } from './script.js';
import { SAMPLE, Waveform, type Commands, type Signalling } from './waveform.js';

/** The most replies to a batch, which must all fit the chip's FIFO. */
const MAX_BATCH = 1000;
const MIN_BATCH = 8;

/** Runs transactions on one channel, in batches, and keeps track of the state that they leave its bus in. */
export class Controller {
  readonly #mpsse: Mpsse;
  readonly #deadlines: Deadlines;
  #waveform: Waveform;
  /** A transaction may lack its STOP. */
  #unfinished = false;
  /** Both lines were high when last sampled. */
  #free = false;

  constructor(mpsse: Mpsse, signalling: Signalling, deadlines: Deadlines) {
    this.#mpsse = mpsse;
    this.#waveform = new Waveform(signalling);
    this.#deadlines = deadlines;
  }

  async configure(signalling: Signalling): Promise<void> {
    const { hz, adaptive } = this.#waveform.signalling;
    if (!this.#mpsse.inStep) await this.#mpsse.restart();
    else if (hz === signalling.hz && adaptive === signalling.adaptive) return;
    const waveform = new Waveform(signalling);
    this.#free = waveform.isFree((await this.#mpsse.run(waveform.setUp(), 1))[0]);
    this.#waveform = waveform;
  }

  async transact(transaction: I2CTransaction): Promise<Bytes> {
    const [script] = await this.#perform([transaction]);
    const failure = script.failure(this.#deadlines.timeout);
    if (failure) throw failure;
    return script.bytes;
  }

  /** Those of `addresses` that answer, or `undefined` if a line was low at any point, so that the answers mean nothing. */
  async probeAll(addresses: readonly number[]): Promise<number[] | undefined> {
    const write = new Uint8Array(0);
    const scripts = await this.#perform(addresses.map((address) => ({ address, write, read: 0 })));
    return this.#free ? addresses.filter((_, index) => scripts[index].acknowledged) : undefined;
  }

  async #perform(transactions: I2CTransaction[]): Promise<Script[]> {
    await this.#prepare();
    const scripts = transactions.map((transaction) => new Script(transaction, this.#waveform));
    this.#unfinished = true;
    await this.#play(stepsOf(scripts));
    this.#unfinished = scripts.some((script) => script.missedClock);
    this.#free = scripts.every((script) => script.sound);
    return scripts;
  }

  /** Clears up after a fault. On a sound bus it does nothing, as every script samples the lines for itself. */
  async #prepare(): Promise<void> {
    await this.configure(this.#waveform.signalling);
    const waveform = this.#waveform;
    const { adaptive } = waveform.signalling;
    // With adaptive clocking, a batch would hang on a low SCL before its sample came back.
    if (this.#free && !this.#unfinished && !adaptive) return;
    let sample = 0;
    const take = (reply: number): number => (sample = reply);
    const stopAfter = (commands: Commands): Step[] => [
      { commands: [...commands, ...waveform.raiseClock(false)], take: ignore, raisesClock: true },
      { commands: waveform.stop(), take },
    ];
    await this.#play(
      this.#unfinished ? stopAfter(waveform.lowerClock()) : [{ commands: SAMPLE, take, raisesClock: true }],
    );
    const [sclHigh, sdaHigh] = waveform.linesOf(sample);
    this.#unfinished &&= !sclHigh;
    if (sclHigh && !sdaHigh) await this.#play(stopAfter(waveform.clear()));
    this.#free = waveform.isFree(sample);
    // Another attempt is of no use where this one has waited for the clock.
    const stuck = stuckLine(...waveform.linesOf(sample), adaptive && !sclHigh ? undefined : 0);
    if (stuck) throw stuck;
  }

  /** Runs steps in batches that, at nine bits a step, are on the bus for less than a quarter of the timeout. */
  async #play(steps: Iterable<Step>): Promise<void> {
    const { hz, adaptive } = this.#waveform.signalling;
    const size = Math.min(Math.max((hz * this.#deadlines.timeout) / 40_000, MIN_BATCH), MAX_BATCH);
    const batch: Step[] = [];
    let waits = adaptive;
    for (const step of steps) {
      batch.push(step);
      // A batch ends with SCL released only in order to wait for it, and after one wait in vain there is no other.
      if (step.raisesClock ? waits : batch.length >= size) waits = await this.#run(batch.splice(0), waits);
    }
    if (batch.length > 0) await this.#run(batch, false);
  }

  /** If it `waits` and the batch ends by releasing SCL, that is sampled until it is high. Tells whether to wait again. */
  async #run(batch: Step[], waits: boolean): Promise<boolean> {
    const commands = batch.flatMap((step) => step.commands);
    const { adaptive, pins } = this.#waveform.signalling;
    const hint = adaptive ? `, as when SCL is held low or is not wired to ${pins}7` : '';
    const replies = await this.#mpsse.run(commands, batch.length, hint);
    const last = batch.length - 1;
    const mayWait = patience(this.#deadlines.timeout);
    while (waits && batch[last].raisesClock && !this.#waveform.linesOf(replies[last])[0]) {
      if ((waits = await mayWait())) replies.set(await this.#mpsse.run(SAMPLE, 1), last);
    }
    batch.forEach(({ take }, index) => take(replies[index]));
    return waits;
  }
}

/** A script after one that missed the clock would hang on it, or write to the target that holds it. */
function* stepsOf(scripts: Script[]): Generator<Step> {
  for (const script of scripts) {
    yield* script.steps();
    if (script.missedClock) return;
  }
}
