import type { SerialPortLike } from '../../devices.js';
import { garbled, isKind } from '../../failures.js';
import { I2CException } from '../../i2c-exception.js';
import type { SharedDevice } from '../../shared-device.js';
import { SerialLink } from '../serial-link.js';
import { ASK_FIRMWARE, ASK_VERSION, ENABLE_I2C, END_MESSAGE, messageParser, type Message } from './messages.js';

// All in milliseconds. The boot loader of a Mega 2560 leaves after 0.83 s of silence, or 7 s after the last byte.
const BOOT_LOADER_TIME = 2000;
const DISTURBED_BOOT_LOADER_TIME = 8000;
const ASK_INTERVAL = 500;

/** How many requests in a row a board may ignore before it is thought to be in its boot loader. */
const MAX_IGNORED = 3;

const SILENT = 'the Firmata board does not answer, and needs a reset if its bus has hung';

/** A board's requests and replies, one at a time. */
export class Board {
  readonly link: SerialLink;
  /** 205 for version 2.5 of the protocol; 0 until the board has given it. */
  version = 0;
  #listener: ((message: Message) => void) | undefined;
  #answered = false;
  /** The requests since the board was last heard: how many, and when the first and the last were sent. */
  #ignored: { count: number; first: number; last: number } | undefined;

  constructor(port: SerialPortLike, shared: SharedDevice) {
    const receive = (message: Message): void => {
      this.#ignored = undefined;
      if (message.type === 'version') this.version = message.major * 100 + message.minor;
      // A board gives its name unasked when it has restarted, and then needs I2C enabled again.
      if (message.type === 'firmware' && !this.#listener) this.#answered = false;
      this.#listener?.(message);
    };
    this.link = new SerialLink(port, shared, messageParser(receive));
  }

  /**
   * Waits for the sketch, and gets in step with it. A board that restarts gives its version unasked. One that does not
   * is asked, once any boot loader has left.
   */
  async awaitBoot(bootTimeout: number): Promise<void> {
    const began = performance.now();
    let askAt = Math.min(BOOT_LOADER_TIME, bootTimeout / 2);
    for (let waited = 0; ; waited = performance.now() - began) {
      const started = this.version > 0;
      if (!started && waited >= bootTimeout) {
        throw new I2CException(
          'timeout',
          `The board has not given its version in the bootTimeout of ${bootTimeout} ms`,
        );
      }
      try {
        if (started) return await this.synchronise();
        if (waited >= askAt) {
          askAt = waited + ASK_INTERVAL;
          await this.link.send([...END_MESSAGE, ...ASK_VERSION]);
        }
        await this.link.until(() => this.version > 0, SILENT, Math.ceil(Math.min(askAt, bootTimeout) - waited));
      } catch (error) {
        // A board may garble the line as it starts, as one does whose boot loader has another baud rate.
        const passing = isKind(error, 'bus-error') || (!started && isKind(error, 'timeout'));
        if (!passing || (started && waited >= bootTimeout)) throw error;
      }
    }
  }

  /**
   * Unless the next reply is sure to belong to the next request, drops all earlier ones and enables I2C. Nothing else
   * makes the board send its name twice and then its version, so that marks the end of them.
   */
  async synchronise(): Promise<void> {
    if (this.#answered && !this.link.damaged) return;
    await this.#leaveBootLoaderAlone();
    this.link.damaged = false;
    let names = 0;
    await this.ask([...END_MESSAGE, ...ENABLE_I2C, ...ASK_FIRMWARE, ...ASK_FIRMWARE, ...ASK_VERSION], ({ type }) => {
      if (type === 'firmware') names++;
      if (type !== 'version') return false;
      const marked = names >= 2;
      names = 0;
      return marked;
    });
  }

  /** Sends `request`, and shows `isLast` each message from then on until it returns true. */
  async ask(request: number[], isLast: (message: Message) => boolean): Promise<void> {
    const now = performance.now();
    this.#ignored = { count: (this.#ignored?.count ?? 0) + 1, first: this.#ignored?.first ?? now, last: now };
    this.#answered = false;
    this.#listener = (message) => {
      if (isLast(message)) this.#listener = undefined;
    };
    await this.link.send(request);
    await this.link.until(() => !this.#listener || this.link.damaged, SILENT);
    if (this.link.damaged) throw garbled('The serial port lost bytes');
    this.#answered = true;
  }

  /** A board that is reset while a program keeps trying would otherwise never get to its sketch. */
  async #leaveBootLoaderAlone(): Promise<void> {
    if (!this.#ignored) return;
    const { count, first, last } = this.#ignored;
    if (count < MAX_IGNORED || last - first < BOOT_LOADER_TIME) return;
    if (performance.now() - last < DISTURBED_BOOT_LOADER_TIME) await this.link.until(() => !this.#ignored, SILENT);
    this.#ignored = undefined;
  }
}
