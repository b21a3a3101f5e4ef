import { digits } from '../../support.js';
import type { SimulatedWire } from '../../wire/wire.js';
import type { Quirks } from './options.js';
import { BUS_KEPT, IDLE, LAST_PIECE_READY, PIECE, PIECE_READY, READ, STOP } from './states.js';
import { Transfer, type Pause, type Request } from './transfer.js';

/** Where a transfer goes after a pulse on the idle bus, whatever address was asked for. */
const GARBLED_ADDRESS = 0x23;

/** The I2C engine of an MCP2221: what it takes, what it refuses, and what a cancel does to it. */
export class Engine {
  /** The transfer under way, or else the last one. */
  transfer: Transfer | undefined;
  readonly #wire: SimulatedWire;
  readonly #quirks: Quirks;
  readonly #misuse: string[];
  #steps: Iterator<Pause, void> | undefined;
  #pause: Pause | undefined;
  /** The state, where a cancel has overruled the transfer's. */
  #cancelled: number | undefined;
  #wedged = false;
  #glitchesCleared: number;

  constructor(wire: SimulatedWire, quirks: Quirks, misuse: string[]) {
    this.#wire = wire;
    this.#quirks = quirks;
    this.#misuse = misuse;
    this.#glitchesCleared = wire.glitches;
  }

  get state(): number {
    return this.#wedged ? STOP.timedOut : (this.#cancelled ?? this.transfer?.state ?? IDLE);
  }

  /** Whether the engine believes that someone else has the bus. */
  get disturbed(): boolean {
    const lostBus = this.transfer?.lostBus === true && this.#cancelled === undefined;
    return lostBus || this.#wire.glitches > this.#glitchesCleared;
  }

  /** Lets the time between two reports go by. */
  tick(): void {
    if (this.#cancelled === STOP.passing[1]) this.#cancelled = IDLE;
    if (this.#pause === 'busy') this.#resume();
  }

  /** Begins a transfer or takes its next piece, and tells whether it did. */
  submit(request: Request, data: Uint8Array): boolean {
    const { transfer, state } = this;
    if (transfer && !transfer.reads && this.#pause === 'host') return this.#takePiece(transfer, request, data);
    const fromIdle = state === IDLE && (!request.repeated || this.#quirks.restartFromIdle === 'starts');
    if (!fromIdle && !(state === BUS_KEPT && request.repeated)) return false;
    if (fromIdle && request.repeated) this.#misuse.push('A repeated START was asked for with no transaction open');
    if (request.addressByte & 1 && !request.length) this.#misuse.push('A read of no bytes can hang the bus');
    if (this.disturbed) {
      this.#misuse.push('A transfer was begun on a disturbed bus, without a cancel');
      this.#glitchesCleared = this.#wire.glitches;
      request = { ...request, addressByte: (GARBLED_ADDRESS << 1) | (request.addressByte & 1) };
    }
    const next = (this.transfer = new Transfer(request, this.#wire, this.#quirks));
    next.nacked = transfer?.nacked ?? false;
    this.#cancelled = undefined;
    this.#steps = next.run();
    if (next.reads) this.#resume();
    else this.#takePiece(next, request, data);
    return true;
  }

  /** Hands over the piece that is ready, if one is. */
  fetch(): number[] | undefined {
    const { transfer, state } = this;
    if (!transfer || (state !== PIECE_READY && state !== LAST_PIECE_READY)) return undefined;
    const piece = transfer.buffer.splice(0, PIECE);
    transfer.exchanged += piece.length;
    this.#resume();
    return piece;
  }

  /** Cancels, and gives byte 2 of the reply. */
  cancel(): number {
    const { state } = this;
    const documented = this.#quirks.cancelReply === 'data-sheet';
    const linesHigh = this.#wire.sda && this.#wire.scl;
    const needless = (state === IDLE && !this.disturbed) || STOP.passing.includes(state);
    if (needless && linesHigh) this.#punishCancel(state);
    this.#glitchesCleared = this.#wire.glitches;
    if (state === IDLE) return documented ? 0x11 : 0x00;
    const midRead = this.transfer?.reads === true && this.#pause !== undefined;
    this.halt();
    if (this.transfer?.reads && !(midRead && this.#quirks.cancelHoldsSda)) this.#wire.end('abandoned');
    else this.#wire.stop();
    this.#cancelled = !linesHigh ? STOP.timedOut : documented ? STOP.passing[1] : IDLE;
    return documented ? 0x10 : 0x00;
  }

  /** Drops the transfer where it stands. */
  halt(): void {
    this.#steps = this.#pause = undefined;
  }

  #punishCancel(state: number): void {
    const { needlessCancel } = this.#quirks;
    if (needlessCancel === 'harmless' || (needlessCancel === 'wedges-unused' && this.transfer)) return;
    this.#misuse.push(`A cancel in state 0x${digits(state)} wedged the engine`);
    this.#wedged = true;
  }

  #takePiece(transfer: Transfer, request: Request, data: Uint8Array): boolean {
    const { code, length, addressByte } = transfer.request;
    if (request.code !== code || request.length !== length || request.addressByte !== addressByte) return false;
    const piece = data.subarray(0, length - transfer.exchanged);
    transfer.buffer.push(...piece);
    transfer.exchanged += piece.length;
    this.#resume();
    return true;
  }

  #resume(): void {
    const steps = this.#steps;
    this.#pause = steps?.next().value ?? undefined;
    if (this.#pause !== 'clock') return;
    const { lines } = this.#wire;
    const limit = this.state === READ.passing[0] ? this.#quirks.readStretchLimit : this.#quirks.stretchLimit;
    const over = limit < Infinity ? lines.clockRises(limit) : lines.until(() => lines.scl);
    void over.then(() => steps === this.#steps && this.#resume());
  }
}
