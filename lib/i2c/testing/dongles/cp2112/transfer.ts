import type { SimulatedWire } from '../../wire/wire.js';

/** Why a transfer failed, as the status report numbers it. */
export const FAILURES = { addressNack: 0, busNotFree: 1, lost: 2, readIncomplete: 3, writeIncomplete: 4 };

/** The milliseconds for which SCL may be low, if that is limited. */
const SCL_LOW_LIMIT = 25;

/** What the host has asked for. */
export interface Request {
  /** The address as it goes on the wire, for a write. */
  readonly addressByte: number;
  readonly write: Uint8Array;
  readonly read: number;
}

/** The settings that bear on a transfer. */
export interface Limits {
  /** In milliseconds; 0 for none. */
  readonly timeout: number;
  readonly limitsSclLow: boolean;
  /** 0 for no limit. */
  readonly attempts: number;
  readonly hasRepeatedStart: boolean;
}

/** A routine that pauses while it waits for the bus, and gives the reason if it fails. */
type Steps = Generator<void, number | undefined, void>;

/** One transfer of a CP2112. It goes as far as the bus lets it whenever it is told to {@link advance}. */
export class Transfer {
  /** The bytes that it has read, from which the host's fetches take. */
  readonly received: number[] = [];
  /** How many it has read in all. */
  count = 0;
  /** The attempts after the first. */
  retries = 0;
  /** Set once it has ended. */
  result: { failure: number | undefined } | undefined;
  /** What the status says while it is busy: 1 after a refused address, 2 while it reads, and 3 while it writes. */
  activity = 0;
  readonly #wire: SimulatedWire;
  readonly #request: Request;
  readonly #limits: Limits;
  readonly #began = performance.now();
  readonly #steps = this.#attempts();

  constructor(wire: SimulatedWire, request: Request, limits: Limits) {
    this.#wire = wire;
    this.#request = request;
    this.#limits = limits;
  }

  advance(): void {
    if (this.result) return;
    const { timeout } = this.#limits;
    const { done, value } = this.#steps.next();
    if (done) this.result = { failure: value };
    else if (timeout && performance.now() - this.#began >= timeout) {
      this.cancel(this.activity === 1 ? FAILURES.addressNack : FAILURES.busNotFree);
    } else if (!this.#wire.scl) void this.#wire.lines.until(() => this.#wire.scl).then(() => this.advance());
  }

  cancel(failure = this.#request.read ? FAILURES.readIncomplete : FAILURES.writeIncomplete): void {
    if (this.result) return;
    this.result = { failure };
    if (this.#wire.busy) this.#wire.stop();
  }

  *#attempts(): Steps {
    for (; ; this.retries++) {
      const failure = yield* this.#attempt();
      const stopFailure = this.#wire.busy ? yield* this.#clock() : undefined;
      if (this.#wire.busy) this.#wire.stop();
      const passing = failure === FAILURES.addressNack || failure === FAILURES.lost;
      if (!passing || this.retries + 1 === this.#limits.attempts) return failure ?? stopFailure;
      if (!this.#limits.attempts) yield;
    }
  }

  *#attempt(): Steps {
    const { addressByte, write, read } = this.#request;
    let failure = write.length ? yield* this.#address(addressByte) : undefined;
    for (const byte of write) failure ??= yield* this.#send(byte, FAILURES.writeIncomplete);
    if (failure !== undefined || !read) return failure;
    if (write.length && !this.#limits.hasRepeatedStart) this.#wire.stop();
    failure = yield* this.#address(addressByte | 1);
    while (failure === undefined && this.count < read) {
      failure = yield* this.#clock();
      if (failure === undefined) this.received.push(this.#wire.read(++this.count < read));
    }
    return failure;
  }

  *#address(byte: number): Steps {
    while (!this.#wire.busy && !this.#wire.sda) yield;
    const failure =
      (yield* this.#clock()) ?? (this.#wire.start() ? yield* this.#send(byte, FAILURES.addressNack) : FAILURES.lost);
    this.activity = failure === FAILURES.addressNack ? 1 : byte & 1 ? 2 : 3;
    return failure;
  }

  *#send(byte: number, refusal: number): Steps {
    const failure = yield* this.#clock();
    if (failure !== undefined) return failure;
    const answer = this.#wire.sda ? this.#wire.write(byte) : 'lost';
    return answer === 'ack' ? undefined : answer === 'nack' ? refusal : FAILURES.lost;
  }

  /** Waits for SCL to rise. */
  *#clock(): Steps {
    for (const since = performance.now(); !this.#wire.scl; yield) {
      if (this.#limits.limitsSclLow && performance.now() - since > SCL_LOW_LIMIT) return FAILURES.busNotFree;
    }
    return undefined;
  }
}
