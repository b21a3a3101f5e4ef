import type { Bytes } from '../../../../core/bytes.js';
import type { USBInResult } from '../../../devices.js';
import type { SimulatedDongleOptions } from '../../devices/dongle.js';
import {
  SimulatedUSBDevice,
  type ControlAnswer,
  type ControlRequest,
  type USBTraits,
} from '../../devices/usb-device.js';
import { checkChoice, nextTask } from '../../support.js';
import { wireOf, type SimulatedTargets } from '../../wire/wire.js';
import { Channel, STATUS } from './channel.js';
import type { Model } from './models.js';

/** The options of {@link simulateFT232H}. */
export interface SimulatedFT232HOptions extends SimulatedDongleOptions {
  /** Whether SCL is also wired to AD7, without which adaptive clocking stalls; `false` by default. */
  clockFeedback?: boolean | undefined;
  /** The size of a bulk packet: 512, the default, or 64 as behind a full-speed hub. */
  packetSize?: 512 | 64 | undefined;
  /** The value of the reset request that purges the replies: 1, the default, or 2. The other purges the commands. */
  purgeReceive?: 1 | 2 | undefined;
}

/** A chip as it sits on a board. */
export interface Board {
  readonly model: Model;
  /** The channel that the targets are wired to. */
  readonly wired: number;
  /** What the other channel with an engine is wired to. */
  readonly others?: SimulatedTargets | undefined;
  readonly diode: boolean;
}

/** Modem lines, flow control, baud rate, framing, and the event and error characters. */
const UART_SETTINGS = [0x01, 0x02, 0x03, 0x04, 0x06, 0x07];

/** The USB side of an FTDI chip. Channel n has interface n, and the endpoints 2n + 1 and 2n + 2. */
export class Chip extends SimulatedUSBDevice {
  protected readonly traits: USBTraits;
  readonly #channels: Channel[];
  readonly #payloadSize: number;

  constructor(targets: SimulatedTargets | undefined, options: SimulatedFT232HOptions | undefined, board: Board) {
    super(targets, options);
    const { model, wired, others, diode } = board;
    const packetSize = checkChoice('packetSize', options?.packetSize, [512, 64]);
    const clockFeedback = checkChoice('clockFeedback', options?.clockFeedback, [false, true]);
    const purgeReceive = checkChoice('purgeReceive', options?.purgeReceive, [1, 2]);
    const payloadSize = (this.#payloadSize = packetSize - STATUS.length);
    const complain = (misuse: string): void => void (this.misuse.includes(misuse) || this.misuse.push(misuse));
    this.#channels = Array.from({ length: model.channels }, (_, index) => {
      const hasEngine = index < model.engines;
      const wire = index === wired ? this.wire : wireOf(hasEngine ? others : undefined);
      return new Channel({ wire, clockFeedback, diode }, { model, hasEngine, payloadSize, purgeReceive, complain });
    });
    const interfaces = this.#channels.map((_, index) => [
      { endpointNumber: 2 * index + 1, direction: 'in', type: 'bulk', packetSize },
      { endpointNumber: 2 * index + 2, direction: 'out', type: 'bulk', packetSize },
    ]);
    this.traits = { ...model, vendorId: 0x0403, interfaces };
  }

  protected override control(setup: ControlRequest): ControlAnswer {
    if (setup.requestType !== 'vendor' || setup.recipient !== 'device') return 'stall';
    if (setup.data && UART_SETTINGS.includes(setup.request)) return [];
    // Channels count from 1 here, and 0 means the first too.
    return this.#channels[Math.max((setup.index & 0xff) - 1, 0)]?.control(setup) ?? 'stall';
  }

  protected override async bulkOut(bytes: Bytes, wanted: () => boolean, endpoint: number): Promise<void> {
    await nextTask();
    await this.#channelOf(endpoint).take(bytes, wanted);
  }

  protected override async bulkIn(length: number, wanted: () => boolean, endpoint: number): Promise<USBInResult> {
    let bytes: number[] = [];
    for (let full = true; full && bytes.length < length;) {
      const payload = await this.#channelOf(endpoint).nextPayload(wanted);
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
    for (const channel of this.#channels) channel.powerOff();
    super.unplugged();
  }

  #channelOf(endpoint: number): Channel {
    return this.#channels[(endpoint - 1) >> 1];
  }
}
