import { ascii, forever } from '../../support.js';
import type { ArduinoWire } from './arduino-wire.js';
import type { Build } from './builds.js';

const SYSEX = 0xf0;
const END_SYSEX = 0xf7;
const VERSION = 0xf9;
const SYSTEM_RESET = 0xff;
const TEXT = 0x71;
const I2C_REQUEST = 0x76;
const I2C_REPLY = 0x77;
const I2C_CONFIG = 0x78;
const FIRMWARE = 0x79;

/** Stands for whatever lies in memory behind the message buffer. */
const STRAY_MEMORY = 0x2b;

/** One run of a Firmata sketch, from a reset on: its parser and its I2C feature. */
export class Sketch {
  readonly #build: Build;
  readonly #library: ArduinoWire;
  readonly #misuse: string[];
  /** The data of earlier reads, which older builds send again when a read fails. */
  readonly #received = new Uint8Array(256);
  #message: number[] | undefined;
  #enabled = false;

  constructor(build: Build, library: ArduinoWire, misuse: string[]) {
    this.#build = build;
    this.#library = library;
    this.#misuse = misuse;
  }

  /** What the sketch says unasked when it has started. */
  get greeting(): number[] {
    return [VERSION, ...this.#build.protocol, ...this.#firmware()];
  }

  /** Takes a byte from the host, and gives the answer: nothing, for most. */
  take(byte: number): number[] | Promise<number[]> {
    const message = this.#message;
    if (message) {
      // Inside a message, only its end is a command.
      if (byte !== END_SYSEX) message.push(byte);
      else {
        this.#message = undefined;
        return this.#execute(message);
      }
    } else if (byte === VERSION) return [VERSION, ...this.#build.protocol];
    else if (byte === SYSEX) this.#message = [];
    else if (byte === SYSTEM_RESET) this.#enabled = false;
    return [];
  }

  #firmware(): number[] {
    return [SYSEX, FIRMWARE, ...this.#build.version, ...toPairs(ascii(this.#build.name)), END_SYSEX];
  }

  #execute(message: number[]): number[] | Promise<number[]> {
    const { messageBuffer } = this.#build;
    if (message.length > messageBuffer) {
      this.#misuse.push(`A message of ${message.length} bytes overflowed the buffer of ${messageBuffer}`);
      if (!this.#build.runsOverflow) return [];
      message.fill(STRAY_MEMORY, messageBuffer);
    }
    const [command, ...rest] = message;
    if (command === FIRMWARE) return this.#firmware();
    if (command === I2C_CONFIG) this.#enabled = true;
    return command === I2C_REQUEST ? this.#request(rest) : [];
  }

  async #request([address = 0, mode = 0, ...pairs]: number[]): Promise<number[]> {
    if (!this.#enabled) {
      this.#misuse.push('An I2C request came before I2C was enabled');
      if (this.#build.configurable) return [];
    }
    if (mode & 0x20) return text('10-bit addressing not supported');
    const values = fromPairs(pairs);
    const action = (mode >> 3) & 3;
    if (action === 1) return this.#read(address & 0x7f, mode, values);
    if (action === 0) await this.#library.write(address & 0x7f, values, false);
    if (action === 2) this.#misuse.push('Continuous reads are not simulated');
    return [];
  }

  async #read(address: number, mode: number, values: number[]): Promise<number[]> {
    const { restarts, complaint, padsReplies, configurable, protocol } = this.#build;
    const [register, count = 0] = values.length === 2 ? values : [undefined, ...values];
    if (count === 0) this.#misuse.push('A read of no bytes clocks hundreds of them');
    if (register !== undefined) await this.#library.write(address, [register], restarts && (mode & 0x40) !== 0);
    const bytes = await this.#library.read(address, count);
    if (count === 0 && protocol[1] === 4) return forever();
    this.#received.set(bytes);
    const data = padsReplies ? this.#received.subarray(0, count) : bytes;
    const reply = [
      SYSEX,
      I2C_REPLY,
      address,
      configurable ? mode & 7 : 0,
      ...toPairs([register ?? 0, ...data]),
      END_SYSEX,
    ];
    return complaint && bytes.length < count ? [...text(complaint), ...reply] : reply;
  }
}

function text(message: string): number[] {
  return [SYSEX, TEXT, ...toPairs(ascii(message)), END_SYSEX];
}

function toPairs(bytes: number[]): number[] {
  return bytes.flatMap((byte) => [byte & 0x7f, byte >> 7]);
}

function fromPairs(pairs: number[]): number[] {
  return pairs.flatMap((low, index) => (index % 2 ? [] : [(low + ((pairs[index + 1] ?? 0) << 7)) & 0xff]));
}
