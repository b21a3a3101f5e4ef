import { copyOf, type Bytes } from '../../../../core/bytes.js';
import { SimulatedHIDDevice } from '../../devices/hid-device.js';
import { ascii, digits } from '../../support.js';
import type { SimulatedTargets } from '../../wire/wire.js';
import { Engine } from './engine.js';
import { flashPart, PRODUCT } from './flash.js';
import { Gpio } from './gpio.js';
import { quirksOf, type SimulatedMCP2221Options } from './options.js';
import type { SimulatedPin } from './pin.js';
import { ADDRESS, BUS_KEPT, IDLE, READ, RESTART, START, STOP } from './states.js';

const STATUS = 0x10;
const GET_DATA = 0x40;
const SET_PINS = 0x50;
const GET_PINS = 0x51;
const SET_SETTINGS = 0x60;
const GET_SETTINGS = 0x61;
const RESET = 0x70;
const READ_FLASH = 0xb0;
const TRANSFERS: Partial<Record<number, { read: boolean; repeated: boolean; keepsBus: boolean }>> = {
  0x90: { read: false, repeated: false, keepsBus: false },
  0x91: { read: true, repeated: false, keepsBus: false },
  0x92: { read: false, repeated: true, keepsBus: false },
  0x93: { read: true, repeated: true, keepsBus: false },
  0x94: { read: false, repeated: false, keepsBus: true },
};

/** Some chips wake at 500 kHz, which is above their own rating. */
const POWER_UP_DIVIDER = 21;

/** A simulated MCP2221, in the shape of a WebHID device. */
export interface SimulatedMCP2221 extends SimulatedHIDDevice {
  /** GP0 to GP3. As on a new chip, none is a GPIO at first. */
  readonly pins: readonly [SimulatedPin, SimulatedPin, SimulatedPin, SimulatedPin];
}

class MCP2221 extends SimulatedHIDDevice implements SimulatedMCP2221 {
  readonly vendorId = 0x04d8;
  readonly productId = 0x00dd;
  readonly productName = PRODUCT;
  readonly pins: SimulatedMCP2221['pins'];
  readonly #gpio: Gpio;
  readonly #engine: Engine;
  readonly #dividerOffset: number;
  /** Never cleared, so the bytes that a reply does not set are left over from earlier ones. */
  readonly #reply = new Uint8Array(64).fill(0xa5);
  #divider = 0;

  constructor(targets?: SimulatedTargets, options?: SimulatedMCP2221Options) {
    super(targets, options);
    const quirks = quirksOf(options);
    this.#engine = new Engine(this.wire, quirks, this.misuse);
    this.#gpio = new Gpio(quirks.supply);
    this.pins = this.#gpio.pins;
    this.#dividerOffset = quirks.dividerOffset;
    this.#setDivider(POWER_UP_DIVIDER);
  }

  protected override answer(report: Bytes): Bytes | undefined {
    const [code] = report;
    if (code === RESET && report[1] === 0xab && report[2] === 0xcd && report[3] === 0xef) return void this.unplug();
    this.#reply.set([code, 0x00]);
    if (code === STATUS) this.#status(report);
    else if (code === GET_DATA) this.#getData();
    else if (code === SET_PINS) this.#gpio.setPins(report, this.#reply);
    else if (code === GET_PINS) this.#gpio.getPins(this.#reply);
    else if (code === SET_SETTINGS) this.#setSettings(report);
    else if (code === GET_SETTINGS) this.#gpio.getSettings(this.#reply);
    else if (code === READ_FLASH) this.#readFlash(report[1]);
    else this.#transfer(report);
    this.#engine.tick();
    return this.connected ? copyOf(this.#reply) : undefined;
  }

  protected override unplugged(): void {
    this.#engine.halt();
    super.unplugged();
  }

  #status([, , cancel, setSpeed, divider]: Bytes): void {
    const [engine, reply] = [this.#engine, this.#reply];
    reply[2] = cancel === 0x10 ? engine.cancel() : 0x00;
    reply[3] = setSpeed !== 0x20 ? 0x00 : engine.state === IDLE ? 0x20 : 0x21;
    if (reply[3] === 0x20) this.#setDivider((reply[4] = divider));

    const { state, transfer } = engine;
    const fields = new DataView(reply.buffer);
    reply[8] = state;
    fields.setUint16(9, transfer?.request.length ?? 0, true);
    fields.setUint16(11, transfer?.moved ?? 0, true);
    reply[13] = Math.min(60, transfer?.buffer.length ?? 0);
    reply[14] = this.#divider;
    fields.setUint16(16, transfer?.request.addressByte ?? 0, true);
    reply[18] = engine.disturbed || state === BUS_KEPT ? 0x08 : transfer ? 0x10 : 0x00;
    reply[20] = transfer?.nacked ? 0x40 : transfer?.reads && transfer.moved ? 0x20 : 0x00;
    reply[21] = transfer ? 0x60 : 0x00;
    // In an open transaction it is the chip itself that holds SCL low.
    reply[22] = Number(this.wire.scl && !this.wire.busy);
    reply[23] = Number(this.wire.sda);
    reply[25] = Number(transfer?.reads === true && state !== IDLE);
    reply.set(ascii('A612'), 46);
    this.#gpio.fillStatus(reply);
  }

  #setSettings(report: Bytes): void {
    if (this.#gpio.setSettings(report)) return;
    this.misuse.push('A change to the reference of 1.024 V, with the DAC over 26 beside an ADC, crashed the chip');
    this.unplug();
  }

  #readFlash(part: number): void {
    const bytes = flashPart(part);
    this.#reply.set(bytes ? [0x00, ...bytes] : [0x01], 1);
  }

  #getData(): void {
    const { state } = this.#engine;
    const piece = this.#engine.fetch();
    if (piece) this.#reply.set([state, piece.length, ...piece], 2);
    else this.#reply.set(state === IDLE ? [0x00, IDLE, 0] : [0x41, shownWhileReading(state), 127], 1);
  }

  #transfer(report: Bytes): void {
    const [code, low, high, address] = report;
    const shape = TRANSFERS[code];
    if (!shape) {
      this.misuse.push(`Command 0x${digits(code)} is unknown, or would change the flash`);
      this.#reply[1] = 0x01;
      return;
    }
    const request = { ...shape, code, length: low | (high << 8), addressByte: (address & 0xfe) | Number(shape.read) };
    const taken = this.#engine.submit(request, report.subarray(4));
    this.#reply.set(taken ? [0x00, START.passing[0]] : [0x01, this.#engine.state], 1);
  }

  #setDivider(divider: number): void {
    this.#divider = divider;
    this.wire.speed = Math.round(12e6 / (divider + this.#dividerOffset));
  }
}

/** A client that runs on real chips fails on these passing states in this reply, so no host sees them there. */
function shownWhileReading(state: number): number {
  if (START.passing.includes(state) || RESTART.passing.includes(state)) return ADDRESS.passing[0];
  if (state === READ.passing[1]) return READ.passing[0];
  return state === STOP.passing[0] ? STOP.passing[1] : state;
}

/**
 * Simulates the I2C side and the pins of a Microchip MCP2221, as a WebHID device.
 *
 * @example
 * const device = simulateMCP2221([new SimulatedEEPROM(0x50, '24C32')]);
 * const bus = await MCP2221.open(device);
 */
export function simulateMCP2221(targets?: SimulatedTargets, options?: SimulatedMCP2221Options): SimulatedMCP2221 {
  return new MCP2221(targets, options);
}
