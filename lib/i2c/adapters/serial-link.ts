import { ignore } from '../../core/abort.js';
import type { SerialFilter, SerialPortLike } from '../devices.js';
import { deviceLost, garbled } from '../failures.js';
import type { I2CException } from '../i2c-exception.js';
import { atMost } from '../patience.js';
import { checkDevice, chooser, type Deadlines } from './link.js';

interface Serial {
  requestPort(options: { filters?: SerialFilter[] }): Promise<SerialPortLike>;
}

/** After one of these, Web Serial offers a new `readable`. After any other, the device is gone. */
const LINE_ERRORS = ['BreakError', 'BufferOverrunError', 'FramingError', 'ParityError'];

/** What to do about a port that will not open. */
export const SERIAL_ADVICE = 'Close other programs that use the port; on Linux, join the group that owns it (dialout)';

/** Shows the browser's chooser of serial ports. */
export function requestPort(filters: SerialFilter[]): Promise<SerialPortLike> {
  return chooser<Serial>('serial', 'requestPort').requestPort(filters.length > 0 ? { filters } : {});
}

/** A serial port that is read all the time, so that a wait which has timed out leaves no read behind to steal bytes. */
export class SerialLink {
  readonly #port: SerialPortLike;
  readonly #deadlines: Deadlines;
  readonly #receive: (chunk: Uint8Array) => void;
  #reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  #writer: WritableStreamDefaultWriter<Uint8Array> | undefined;
  #waiter: { check(): void; fail(failure: I2CException): void } | undefined;
  #lost: I2CException | undefined;
  #closed = false;

  /** `receive` gets every chunk that arrives, asked for or not. */
  constructor(port: SerialPortLike, deadlines: Deadlines, receive: (chunk: Uint8Array) => void) {
    this.#port = checkDevice(port, 'open', 'a SerialPort');
    this.#deadlines = deadlines;
    this.#receive = receive;
  }

  /** Opens the port, unless it is open, and locks its streams. */
  open(baudRate: number): Promise<void> {
    const open = async (): Promise<void> => {
      if (!this.#port.readable) await this.#port.open({ baudRate, bufferSize: 4096 });
      if (this.#closed) return this.#port.close();
      this.#writer = this.#port.writable?.getWriter();
      this.#reader = this.#port.readable?.getReader();
      void this.#listen();
    };
    // A port may take seconds to open, as Bluetooth ones do, however short the deadline of a transfer is.
    return this.#deadlines.wait(open, 'the port is opening', Math.max(this.#deadlines.timeout, 10_000));
  }

  /** Hands `message` to the port in one write, so that it is never left half sent. */
  send(message: readonly number[]): Promise<void> {
    return this.#deadlines.wait(async () => {
      if (this.#lost) throw this.#lost;
      await this.#writer?.write(Uint8Array.from(message));
    }, 'the serial port takes no more bytes');
  }

  /** Waits until `done`, which is asked at once and after each chunk. */
  until(done: () => boolean, state: string, timeout?: number): Promise<void> {
    const watch = (): Promise<void> =>
      new Promise((resolve, fail) => {
        this.#waiter = { check: () => void (done() && resolve()), fail };
        this.#waiter.check();
        if (this.#lost) fail(this.#lost);
      });
    return this.#deadlines.wait(watch, state, timeout);
  }

  async close(): Promise<void> {
    this.#closed = true;
    const [reader, writer] = [this.#reader, this.#writer];
    // Closing the port alone would drop what it has not sent yet, such as a last STOP.
    if (writer) await atMost(this.#deadlines.timeout / 2, writer.close());
    writer?.releaseLock();
    await reader?.cancel().catch(ignore);
    reader?.releaseLock();
    await this.#port.close();
  }

  async #listen(): Promise<void> {
    let cause: unknown;
    while (this.#reader) {
      try {
        const { done, value } = await this.#reader.read();
        if (done) break;
        this.#receive(value);
        this.#waiter?.check();
      } catch (error) {
        cause = error;
        if (this.#closed || !LINE_ERRORS.includes((error as Error | undefined)?.name ?? '')) break;
        this.#waiter?.fail(garbled('The serial port lost bytes', error));
        this.#reader.releaseLock();
        const next = this.#port.readable;
        this.#reader = next && !next.locked ? next.getReader() : undefined;
      }
    }
    this.#lost = deviceLost(cause);
    this.#waiter?.fail(this.#lost);
  }
}
