import type { Bytes } from '../../../core/bytes.js';
import { checkOptions, checkType } from '../../../core/checks.js';
import type { USBDeviceLike } from '../../devices.js';
import { I2CBus, type I2CBusOptions } from '../../i2c-bus.js';
import { I2CException } from '../../i2c-exception.js';
import type { I2CTransaction } from '../../transaction.js';
import { opening } from '../link.js';
import { checkUsbDevice, usbAdvice, UsbLink } from '../usb-link.js';
import { Controller } from './controller.js';
import { Mpsse } from './mpsse.js';
import type { Signalling } from './waveform.js';

/** The options of {@link FT232H.open}. */
export interface FT232HOptions extends I2CBusOptions {
  /** Waits for targets that hold SCL, by the chip's adaptive clocking. SCL must then be wired to AD7 as well. */
  clockStretching?: boolean | undefined;
}

export const FTDI_VENDOR = 0x0403;

// A board's maker can change the USB IDs, so a chip is known by the high byte of `bcdDevice`.
const FT2232D = 0x05;
/** The FT2232H, the FT4232H and the FT4232HA, whose 0x36 is 36 to version 2 of npm's `usb`. */
const PUSH_PULL = [0x07, 0x08, 0x36, 36];

/** The part of a chip that a bus drives. */
interface Port {
  readonly name: string;
  readonly channel: number;
  readonly openDrain: boolean;
}

function checkChip({ deviceVersionMajor: chip }: USBDeviceLike, openDrain: boolean): void {
  if (chip === FT2232D) {
    throw new I2CException('unsupported', 'An FT2232C or D lacks the three-phase clock of I2C; use an FT2232H');
  }
  if (openDrain && PUSH_PULL.includes(chip)) {
    throw new I2CException('unsupported', 'This chip has no open-drain outputs; open it with FT2232H');
  }
}

/** What FTDI's chips have in common: a channel in MPSSE mode, whose AD0 is SCL, and whose AD1 and AD2 are both SDA. */
export abstract class FtdiBus extends I2CBus {
  readonly #port: Port;
  readonly #usb: UsbLink;
  readonly #controller: Controller;
  readonly #signalling: Signalling;

  /** @internal */
  protected constructor(device: USBDeviceLike, port: Port, options?: FT232HOptions) {
    super({ minSpeed: 1000, maxSpeed: 1_000_000, undetected: ['arbitration-lost', 'clock-stretching'] }, options);
    const { clockStretching = false } = checkOptions(options);
    const adaptive = checkType('clockStretching', clockStretching, 'boolean');
    if (adaptive) this.restrict({ undetected: ['arbitration-lost'] });
    const { name, channel, openDrain } = (this.#port = port);
    const signalling = (this.#signalling = { hz: this.speed, adaptive, openDrain, pins: `${'AB'[channel]}D` });
    checkChip(checkUsbDevice(device), openDrain);
    const usb = (this.#usb = this.share(device, 'USB', (shared) => new UsbLink(device, shared)));
    this.#controller = this.share(
      device,
      `MPSSE ${channel}`,
      (shared) => new Controller(new Mpsse(usb, channel, name, shared), signalling, shared),
    );
  }

  /** @internal The body of `open`. */
  protected claim(): Promise<this> {
    const { name, channel } = this.#port;
    return this.start(() => opening(name, usbAdvice('ftdi_sio'), () => this.#usb.claim(channel)));
  }

  protected transact(transaction: I2CTransaction): Promise<Bytes> {
    return this.#controller.transact(transaction);
  }

  /** Probes in batches, and one by one if that met a fault. */
  protected override async probeAll(addresses: readonly number[], signal?: AbortSignal): Promise<number[]> {
    return (await this.#controller.probeAll(addresses)) ?? super.probeAll(addresses, signal);
  }

  protected applySpeed(hz: number): Promise<void> {
    return this.#controller.configure({ ...this.#signalling, hz });
  }

  protected disconnect(): Promise<void> {
    return this.#usb.close();
  }
}
