import { copyOf, type Bytes } from '../../core/bytes.js';
import type { I2CCapabilities } from '../capabilities.js';
import type { DeviceFilter, USBDeviceLike } from '../devices.js';
import { addressNack, garbled, isKind } from '../failures.js';
import { I2CBus, type I2CBusOptions } from '../i2c-bus.js';
import { I2CException } from '../i2c-exception.js';
import { MAX_DELAY } from '../patience.js';
import type { I2CTransaction } from '../transaction.js';
import { grantedDevices, opening } from './link.js';
import { checkUsbDevice, requestUsbDevice, usbAdvice, UsbLink, vendorRequest } from './usb-link.js';

const ECHO = 0;
const GET_FUNCTIONS = 1;
const SET_DELAY = 2;
const GET_STATUS = 3;
const MESSAGE = 4;
/** Added to a message that begins the transaction; any other has a repeated START. */
const FIRST = 1;
/** Added to a message that ends with a STOP. */
const LAST = 2;

const ADDRESS_ACKED = 1;
const ADDRESS_NACKED = 2;

const PICO_VENDOR = 0x1c40;
const MAX_SPEED = 400_000;
const SILENT = 'the i2c-tiny-usb has not finished a request, as happens while SCL is held low';

const CAPABILITIES: Partial<I2CCapabilities> = {
  minSpeed: 10_000,
  maxSpeed: MAX_SPEED,
  undetected: ['data-nack', 'arbitration-lost', 'bus-error', 'read-fault'],
};

/** What differs between the firmwares. */
interface Firmware {
  readonly limits: Partial<I2CCapabilities>;
  /** The microseconds by which its clock's period can fall short of the one that it is given. */
  readonly haste: number;
}

const AVR: Firmware = { limits: { maxWrite: 254, maxCommand: 254, maxRead: 254 }, haste: 0 };
const DIGISPARK: Firmware = { ...AVR, haste: 3 };
/** Its SDK refuses the addresses from 0x78 on, of which 10-bit ones are made. */
const PICO: Firmware = {
  limits: { maxWrite: 1024, maxCommand: 1024, maxRead: 1024, tenBit: false, probesByReading: true },
  haste: 0,
};

/** Only their USB IDs and release numbers tell them apart. The STM32's has 0x0205 too, but never gets past `open`. */
function firmwareOf(device: USBDeviceLike): Firmware {
  const release = (device.deviceVersionMajor << 8) | (device.deviceVersionMinor << 4) | device.deviceVersionSubminor;
  if (release === 0x0201) return DIGISPARK;
  return device.vendorId === PICO_VENDOR && release !== 0x0105 && release !== 0x0205 ? PICO : AVR;
}

/**
 * An adapter that speaks the i2c-tiny-usb protocol, through WebUSB: the original, a Digispark or a Raspberry Pi Pico.
 *
 * @example
 * await using bus = await I2CTinyUSB.request();
 * console.log(await bus.scan());
 */
export class I2CTinyUSB extends I2CBus {
  readonly #usb: UsbLink;
  readonly #firmware: Firmware;
  /** The target of a transaction that may lack its STOP, whichever bus on the device began it. */
  readonly #unfinished: { address?: number | undefined };

