import type { Bytes } from '../../../../core/bytes.js';
import type { USBInResult } from '../../../devices.js';
import type { SimulatedDongleOptions } from '../../devices/dongle.js';
import {
  SimulatedUSBDevice,
  type ControlAnswer,
  type ControlRequest,
  type USBTraits,
} from '../../devices/usb-device.js';
import { checkChoice, Condition, nextTask } from '../../support.js';
import type { SimulatedTargets } from '../../wire/wire.js';
import { Fifos } from './fifos.js';
import { Mpsse } from './mpsse.js';
import { PinDecoder } from './pin-decoder.js';

/** The options of {@link simulateFT232H}. */
export interface SimulatedFT232HOptions extends SimulatedDongleOptions {
  /** Whether SCL is also wired to AD7, without which adaptive clocking stalls; `false` by default. */
  clockFeedback?: boolean | undefined;
  /** The size of a bulk packet: 512, the default, or 64 as behind a full-speed hub. */
  packetSize?: 512 | 64 | undefined;
  /** The value of the reset request that purges the replies: 1, the default, or 2. The other purges the commands. */
  purgeReceive?: 1 | 2 | undefined;
}

/** The modem and line status that begin every packet to the host. */
const STATUS = [0x32, 0x60];

const RESET = 0x00;
const POLL_STATUS = 0x05;
const SET_LATENCY = 0x09;
const GET_LATENCY = 0x0a;
const SET_MODE = 0x0b;
/** Modem lines, flow control, baud rate, framing, and the event and error characters. */
const UART_SETTINGS = [0x01, 0x02, 0x03, 0x04, 0x06, 0x07];
const MPSSE_MODE = 2;

class FT232H extends SimulatedUSBDevice {
  protected readonly traits: USBTraits;
  readonly #clockFeedback: boolean;
  readonly #purgeReceive: number;
  readonly #payloadSize: number;
  readonly #fifos = new Fifos();
  readonly #pins = new PinDecoder(this.wire, (misuse) => this.#complain(misuse));
  readonly #progress = new Condition();
  #engine: Iterator<void> | undefined;
  #latencyTimer = 16;

  constructor(targets?: SimulatedTargets, options?: SimulatedFT232HOptions) {
    super(targets, options);
    const packetSize = checkChoice('packetSize', options?.packetSize, [512, 64]);
    this.#payloadSize = packetSize - STATUS.length;
    this.#clockFeedback = checkChoice('clockFeedback', options?.clockFeedback, [false, true]);
    this.#purgeReceive = checkChoice('purgeReceive', options?.purgeReceive, [1, 2]);
    const endpoints = [
      { endpointNumber: 1, direction: 'in', type: 'bulk', packetSize },
      { endpointNumber: 2, direction: 'out', type: 'bulk', packetSize },
    ];
    this.traits = { vendorId: 0x0403, productId: 0x6014, bcdDevice: 0x0900, productName: 'Single RS232-HS', endpoints };
  }

  protected override control({ requestType, recipient, request, value, index, data }: ControlRequest): ControlAnswer {
    if (requestType !== 'vendor' || recipient !== 'device') return 'stall';
    if (data && UART_SETTINGS.includes(request)) return [];
    if ((index & 0xff) > 1) return 'stall';
    if (!data) return request === GET_LATENCY ? [this.#latencyTimer] : request === POLL_STATUS ? STATUS : 'stall';
    if (request === SET_LATENCY && value >= 1 && value <= 255) this.#latencyTimer = value;
    else if (request === SET_MODE) this.#setMode(value >> 8);
    else if (request !== RESET || value > 2) return 'stall';
    else if (value === this.#purgeReceive) this.#fifos.purgeReplies();
    else if (value) this.#fifos.purgeCommands();
    this.#advance();
    return [];
  }

  /** Does not end while the FIFO is full, as it stays if the host does not read the replies. */
  protected override async bulkOut(bytes: Bytes, wanted: () => boolean): Promise<void> {
    await nextTask();
    for (let rest = bytes; rest.length;) {
      await this.#progress.until(() => !this.#fifos.commandsFull);
      if (!wanted()) return;
      if (!this.#engine) return this.#complain('Commands were sent outside MPSSE mode, and went to the UART');
      rest = rest.subarray(this.#fifos.addCommands(rest));
      this.#advance();
    }
  }

  protected override async bulkIn(length: number, wanted: () => boolean): Promise<USBInResult> {
    let bytes: number[] = [];
    for (let full = true; full && bytes.length < length;) {
      const payload = await this.#nextPayload(wanted);
      bytes.push(...STATUS, ...payload);
      full = payload.length === this.#payloadSize;
    }
    if (bytes.length <= STATUS.length || !wanted()) {
      this.roundTrips += Number(wanted());
      await nextTask();
    } else if (!(await this.carryReply())) bytes = STATUS;
    return {
      status: bytes.length > length ? 'babble' : 'ok',
      data: new DataView(Uint8Array.from(bytes.slice(0, length)).buffer),
    };
  }

  protected override unplugged(): void {
    this.#engine = undefined;
    super.unplugged();
  }

  /** A packet goes when it is full, when the engine flushes it, or when the latency timer runs out. */
  async #nextPayload(wanted: () => boolean): Promise<number[]> {
    const fifos = this.#fifos;
    let expired = false;
    const timer = setTimeout(() => {
      expired = true;
      this.#progress.notify();
    }, this.#latencyTimer);
    await this.#progress.until(() => expired || fifos.flushing || fifos.replies.length >= this.#payloadSize);
    clearTimeout(timer);
    if (!wanted()) return [];
    const payload = fifos.replies.splice(0, this.#payloadSize);
    if (payload.length < this.#payloadSize) fifos.flushing = false;
    this.#advance();
    return payload;
  }

  #setMode(mode: number): void {
    if (mode !== MPSSE_MODE) {
      this.#engine = undefined;
      this.#pins.now += 1000;
      this.#pins.drive(true, true);
      return;
    }
    const complain = (misuse: string): void => this.#complain(misuse);
    this.#engine ??= new Mpsse(this.wire, this.#pins, this.#fifos, this.#clockFeedback, complain).run();
  }

  /** Runs the engine as far as it can go, and again when a clock that is held comes free. */
  #advance(): void {
    this.#engine?.next();
    this.#progress.notify();
    if (!this.wire.scl) void this.wire.lines.until(() => this.wire.scl).then(() => this.#advance());
  }

  #complain(misuse: string): void {
    if (!this.misuse.includes(misuse)) this.misuse.push(misuse);
  }
}

/**
 * Simulates an FTDI FT232H wired for I2C, as a WebUSB device: AD0 is SCL, and AD1 and AD2 are SDA. It runs MPSSE
 * commands pin by pin, so the targets see only what the host's waveform really says.
 *
 * @example
 * const bus = await FT232H.open(simulateFT232H([new SimulatedEEPROM(0x50, '24C256')]));
 */
export function simulateFT232H(targets?: SimulatedTargets, options?: SimulatedFT232HOptions): SimulatedUSBDevice {
  return new FT232H(targets, options);
}
