import type { Bytes } from '../../../../core/bytes.js';
import type { USBInResult } from '../../../devices.js';
import type { SimulatedDongleOptions } from '../../devices/dongle.js';
import {
  SimulatedUSBDevice,
  type ControlAnswer,
  type ControlRequest,
  type USBTraits,
} from '../../devices/usb-device.js';
import { checkChoice, Condition, digits, forever, nextTask } from '../../support.js';
import type { SimulatedTargets } from '../../wire/wire.js';
import { Engine, PACKET_SIZE } from './engine.js';

/** The options of {@link simulateCH341A}. */
export interface SimulatedCH341AOptions extends SimulatedDongleOptions {
  /** What the chip does while a target holds SCL, which no account says: it `ignores` that (the default), or `waits`. */
  heldClock?: 'ignores' | 'waits' | undefined;
}

const GET_PINS = 0xa0;
const I2C_STREAM = 0xaa;

const GET_STATUS = 0x52;
const GET_VERSION = 0x5f;

const BULK = 2;

class CH341A extends SimulatedUSBDevice {
  protected readonly traits: USBTraits = {
    vendorId: 0x1a86,
    productId: 0x5512,
    bcdDevice: 0x0303,
    productName: '',
    // The interrupt endpoint comes first here, to catch a host that goes by direction alone.
    interfaces: [
      [
        { endpointNumber: 1, direction: 'in', type: 'interrupt', packetSize: 8 },
        { endpointNumber: BULK, direction: 'in', type: 'bulk', packetSize: PACKET_SIZE },
        { endpointNumber: BULK, direction: 'out', type: 'bulk', packetSize: PACKET_SIZE },
      ],
    ],
  };
  readonly #engine: Engine;
  readonly #changed = new Condition();
  /** The chip has room for one packet each way. The command keeps its place until its reply has one. */
  #busy = false;
  #reply: number[] | undefined;

  constructor(targets?: SimulatedTargets, options?: SimulatedCH341AOptions) {
    super(targets, options);
    const waits = checkChoice('heldClock', options?.heldClock, ['ignores', 'waits']) === 'waits';
    this.#engine = new Engine(this.wire, this.misuse, waits);
  }

  protected override control({ requestType, request, data }: ControlRequest): ControlAnswer {
    if (requestType !== 'vendor' || data) return 'stall';
    return request === GET_VERSION ? [0x30, 0x00] : request === GET_STATUS ? [...this.#pins(), 0, 0] : 'stall';
  }

  protected override async bulkOut(bytes: Bytes, wanted: () => boolean): Promise<void> {
    await nextTask();
    for (let at = 0; at < bytes.length; at += PACKET_SIZE) {
      await this.#changed.until(() => !this.#busy);
      if (!wanted()) return;
      void this.#serve([...bytes.subarray(at, at + PACKET_SIZE)]);
    }
  }

  /** Full packets add up to one transfer, and a short one ends it. With no reply due, it never ends. */
  protected override async bulkIn(length: number, wanted: () => boolean, endpoint: number): Promise<USBInResult> {
    if (endpoint !== BULK) return forever();
    const bytes: number[] = [];
    for (let last = false; !last;) {
      await this.#changed.until(() => this.#reply);
      if (!wanted()) return forever();
      bytes.push(...(this.#reply ?? []));
      last = bytes.length % PACKET_SIZE !== 0 || bytes.length >= length;
      const arrived = !last || (await this.carryReply());
      // A reply that the host stopped waiting for is still there for its next transfer.
      if (!wanted()) return forever();
      this.#reply = undefined;
      this.#changed.notify();
      if (!arrived) return forever();
    }
    const data = new DataView(Uint8Array.from(bytes.slice(0, length)).buffer);
    return { status: bytes.length > length ? 'babble' : 'ok', data };
  }

  async #serve([kind, ...commands]: number[]): Promise<void> {
    this.#busy = true;
    const reply = kind === I2C_STREAM ? await this.#engine.run(commands) : kind === GET_PINS ? this.#pins() : undefined;
    if (!reply) this.misuse.push(`A packet began with 0x${digits(kind)}: every 32 bytes need their own 0xAA`);
    if (reply?.length) {
      await this.#changed.until(() => !this.#reply);
      this.#reply = reply;
    }
    this.#busy = false;
    this.#changed.notify();
  }

  /** Within a transaction the chip itself rests SCL low. */
  #pins(): number[] {
    const { sda, scl, busy } = this.wire;
    return [0xff, 0xef, (sda ? 0x80 : 0) | (scl && !busy ? 0x40 : 0) | 0x0f, 0, 0, 0];
  }
}

/**
 * Simulates a WCH CH341A whose jumper is set for I2C, as a WebUSB device.
 *
 * @example
 * const bus = await CH341A.open(simulateCH341A([new SimulatedEEPROM(0x50, '24C02')]));
 */
export function simulateCH341A(targets?: SimulatedTargets, options?: SimulatedCH341AOptions): SimulatedUSBDevice {
  return new CH341A(targets, options);
}
