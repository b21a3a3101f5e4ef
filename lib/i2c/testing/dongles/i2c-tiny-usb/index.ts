import { ignore } from '../../../../core/abort.js';
import type { SimulatedDongleOptions } from '../../devices/dongle.js';
import {
  SimulatedUSBDevice,
  type ControlAnswer,
  type ControlRequest,
  type USBTraits,
} from '../../devices/usb-device.js';
import { checkChoice, forever } from '../../support.js';
import type { SimulatedTargets } from '../../wire/wire.js';
import { FIRMWARES, type Firmware } from './firmwares.js';

/** The options of {@link simulateI2CTinyUSB}. */
export interface SimulatedI2CTinyUSBOptions extends SimulatedDongleOptions {
  /**
   * The original for the AVR (the default), its builds with the usbtiny stack and for the Digispark, the one for the
   * Raspberry Pi Pico, or i2c-star for the STM32, which no page can drive.
   */
  firmware?: 'avr' | 'avr-usbtiny' | 'digispark' | 'pico' | 'stm32' | undefined;
  /** What becomes of the USB transfer of a message whose address is refused; by default it `completes`. */
  nackedTransfer?: 'completes' | 'stalls' | undefined;
}

const ECHO = 0;
const CAPABILITIES = 1;
const SET_DELAY = 2;
const STATUS = 3;
const MESSAGE = 4;
const FIRST = 1;
const LAST = 2;
const READ_FLAG = 1;

class I2CTinyUSB extends SimulatedUSBDevice {
  protected readonly traits: USBTraits;
  readonly #firmware: Firmware;
  readonly #stallsOnNack: boolean;
  /** Never cleared, so it holds the bytes of earlier messages. */
  readonly #buffer: Uint8Array;
  /** 0 before the first message, and then 1 if the latest was acknowledged and 2 if not. */
  #status = 0;
  /** The request being served. One that waits for SCL keeps all others out, even after the device is reopened. */
  #serving: Promise<unknown> = Promise.resolve();

  constructor(targets?: SimulatedTargets, options?: SimulatedI2CTinyUSBOptions) {
    super(targets, options);
    const name = checkChoice('firmware', options?.firmware, Object.keys(FIRMWARES) as (keyof typeof FIRMWARES)[]);
    const firmware = (this.#firmware = FIRMWARES[name]);
    this.#stallsOnNack = checkChoice('nackedTransfer', options?.nackedTransfer, ['completes', 'stalls']) === 'stalls';
    this.#buffer = new Uint8Array(Math.max(firmware.maxRead, firmware.maxWrite));
    this.traits = { ...firmware, productName: 'i2c-tiny-usb', interfaces: [[]] };
    this.wire.speed = firmware.speed(10);
  }

  protected override control(request: ControlRequest, wanted: () => boolean): Promise<ControlAnswer> {
    const answer = this.#serving.then(() => (wanted() ? this.#serve(request) : 'stall'));
    this.#serving = answer.catch(ignore);
    return answer;
  }

  // It has no endpoint but the control one, so nothing reaches these.
  protected override bulkIn = forever;
  protected override bulkOut = forever;

  #serve(setup: ControlRequest): ControlAnswer | Promise<ControlAnswer> {
    const { request, value, data } = setup;
    if (!this.#firmware.accepts(setup)) return 'stall';
    if ((request & ~(FIRST | LAST)) === MESSAGE) return this.#message(setup);
    if (data) {
      if (request !== SET_DELAY) return 'stall';
      this.wire.speed = Math.round(this.#firmware.speed(value));
      return [];
    }
    if (request === ECHO) return [value & 0xff, (value >> 8) & 0xff];
    if (request === CAPABILITIES) return [0x01, 0x00, 0xff, 0x8e];
    return request === STATUS ? [this.#status] : 'stall';
  }

  async #message({ request, value, index, data, length }: ControlRequest): Promise<ControlAnswer> {
    const { maxRead, maxWrite, refusedRead } = this.#firmware;
    const reads = !data;
    if (length > (reads ? maxRead : maxWrite)) return this.#reject(`A message of ${length} bytes is too long`);
    if (reads !== Boolean(value & READ_FLAG)) return this.#reject("A message's read flag contradicted its direction");
    if (value & ~READ_FLAG) this.misuse.push('No firmware honours any flag but the read flag');
    if (reads && !length) this.misuse.push('A read of no bytes can hang the bus');
    if (data) this.#buffer.set(data);
    const bytes = this.#buffer.subarray(0, length);
    const acknowledged = await this.#firmware.run(this, {
      address: index & 0x7f,
      bytes,
      reads,
      last: (request & LAST) !== 0,
    });
    this.#status = acknowledged ? 1 : 2;
    if (!acknowledged && this.#stallsOnNack) return 'stall';
    if (acknowledged || refusedRead === 'stale') return [...bytes];
    return new Uint8Array(refusedRead === 'zeros' ? length : 0);
  }

  #reject(misuse: string): 'stall' {
    this.misuse.push(misuse);
    return 'stall';
  }
}

/**
 * Simulates an adapter that speaks the i2c-tiny-usb protocol, as a WebUSB device.
 *
 * @example
 * const bus = await I2CTinyUSB.open(simulateI2CTinyUSB([new SimulatedRegisters(0x20)], { firmware: 'pico' }));
 */
export function simulateI2CTinyUSB(
  targets?: SimulatedTargets,
  options?: SimulatedI2CTinyUSBOptions,
): SimulatedUSBDevice {
  return new I2CTinyUSB(targets, options);
}
