import type { Bytes } from '../../../core/bytes.js';
import { checkInteger, checkOptions } from '../../../core/checks.js';
import type { I2CCapabilities } from '../../capabilities.js';
import type { SerialFilter, SerialPortLike } from '../../devices.js';
import { addressNack } from '../../failures.js';
import { I2CBus, type I2CBusOptions } from '../../i2c-bus.js';
import type { I2CTransaction } from '../../transaction.js';
import { opening } from '../link.js';
import { checkPort, grantedPorts, requestPort, SERIAL_ADVICE } from '../serial-link.js';
import { Board } from './board.js';
import { ASK_VERSION, readRequest, writeRequest } from './messages.js';

/** The options of {@link Firmata.open}. */
export interface FirmataOptions extends I2CBusOptions {
  /** The sketch's baud rate; 57,600 by default. The example of ConfigurableFirmata 3 uses 115,200. */
  baudRate?: number | undefined;
  /** How long the board may take to start, in milliseconds; by default, 7000 more than `timeout`. */
  bootTimeout?: number | undefined;
}

const CAPABILITIES: Partial<I2CCapabilities> = {
  minSpeed: 100_000,
  maxSpeed: 100_000,
  speeds: [100_000],
  // A longer write overflows the sketch's message buffer, and is dropped or corrupted without a word.
  maxWrite: 30,
  maxRead: 32,
  maxCommand: 1,
  probesByReading: true,
  undetected: ['write-nack', 'data-nack', 'arbitration-lost', 'bus-error', 'read-fault'],
};

/** What old builds lack. `version` is 205 for version 2.5 of the protocol. */
function limitsOf(version: number): Partial<I2CCapabilities> {
  return {
    // These put a STOP between the register and the read, whatever they are asked.
    ...(version < 205 && { maxCommand: 0, tenBit: false }),
    // These have a message buffer of half the size.
    ...(version < 204 && { maxWrite: 14 }),
  };
}

/**
 * An Arduino or other board that runs StandardFirmata or ConfigurableFirmata, through Web Serial.
 *
 * @example
 * await using bus = await Firmata.request();
 * console.log(await bus.scan());
 */
export class Firmata extends I2CBus {
  readonly #board: Board;

  private constructor(port: SerialPortLike, options?: I2CBusOptions) {
    super(CAPABILITIES, options);
    this.#board = this.share(checkPort(port), 'Firmata', (shared) => new Board(port, shared));
  }

  /** Empty, since every kind of board has its own USB ID. The chooser lists all ports. */
  static get filters(): SerialFilter[] {
    return [];
  }

  /** All the ports that the user has already granted, which {@link open} takes without a chooser. */
  static devices(): Promise<SerialPortLike[]> {
    return grantedPorts(Firmata.filters);
  }

  /** Shows the browser's chooser, which needs a click or a key press, and opens the port chosen. */
  static async request(options?: FirmataOptions): Promise<Firmata> {
    return Firmata.open(await requestPort(Firmata.filters), options);
  }

  /** Takes over `port`, opening it if need be, and waits for the board, which most often restarts then. */
  static async open(port: SerialPortLike, options?: FirmataOptions): Promise<Firmata> {
    const bus = new Firmata(port, options);
    const { baudRate = 57_600, bootTimeout = bus.timeout + 7000 } = checkOptions(options);
    checkInteger('baudRate', baudRate, 1);
    checkInteger('bootTimeout', bootTimeout, 1);
    const board = bus.#board;
    return bus.start(async () => {
      await opening('Firmata board', SERIAL_ADVICE, () => board.link.open(baudRate));
      const advice = `Upload StandardFirmata to it, and check that the sketch's baudRate is ${baudRate}`;
      await opening('Firmata board', advice, () => board.awaitBoot(bootTimeout));
      bus.restrict(limitsOf(board.version));
    });
  }

  protected async transact({ address, write, read }: I2CTransaction): Promise<Bytes> {
    await this.#board.synchronise();
    if (read) return this.#read(address, write, read);
    // An empty write would get no answer, so a probe is a read.
    if (write.length === 0) await this.#read(address, write, 1);
    // The board works in order, so its version arrives when the write has left the bus.
    else await this.#board.ask([...writeRequest(address, write), ...ASK_VERSION], ({ type }) => type === 'version');
    return new Uint8Array(0);
  }

  /** The sketch has one speed. */
  protected async applySpeed(): Promise<void> {}

  protected disconnect(): Promise<void> {
    return this.#board.link.close();
  }

  async #read(address: number, register: Bytes, count: number): Promise<Bytes> {
    let data: number[] = [];
    let complained = false;
    await this.#board.ask(readRequest(address, register, count), (message) => {
      // Version 2.3 has its two complaints the wrong way round.
      if (message.type === 'text') complained ||= /Too (few|many) bytes/.test(message.text);
      if (message.type !== 'reply') return false;
      data = message.data;
      // After its complaint, version 2.3 sends even the address of an earlier read.
      if (complained) return true;
      const sameRegister = register.length === 0 || message.register === register[0];
      return message.address === address && sameRegister && data.length <= count;
    });
    // Older builds complain and then send stale bytes in full. Newer ones send none, and may not complain.
    if (complained || data.length < count) throw addressNack();
    return Uint8Array.from(data);
  }
}