  private constructor(device: USBDeviceLike, options?: I2CBusOptions) {
    super(CAPABILITIES, options);
    this.#usb = this.share(checkUsbDevice(device), 'USB', (shared) => new UsbLink(device, shared));
    this.#unfinished = this.share(device, 'i2c-tiny-usb', () => ({}));
    this.#firmware = firmwareOf(device);
    this.restrict(this.#firmware.limits);
  }

  /** What `navigator.usb.requestDevice` should list. */
  static get filters(): DeviceFilter[] {
    return [
      { vendorId: 0x0403, productId: 0xc631 },
      { vendorId: PICO_VENDOR, productId: 0x0534 },
    ];
  }

  /** The dongles that the user has already granted, which {@link open} takes without a chooser. */
  static devices(): Promise<USBDeviceLike[]> {
    return grantedDevices('usb', I2CTinyUSB.filters);
  }

  /** Shows the browser's chooser, which needs a click or a key press, and opens the device chosen. */
  static async request(options?: I2CBusOptions): Promise<I2CTinyUSB> {
    return I2CTinyUSB.open(await requestUsbDevice(I2CTinyUSB.filters), options);
  }

  /** Takes over `device`, opening it if need be. */
  static async open(device: USBDeviceLike, options?: I2CBusOptions): Promise<I2CTinyUSB> {
    const bus = new I2CTinyUSB(device, options);
    return bus.start(async () => {
      await opening('i2c-tiny-usb', usbAdvice('the i2c-tiny-usb module'), () => bus.#usb.claim(0));
      const advice = 'Use the AVR or the Pico firmware: i2c-star, for the STM32, takes no request that a page can send';
      await opening('i2c-tiny-usb', advice, () => bus.#identify());
    });
  }

  protected async transact({ address, write, read }: I2CTransaction): Promise<Bytes> {
    await this.#usb.claim(0);
    // There is no command for a STOP alone, and a START on a bus that is still held might be taken for data.
    const unfinished = this.#unfinished.address;
    if (unfinished !== undefined) await this.#message(LAST, unfinished, new Uint8Array(0));
    const acknowledged = (reply: Bytes | undefined): Bytes => {
      if (!reply) throw addressNack();
      return reply;
    };
    if (!read) return acknowledged(await this.#message(FIRST | LAST, address, write));
    if (write.length === 0) return acknowledged(await this.#message(FIRST | LAST, address, read));
    acknowledged(await this.#message(FIRST, address, write));
    return acknowledged(await this.#message(LAST, address, read));
  }

  protected async applySpeed(hz: number): Promise<void> {
    // The period is in whole microseconds. The Pico caps its clock at 400 kHz, and no AVR comes near that.
    const period = hz === MAX_SPEED ? 2 : Math.ceil(1_000_000 / hz);
    const setup = vendorRequest(SET_DELAY, period + this.#firmware.haste, 0);
    await this.#usb.claim(0);
    if (await this.#usb.controlOut(setup, new Uint8Array(0), SILENT)) return;
    throw garbled('The i2c-tiny-usb refused the speed');
  }

  protected disconnect(): Promise<void> {
    return this.#usb.close();
  }

  async #identify(): Promise<void> {
    const [low, high] = await this.#query(ECHO, 0xa55a, 2);
    if (low === 0x5a && high === 0xa5 && (await this.#query(GET_FUNCTIONS, 0, 4))[0] & 1) return;
    throw new I2CException('unsupported', 'The device does not answer as an i2c-tiny-usb does');
  }

  /** Writes bytes or reads a count of them. Gives the bytes read, or `undefined` if the address was refused. */
  async #message(flags: number, address: number, payload: Bytes | number): Promise<Bytes | undefined> {
    if (!(flags & LAST)) this.#unfinished.address = address;
    let cause: unknown;
    const bytes = await this.#move(MESSAGE | flags, address, payload).catch((error: unknown) => {
      if (!isKind(error, 'disconnected')) throw error;
      cause = error.cause;
    });
    // A NACK may fail the transfer, or let it succeed with stale bytes. Only the status tells.
    const [status] = await this.#query(GET_STATUS, 0, 1);
    const succeeded = bytes && status === ADDRESS_ACKED;
    if (status === ADDRESS_NACKED || (succeeded && flags & LAST)) this.#unfinished.address = undefined;
    if (status === ADDRESS_NACKED) return undefined;
    if (!succeeded) throw garbled('The i2c-tiny-usb did not complete the message', cause);
    return bytes;
  }

  /** The transfer of a message. Gives `undefined` if it stalled or fell short. */
  async #move(request: number, address: number, payload: Bytes | number): Promise<Bytes | undefined> {
    const reading = typeof payload === 'number';
    const length = reading ? payload : payload.length;
    const setup = vendorRequest(request, Number(reading), address);
    // Progress within a message cannot be seen, so its time on the bus is added: nine bits a byte, at half speed.
    const timeout = Math.min(this.timeout + Math.floor((length * 18_000) / this.speed), MAX_DELAY);
    if (reading) {
      const bytes = await this.#usb.controlIn(setup, length, SILENT, timeout);
      return bytes.length === length ? copyOf(bytes) : undefined;
    }
    return (await this.#usb.controlOut(setup, payload, SILENT, timeout)) ? new Uint8Array(0) : undefined;
  }

  #query(request: number, value: number, length: number): Promise<Uint8Array> {
    return this.#usb.controlIn(vendorRequest(request, value, 0), length, SILENT);
  }
}
