import type { Bytes, ByteTarget } from '../../../core/bytes.js';
import { wrongType } from '../../../core/checks.js';
import type { SerialFilter, SerialPortLike } from '../../devices.js';
import { Condition } from '../support.js';
import { takeBytes } from './buffer-source.js';
import { SimulatedDongle } from './dongle.js';

/** The options of Web Serial's `open`. */
export interface SimulatedSerialOptions {
  /** The bits per second. At any rate but the firmware's, nothing gets through. */
  baudRate: number;
  /** The most bytes in a chunk that is read; 255 by default. */
  bufferSize?: number | undefined;
  /** Nothing gets through unless this is 8, the default. */
  dataBits?: number | undefined;
  /** Nothing gets through unless this is `none`, the default. */
  parity?: string | undefined;
}

/** How a firmware's serial port looks from outside. */
export interface SerialTraits extends SerialFilter {
  readonly baudRate: number;
  /** A reply arrives in chunks of at most this size. */
  readonly packetSize: number;
}

/** One spell of being open. */
interface Connection {
  readonly inbox: number[];
  readonly chunkSize: number;
  readonly understood: boolean;
  readable?: ReadableStream<Bytes> | undefined;
  writable?: WritableStream<ByteTarget> | undefined;
  failReadable?: (error: unknown) => void;
}

/** A simulated dongle in the shape of Web Serial's `SerialPort`. Unplugging it fires `disconnect`. */
export abstract class SimulatedSerialPort extends SimulatedDongle implements SerialPortLike {
  /** @internal */
  protected abstract readonly traits: SerialTraits;
  readonly #changed = new Condition();
  #connection: Connection | undefined;
  #terminalReady = false;

  /** @internal Takes the bytes of one write. */
  protected abstract receive(bytes: Bytes): void;

  /** @internal DTR has been asserted, as it is whenever the port is opened. */
  protected abstract terminalReady(): void;

  /** The bytes from the dongle. After a cancel, which discards what has arrived, it is a new stream. */
  get readable(): ReadableStream<Bytes> | null {
    const connection = this.#connection;
    return connection && this.connected ? (connection.readable ??= this.#createReadable(connection)) : null;
  }

  /** The bytes to the dongle. After it is closed or aborted, it is a new stream. */
  get writable(): WritableStream<ByteTarget> | null {
    const connection = this.#connection;
    if (!connection || (!this.connected && !connection.writable)) return null;
    const forget = (): void => (connection.writable = undefined);
    return (connection.writable ??= new WritableStream({
      write: (chunk) => {
        try {
          this.#write(connection, takeBytes(chunk));
        } catch (error) {
          forget();
          throw error;
        }
      },
      close: forget,
      abort: forget,
    }));
  }

  /** The USB IDs of the serial bridge. */
  getInfo(): SerialFilter {
    return { usbVendorId: this.traits.usbVendorId, usbProductId: this.traits.usbProductId };
  }

  /** Opens the port. */
  async open(options: SimulatedSerialOptions): Promise<void> {
    const { baudRate, bufferSize = 255, dataBits = 8, parity = 'none' } = options;
    if (!(baudRate > 0)) throw wrongType('baudRate', 'a number above 0', baudRate);
    if (!(bufferSize > 0)) throw wrongType('bufferSize', 'a number above 0', bufferSize);
    if (this.#connection) throw new DOMException('The port is already open.', 'InvalidStateError');
    if (!this.connected || this.access === 'denied')
      throw new DOMException('Failed to open serial port.', 'NetworkError');
    const understood = baudRate === this.traits.baudRate && dataBits === 8 && parity === 'none';
    this.#connection = { inbox: [], chunkSize: Math.min(bufferSize, this.traits.packetSize), understood };
    this.#terminalReady = false;
    await this.setSignals({ dataTerminalReady: true });
  }

  /** Closes the port, unless one of its streams is locked. The firmware keeps its state. */
  async close(): Promise<void> {
    const connection = this.#connection;
    if (!connection) throw new DOMException('The port is already closed.', 'InvalidStateError');
    if (connection.readable?.locked || connection.writable?.locked) throw new TypeError('Cannot close a locked stream');
    this.#connection = undefined;
    this.dropReplies();
    await Promise.all([connection.readable?.cancel(), connection.writable?.abort()]);
  }

  /** Sets the control lines, of which only DTR leads anywhere. */
  async setSignals({ dataTerminalReady }: { dataTerminalReady?: boolean; requestToSend?: boolean }): Promise<void> {
    if (!this.#connection) throw new DOMException('The port is closed.', 'InvalidStateError');
    if (!this.connected) throw new DOMException('Failed to set control signals.', 'NetworkError');
    const asserted = dataTerminalReady && !this.#terminalReady;
    this.#terminalReady = dataTerminalReady ?? this.#terminalReady;
    if (asserted) this.terminalReady();
  }

  /** @internal Sends the reply to a request. */
  protected reply(bytes: readonly number[]): void {
    const connection = this.#connection;
    void this.carryReply().then((arrived) => arrived && connection === this.#connection && this.announce(bytes));
  }

  /** @internal Sends bytes that the host did not ask for. */
  protected announce(bytes: readonly number[]): void {
    if (this.#connection?.understood) this.#connection.inbox.push(...bytes);
    this.#changed.notify();
  }

  /** @internal */
  protected override unplugged(): void {
    const connection = this.#connection;
    if (connection?.readable) {
      connection.failReadable?.(deviceLost());
      connection.readable = undefined;
    }
    this.dispatchEvent(new Event('disconnect'));
  }

  #write(connection: Connection, bytes: Bytes): void {
    if (!this.connected) throw deviceLost();
    if (connection.understood) this.receive(bytes);
    else this.misuse.push(`The port was not opened at ${this.traits.baudRate} baud, with 8 data bits and no parity`);
  }

  #createReadable(connection: Connection): ReadableStream<Bytes> {
    const { inbox, chunkSize } = connection;
    let cancelled = false;
    const source = {
      start: (controller: { error(reason: unknown): void }) => {
        connection.failReadable = (error) => controller.error(error);
      },
      pull: async (controller: { enqueue(chunk: Bytes): void }) => {
        await this.#changed.until(() => inbox.length || cancelled);
        if (!cancelled && this.connected) controller.enqueue(Uint8Array.from(inbox.splice(0, chunkSize)));
      },
      cancel: () => {
        cancelled = true;
        inbox.length = 0;
        connection.readable = undefined;
      },
    };
    try {
      return new ReadableStream({ ...source, type: 'bytes' });
    } catch {
      // WebKit has no byte streams.
      return new ReadableStream(source, { highWaterMark: 0 });
    }
  }
}

function deviceLost(): DOMException {
  return new DOMException('The device has been lost.', 'NetworkError');
}
