import { ignore } from '../../core/abort.js';
import { copyOf } from '../../core/bytes.js';
import type { SerialPortLike } from '../devices.js';
import { checkDevice } from './link.js';

type Done = (error?: Error | null) => void;

/** A `SerialPort` of the npm package serialport, open or not. */
export interface NodeSerialPort {
  /** Whether the port is open. */
  readonly isOpen: boolean;
  /** Whether it is being opened, as it is at first unless `autoOpen` was false. */
  readonly opening?: boolean;
  /** The bits per second. */
  readonly baudRate: number;
  /** Opens the port. */
  open(done: Done): unknown;
  /** Changes the baud rate. */
  update(options: { baudRate: number }, done: Done): unknown;
  /** Sends bytes. */
  write(bytes: Uint8Array, done: Done): unknown;
  /** Waits until they have left. */
  drain(done: Done): unknown;
  /** Closes the port. */
  close(done: Done): unknown;
  /** Lets `data` events flow. */
  resume(): unknown;
  /** Listens for `open`, `data`, `end`, `close` or `error`. */
  on<Value>(event: string, listener: (value: Value) => void): unknown;
  /** Stops listening. */
  off<Value>(event: string, listener: (value: Value) => void): unknown;
}

/** One shape for each port, so that the buses on it know of one another. */
const shapes = new WeakMap<NodeSerialPort, SerialPortLike>();

/**
 * Gives a port of npm's `serialport` the shape of a Web Serial one. The adapter opens it, if need be, and sets its baud
 * rate.
 *
 * @example
 * const bus = await Firmata.open(fromNodeSerial(new SerialPort({ path: '/dev/ttyACM0', baudRate: 57_600 })));
 */
export function fromNodeSerial(port: NodeSerialPort): SerialPortLike {
  checkDevice(port, 'drain', 'a SerialPort of the npm package serialport');
  const shape = shapes.get(port) ?? new WebSerialShape(port);
  shapes.set(port, shape);
  return shape;
}

function settled(call: (done: Done) => unknown): Promise<void> {
  return new Promise((resolve, reject) => call((error) => (error ? reject(error) : resolve())));
}

class WebSerialShape implements SerialPortLike {
  readable: ReadableStream<Uint8Array> | null = null;
  writable: WritableStream<Uint8Array> | null = null;
  readonly #port: NodeSerialPort;
  /** Tells whoever is waiting that the port has opened or failed. */
  #notify: Done = ignore;
  #stopReading = ignore;

  constructor(port: NodeSerialPort) {
    this.#port = port;
    port.on('open', () => this.#notify());
    // Without a listener, an error would end the process.
    for (const event of ['error', 'end', 'close']) {
      port.on(event, (error: Error | null) => {
        this.readable = this.writable = null;
        this.#notify(error ?? new Error('The port was closed'));
      });
    }
  }

  async open({ baudRate }: { baudRate: number }): Promise<void> {
    const port = this.#port;
    if (port.opening) await settled((done) => (this.#notify = done));
    if (!port.isOpen) await settled((done) => port.open(done));
    if (port.baudRate !== baudRate) await settled((done) => port.update({ baudRate }, done));
    this.readable = new ReadableStream({
      start: (controller) => {
        const receive = (chunk: Uint8Array): void => controller.enqueue(copyOf(chunk));
        this.#stopReading = () => void port.off('data', receive);
        this.#notify = (error) => {
          this.#stopReading();
          controller.error(error);
        };
        port.on('data', receive);
        port.resume();
      },
      cancel: () => this.#stopReading(),
    });
    this.writable = new WritableStream({
      write: (bytes) => settled((done) => port.write(bytes, done)),
      // A port that is closed would put this off until it is opened again.
      close: () => settled((done) => (port.isOpen ? port.drain(done) : done())),
    });
  }

  async close(): Promise<void> {
    this.readable = this.writable = null;
    this.#stopReading();
    if (this.#port.isOpen) await settled((done) => this.#port.close(done));
  }
}
