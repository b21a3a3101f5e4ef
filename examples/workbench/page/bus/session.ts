import { I2CException, type I2CBus, type I2CTransfer } from 'bytewell/i2c';
import type { Adapter } from './adapters.js';
import type { Device } from './chooser.js';

/** An adapter that is open. */
export interface Connection {
  readonly bus: I2CBus;
  readonly adapter: Adapter;
  readonly device: Device;
  readonly simulated: boolean;
}

/** A call on the bus that has ended. A scan has no `transfer`, and its `result` is the addresses found. */
export interface Activity {
  readonly transfer?: I2CTransfer | undefined;
  readonly result?: Uint8Array | number[];
  readonly error?: unknown;
}

/** The page's one connection, and the news of it that the panels share. */
export class Session {
  #connection: Connection | undefined;
  readonly #changeListeners: ((lost: Connection | undefined) => void)[] = [];
  readonly #activityListeners: ((activity: Activity) => void)[] = [];

  get connected(): boolean {
    return this.#connection !== undefined;
  }

  get connection(): Connection {
    if (!this.#connection) throw new Error('Connect an adapter first.');
    return this.#connection;
  }

  get bus(): I2CBus {
    return this.connection.bus;
  }

  /** Calls `listener` when a connection begins or ends. It gets the connection if that was lost and not closed. */
  onChange(listener: (lost: Connection | undefined) => void): void {
    this.#changeListeners.push(listener);
  }

  onActivity(listener: (activity: Activity) => void): void {
    this.#activityListeners.push(listener);
  }

  begin(connection: Connection): void {
    // Wrapping the two calls lets the log see those that `EEPROM` and `I2C` make as well.
    const { bus } = connection;
    const [transfer, scan] = [bus.transfer.bind(bus), bus.scan.bind(bus)];
    bus.transfer = (request) => this.#watch(bus, transfer(request), request);
    bus.scan = (options) => this.#watch(bus, scan(options));
    this.#connection = connection;
    for (const listener of this.#changeListeners) listener(undefined);
  }

  async end(how: 'closed' | 'lost'): Promise<void> {
    const connection = this.#connection;
    if (!connection) return;
    this.#connection = undefined;
    for (const listener of this.#changeListeners) listener(how === 'lost' ? connection : undefined);
    await connection.bus.close();
  }

  async #watch<T extends Uint8Array | number[]>(bus: I2CBus, call: Promise<T>, transfer?: I2CTransfer): Promise<T> {
    try {
      const result = await call;
      for (const listener of this.#activityListeners) listener({ transfer, result });
      return result;
    } catch (error) {
      for (const listener of this.#activityListeners) listener({ transfer, error });
      if (!(error instanceof I2CException && error.kind === 'disconnected')) throw error;
      if (bus === this.#connection?.bus) void this.end('lost');
      throw new I2CException('disconnected', 'The adapter was disconnected', { cause: error });
    }
  }
}
