import type { Bytes } from '../../../../core/bytes.js';
import type { ControlAnswer, ControlRequest } from '../../devices/usb-device.js';
import { Condition } from '../../support.js';
import type { SimulatedWire } from '../../wire/wire.js';
import { Fifos } from './fifos.js';
import type { Model } from './models.js';
import { Mpsse } from './mpsse.js';
import { Port, type Wiring } from './port.js';

/** The modem and line status that begin every packet to the host. */
export const STATUS = [0x32, 0x60];

const RESET = 0x00;
const POLL_STATUS = 0x05;
const SET_LATENCY = 0x09;
const GET_LATENCY = 0x0a;
const SET_MODE = 0x0b;
const MPSSE_MODE = 2;

/** What a channel has from its chip. */
export interface ChannelSetup {
  readonly model: Model;
  readonly hasEngine: boolean;
  readonly payloadSize: number;
  readonly purgeReceive: number;
  readonly complain: (misuse: string) => void;
}

/** One USB interface of an FTDI chip, with its own FIFOs, engine and pins. */
export class Channel {
  readonly #setup: ChannelSetup;
  readonly #wire: SimulatedWire;
  readonly #port: Port;
  readonly #fifos: Fifos;
  readonly #progress = new Condition();
  #engine: Iterator<void> | undefined;
  #latencyTimer = 16;

  constructor(wiring: Wiring, setup: ChannelSetup) {
    this.#setup = setup;
    this.#wire = wiring.wire;
    this.#port = new Port(wiring, setup.complain);
    this.#fifos = new Fifos(setup.model.fifoSize);
  }

  control({ request, value, data }: ControlRequest): ControlAnswer {
    if (!data) return request === GET_LATENCY ? [this.#latencyTimer] : request === POLL_STATUS ? STATUS : 'stall';
    if (request === SET_LATENCY && value >= 1 && value <= 255) this.#latencyTimer = value;
    else if (request === SET_MODE) this.#setMode(value >> 8);
    else if (request !== RESET || value > 2) return 'stall';
    else if (value === this.#setup.purgeReceive) this.#fifos.purgeReplies();
    else if (value) this.#fifos.purgeCommands();
    this.#advance();
    return [];
  }

  /** Does not end while the FIFO is full, as it stays if the host does not read the replies. */
  async take(bytes: Bytes, wanted: () => boolean): Promise<void> {
    for (let rest = bytes; rest.length;) {
      await this.#progress.until(() => !this.#fifos.commandsFull);
      if (!wanted()) return;
      if (!this.#engine) return this.#setup.complain('Commands were sent outside MPSSE mode, and went to the UART');
      rest = rest.subarray(this.#fifos.addCommands(rest));
      this.#advance();
    }
  }

  /** A packet goes when it is full, when the engine flushes it, or when the latency timer runs out. */
  async nextPayload(wanted: () => boolean): Promise<number[]> {
    const fifos = this.#fifos;
    const { payloadSize } = this.#setup;
    let expired = false;
    const timer = setTimeout(() => {
      expired = true;
      this.#progress.notify();
    }, this.#latencyTimer);
    await this.#progress.until(() => expired || fifos.flushing || fifos.replies.length >= payloadSize);
    clearTimeout(timer);
    if (!wanted()) return [];
    const payload = fifos.replies.splice(0, payloadSize);
    if (payload.length < payloadSize) fifos.flushing = false;
    this.#advance();
    return payload;
  }

  powerOff(): void {
    this.#engine = undefined;
    this.#wire.end('abandoned');
  }

  #setMode(mode: number): void {
    const { model, hasEngine, complain } = this.#setup;
    if (mode === MPSSE_MODE && hasEngine) {
      this.#engine ??= new Mpsse(this.#wire, this.#port, this.#fifos, model.lacks, complain).run();
      return;
    }
    this.#engine = undefined;
    this.#port.bus.elapse(1000);
    this.#port.reset();
  }

  /** Runs the engine as far as it can go, and again when a clock that is held comes free. */
  #advance(): void {
    const wire = this.#wire;
    this.#engine?.next();
    this.#progress.notify();
    if (!wire.scl) void wire.lines.until(() => wire.scl).then(() => this.#advance());
  }
}
