import type { Limits } from './transfer.js';

// Where each setting lies in its feature report. Numbers are big-endian.
const SPEED = 0;
const AUTO_SEND = 5;
const WRITE_TIMEOUT = 6;
const READ_TIMEOUT = 8;
const LIMITS_SCL_LOW = 10;
const ATTEMPTS = 11;

/** The SMBus settings of a CP2112. After a reset they are 100 kHz, with no limit on anything. */
export class Settings {
  readonly bytes = Uint8Array.of(0x00, 0x01, 0x86, 0xa0, 0x02, 0, 0, 0, 0, 0, 0, 0, 0);
  readonly #view = new DataView(this.bytes.buffer);

  get speed(): number {
    return this.#view.getUint32(SPEED);
  }

  get autoSend(): boolean {
    return this.bytes[AUTO_SEND] === 1;
  }

  limitsFor(reading: boolean): Omit<Limits, 'hasRepeatedStart'> {
    return {
      timeout: this.#view.getUint16(reading ? READ_TIMEOUT : WRITE_TIMEOUT),
      limitsSclLow: this.bytes[LIMITS_SCL_LOW] === 1,
      attempts: this.#view.getUint16(ATTEMPTS),
    };
  }

  /** Takes new settings if they are whole and in range, and tells whether they were. */
  take(bytes: Uint8Array<ArrayBuffer>): boolean {
    if (bytes.length < this.bytes.length) return false;
    const view = new DataView(bytes.buffer);
    const speed = view.getUint32(SPEED);
    if (speed < 10_000 || speed > 400_000 || view.getUint16(ATTEMPTS) > 1000) return false;
    this.bytes.set(bytes.subarray(0, this.bytes.length));
    return true;
  }
}
