import { ignore } from '../../core/abort.js';
import { hasMethod, wrongType } from '../../core/checks.js';
import type { SerialFilter, SerialPortLike } from '../devices.js';
import { deviceLost, garbled } from '../failures.js';
import type { I2CException } from '../i2c-exception.js';
import { atMost, sleep } from '../patience.js';
import type { SharedDevice } from '../shared-device.js';
import { checkDevice, chooser } from './link.js';

interface Serial {
  requestPort(options: { filters?: SerialFilter[] }): Promise<SerialPortLike>;
  getPorts(): Promise<(SerialPortLike & { connected?: boolean; getInfo(): Partial<SerialFilter> })[]>;
}

/** How many streams in a row may fail without a byte before the event loop gets a turn between them. */
const EAGER_STREAMS = 100;

/** What to do about a port that will not open. */
export const SERIAL_ADVICE =
  'Check that it is plugged in, and that no other program uses the port; on Linux, join the group that owns it (dialout)';

/** Shows the browser's chooser of serial ports. */
export function requestPort(filters: SerialFilter[]): Promise<SerialPortLike> {
  return chooser<Serial>('serial', 'requestPort').requestPort(filters.length > 0 ? { filters } : {});
}

/** The ports that the user has granted, and that one of `filters` matches, if there are any. */
export async function grantedPorts(filters: SerialFilter[]): Promise<SerialPortLike[]> {
  const matches = ({ usbVendorId, usbProductId }: Partial<SerialFilter>): boolean =>
    filters.some((filter) => filter.usbVendorId === usbVendorId && filter.usbProductId === usbProductId);
  const ports = await chooser<Serial>('serial', 'getPorts').getPorts();
  return ports.filter((port) => filters.length === 0 || matches(port.getInfo()));
}

/** Returns `port` if it has the shape of Web Serial's. That of npm's serialport has `open` too, but is a Node stream. */
export function checkPort(port: SerialPortLike): SerialPortLike {
  if (!hasMethod<{ pipe: unknown }>(port, 'pipe')) return checkDevice(port, 'open', 'a SerialPort');
  throw wrongType('device', "a SerialPort of Web Serial (for npm's serialport, use fromNodeSerial)", port);
}

/** A serial port that is read all the time, so that a wait which has timed out leaves no read behind to steal bytes. */
export class SerialLink {
  /** Bytes have been lost on the line. The driver clears this. */
  damaged = false;
  readonly #port: SerialPortLike;
  readonly #shared: SharedDevice;
  readonly #receive: (chunk: Uint8Array) => void;
  #reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  #writer: WritableStreamDefaultWriter<Uint8Array> | undefined;
  #waiter: { check(): void; fail(failure: I2CException): void } | undefined;
  #lost: I2CException | undefined;
  #closed = false;

  /** `receive` gets every chunk that arrives, asked for or not. */
  constructor(port: SerialPortLike, shared: SharedDevice, receive: (chunk: Uint8Array) => void) {
    this.#port = port;
    this.#shared = shared;
    this.#receive = receive;
  }

  /** Opens the port, unless it is open, and locks its streams. */
  async open(baudRate: number): Promise<void> {
    if (this.#reader) return;
    const open = async (): Promise<void> => {
      if (!this.#port.readable) await this.#port.open({ baudRate, bufferSize: 4096 });
      if (this.#closed) return this.#port.close();
      this.#reader = this.#port.readable?.getReader();
      void this.#listen();
      this.#writer = this.#port.writable?.getWriter();
    };
    // A port may take seconds to open, as Bluetooth ones do, however short the deadline of a transfer is.
    return this.#shared.wait(open, 'the port is opening', Math.max(this.#shared.timeout, 10_000));
  }

  /** Hands `message` to the port in one write, so that it is never left half sent. */
  send(message: readonly number[]): Promise<void> {
    return this.#shared.wait(async () => {
      if (this.#lost) throw this.#lost;
      try {
        await this.#writer?.write(Uint8Array.from(message));
      } catch (error) {
        // As for reading, a port that is still there offers a new stream.
        this.#writer?.releaseLock();
        const next = this.#closed ? null : this.#port.writable;
        const writer = next?.getWriter();
        this.#writer = writer ?? this.#writer;
        throw typeof writer?.desiredSize === 'number' && !isLoss(error) ? lostBytes(error) : error;
      }
    }, 'the serial port takes no more bytes');
  }

  /** Waits until `done`, which is asked at once and after each chunk. A line error meanwhile is a `bus-error`. */
  until(done: () => boolean, state: string, timeout?: number): Promise<void> {
    const watch = (): Promise<void> =>
      new Promise((resolve, fail) => {
        this.#waiter = { check: () => void (done() && resolve()), fail };
        this.#waiter.check();
        if (this.#lost) fail(this.#lost);
      });
    return this.#shared.wait(watch, state, timeout);
  }

  async close(): Promise<void> {
    this.#closed = true;
    const [reader, writer] = [this.#reader, this.#writer];
    // Closing the port alone would drop what it has not sent yet, such as a last STOP.
    if (writer) await atMost(this.#shared.timeout / 2, writer.close());
    writer?.releaseLock();
    await reader?.cancel().catch(ignore);
    reader?.releaseLock();
    await this.#port.close();
  }

  async #listen(): Promise<void> {
    let cause: unknown;
    for (let failures = 0, stream = this.#port.readable; this.#reader;) {
      try {
        const { done, value } = await this.#reader.read();
        if (done) break;
        failures = 0;
        this.#receive(value);
        this.#waiter?.check();
      } catch (error) {
        cause = error;
        if (++failures > EAGER_STREAMS) await sleep(1);
        if (this.#closed || isLoss(error)) break;
        // Whatever the error is called, a port that is still there offers a new stream.
        this.#reader.releaseLock();
        const next = this.#port.readable;
        if (!next || next === stream || next.locked) break;
        this.#reader = (stream = next).getReader();
        this.damaged = true;
        this.#waiter?.fail(lostBytes(error));
      }
    }
    this.#lost = deviceLost(cause);
    this.#shared.report(this.#lost);
  }
}

/** Web Serial's name for an unplugging. */
function isLoss(error: unknown): boolean {
  return (error as Error | undefined)?.name === 'NetworkError';
}

function lostBytes(cause: unknown): I2CException {
  return garbled('The serial port lost bytes', cause);
}
