import { I2CException, type I2CBus, type I2CTransfer } from 'bytewell/i2c';
import type { Connection } from '../../../cli/shared/adapters.js';
import { isKind } from '../../../cli/shared/hazards.js';

/** A call on the bus that has ended. A scan has no `transfer`, and its `result` is the addresses found. */
export interface Activity {
  readonly transfer?: I2CTransfer | undefined;
  readonly result?: Uint8Array | number[];
  readonly error?: unknown;
}

/** The page's one connection, and the news of it that the panels share. */
export class Session {
  /** The risks that the user has accepted for the targets in reach. */
  readonly agreed = new Set<string>();
  #connection: Connection | undefined;
  #channel: I2CBus | undefined;
  readonly #watched = new WeakSet<I2CBus>();
  readonly #changeListeners: ((lost: Connection | undefined) => void)[] = [];
  readonly #routeListeners: (() => void)[] = [];
  readonly #activityListeners: ((activity: Activity) => void)[] = [];

  get connected(): boolean {
    return this.#connection !== undefined;
  }

  get connection(): Connection {
    if (!this.#connection) throw new Error('Connect an adapter first.');
    return this.#connection;
  }

  /** The bus that the panels use: the adapter's own, or a channel of a multiplexer on it. */
  get bus(): I2CBus {
    return this.#channel ?? this.connection.bus;
  }

  /** Calls `listener` when a connection begins or ends. It gets the connection if that was lost and not closed. */
  onChange(listener: (lost: Connection | undefined) => void): void {
    this.#changeListeners.push(listener);
  }

  /** Calls `listener` when an address may have come to mean another chip: with each connection, and each channel. */
  onRoute(listener: () => void): void {
    this.#routeListeners.push(listener);
  }

  onActivity(listener: (activity: Activity) => void): void {
    this.#activityListeners.push(listener);
  }

  begin(connection: Connection): void {
    this.#watch(connection.bus);
    void connection.bus.ended.then(() => (this.#connection === connection ? this.end('lost') : undefined));
    this.#change(connection, undefined);
  }

  async end(how: 'closed' | 'lost'): Promise<void> {
    const connection = this.#connection;
    if (!connection) return;
    this.#change(undefined, how === 'lost' ? connection : undefined);
    await connection.bus.close();
  }

  /** Has the panels use a channel, or with none, the adapter's own bus. */
  route(channel: I2CBus | undefined): void {
    this.#channel = channel && this.#watch(channel);
    this.agreed.clear();
    for (const listener of this.#routeListeners) listener();
  }

  #change(connection: Connection | undefined, lost: Connection | undefined): void {
    this.#connection = connection;
    this.route(undefined);
    for (const listener of this.#changeListeners) listener(lost);
  }

  /** Wrapping the calls of the bus itself lets the log see those that `EEPROM` and `I2C` make as well. */
  #watch(bus: I2CBus): I2CBus {
    if (this.#watched.has(bus)) return bus;
    this.#watched.add(bus);
    const [transfer, scan] = [bus.transfer.bind(bus), bus.scan.bind(bus)];
    bus.transfer = (request) => this.#report(transfer(request), request);
    bus.scan = (options) => this.#report(scan(options));
    return bus;
  }

  async #report<T extends Uint8Array | number[]>(call: Promise<T>, transfer?: I2CTransfer): Promise<T> {
    try {
      const result = await call;
      for (const listener of this.#activityListeners) listener({ transfer, result });
      return result;
    } catch (error) {
      for (const listener of this.#activityListeners) listener({ transfer, error });
      if (!isKind(error, 'disconnected')) throw error;
      throw new I2CException('disconnected', 'The adapter was disconnected', { cause: error });
    }
  }
}
