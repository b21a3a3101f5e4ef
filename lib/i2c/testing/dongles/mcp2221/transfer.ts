import type { SimulatedWire } from '../../wire/wire.js';
import type { Quirks } from './options.js';
import * as states from './states.js';
import { PIECE, type Phase } from './states.js';

/** What a transfer command asks for. */
export interface Request {
  readonly code: number;
  readonly length: number;
  /** With the read bit. */
  readonly addressByte: number;
  readonly repeated: boolean;
  readonly keepsBus: boolean;
}

/** Why a transfer has paused: to seem busy for a report, until the host moves a piece, or until SCL rises. */
export type Pause = 'busy' | 'host' | 'clock';

/** Ends a transfer early, in a state that needs a cancel. */
class Halt extends Error {
  constructor(readonly state: number) {
    super();
  }
}

type Steps<T = void> = Generator<Pause, T, void>;

/** One transfer of the MCP2221's engine, as a routine that pauses wherever the host could find it waiting. */
export class Transfer {
  state = states.START.passing[0];
  /** The data bytes moved so far. */
  moved = 0;
  /** Until the address has been answered, this is still that of the transfer before. */
  nacked = false;
  lostBus = false;
  /** Bytes from the host that are yet to be written, or bytes read that it has yet to fetch. */
  readonly buffer: number[] = [];
  /** How many bytes the host has handed over or fetched. */
  exchanged = 0;
  readonly #wire: SimulatedWire;
  readonly #quirks: Quirks;

  constructor(
    readonly request: Request,
    wire: SimulatedWire,
    quirks: Quirks,
  ) {
    this.#wire = wire;
    this.#quirks = quirks;
  }

  get reads(): boolean {
    return (this.request.addressByte & 1) === 1;
  }

  /** Runs the transfer, leaving in `state` where it came to rest. */
  *run(): Steps {
    try {
      this.state = yield* this.#transact();
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      this.state = error.state;
    }
  }

  *#transact(): Steps<number> {
    const opening = this.request.repeated ? states.RESTART : states.START;
    yield* this.#linesHigh(opening);
    this.#wire.start();
    // A START is over long before the next report.
    yield* this.#dawdle(states.ADDRESS);
    this.nacked = !(yield* this.#send(states.ADDRESS, this.request.addressByte));
    if (!this.nacked) return yield* this.reads ? this.#read() : this.#write();
    yield* this.#stop(states.NACK_STOP);
    const state = this.#quirks.addressNackState;
    return state === 0x23 && !this.reads ? states.ADDRESS_NACK : state;
  }

  *#write(): Steps<number> {
    const [phase, hungry] = this.#quirks.state43 === 'ack' ? [states.WRITE_AWAITING_ACK, 0x40] : [states.WRITE, 0x43];
    while (this.moved < this.request.length) {
      this.state = hungry;
      while (!this.buffer.length) yield 'host';
      yield* this.#dawdle(phase);
      for (const byte of this.buffer) {
        if (!(yield* this.#send(phase, byte))) return yield* this.#refused();
        this.moved++;
      }
      this.buffer.length = 0;
    }
    if (this.request.keepsBus) return states.BUS_KEPT;
    yield* this.#stop(states.STOP);
    return states.IDLE;
  }

  *#refused(): Steps<number> {
    const shown = this.#quirks.dataNack;
    this.nacked = shown !== 'count';
    if (shown === 'flag') this.moved = this.request.length;
    this.buffer.length = 0;
    yield* this.#stop(states.STOP);
    return shown === 'latched' ? states.ADDRESS_NACK : states.IDLE;
  }

  *#read(): Steps<number> {
    const { length } = this.request;
    while (this.moved < length) {
      yield* this.#dawdle(states.READ);
      const end = this.#quirks.buffersReads ? length : Math.min(length, this.moved + PIECE);
      for (; this.moved < end; this.moved++) {
        yield* this.#linesHigh(states.READ);
        this.buffer.push(this.#wire.read(this.moved < length - 1));
      }
      if (this.moved < length) yield* this.#handOver();
    }
    yield* this.#stop(states.STOP);
    yield* this.#handOver();
    return states.IDLE;
  }

  *#handOver(): Steps {
    while (this.buffer.length) {
      this.state = this.request.length - this.exchanged > PIECE ? states.PIECE_READY : states.LAST_PIECE_READY;
      yield 'host';
    }
  }

  *#send(phase: Phase, byte: number): Steps<boolean> {
    yield* this.#linesHigh(phase);
    const answer = this.#wire.write(byte);
    this.lostBus = answer === 'lost';
    if (this.lostBus) throw new Halt(phase.timedOut);
    return answer === 'ack';
  }

  *#stop(phase: Phase): Steps {
    yield* this.#dawdle(phase);
    yield* this.#linesHigh(phase);
    if (!this.#wire.stop()) throw new Halt(phase.timedOut);
  }

  /** Shows the passing states of a phase, one for each report. */
  *#dawdle({ passing }: Phase): Steps {
    for (let poll = 0; poll < this.#quirks.busyPolls; poll++) {
      this.state = passing[poll % passing.length];
      yield 'busy';
    }
  }

  *#linesHigh(phase: Phase): Steps {
    if (!this.#wire.scl) {
      this.state = phase.passing[0];
      yield 'clock';
    }
    if (!this.#wire.scl || !this.#wire.sda) throw new Halt(phase.timedOut);
  }
}
