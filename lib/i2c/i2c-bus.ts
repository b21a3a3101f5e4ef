import { abortable, throwIfAborted } from '../core/abort.js';
import type { Bytes } from '../core/bytes.js';
import { checkInteger, checkOptions, checkSignal, checkType, outOfRange } from '../core/checks.js';
import { asyncDispose } from '../core/symbols.js';
import { UNRESTRICTED, type I2CCapabilities } from './capabilities.js';
import { isKind } from './failures.js';
import { I2CException } from './i2c-exception.js';
import { Lifetime } from './lifetime.js';
import { MAX_DELAY } from './patience.js';
import { planScan, type I2CScanOptions } from './scan.js';
import { SharedDevice, type TakeTurn } from './shared-device.js';
import { adapter, derive, inTurn, parent } from './symbols.js';
import { attribute, toTransaction, type I2CTransaction, type I2CTransfer } from './transaction.js';

/** The options of an adapter's `open` and `request`. */
export interface I2CBusOptions {
  /** The clock, in Hz; 100,000 by default. */
  speed?: number | undefined;
  /** How often to try again after lost arbitration or a bus error, if no data had moved; 3 by default. */
  retries?: number | undefined;
  /** The longest wait without progress, in milliseconds; 1000 by default. */
  timeout?: number | undefined;
}

/**
 * An I2C bus, of which this program is the controller. It runs one call at a time, in call order.
 *
 * An adapter implements {@link transact}, {@link applySpeed} and {@link disconnect}, and gets the queue, the checks,
 * retries, deadlines and 10-bit addresses from here.
 *
 * @example
 * const [high, low] = await bus.transfer({ address: 0x48, write: [0x00], read: 2 });
 */
export abstract class I2CBus {
  /** The longest wait without progress, in milliseconds. */
  readonly timeout: number;
  /** Resolves at {@link close}, or with the failure once the adapter is known to be gone. It never rejects. */
  declare readonly ended: Promise<I2CException | undefined>;
  /** @internal The bus that drives the device: this one, unless it is a channel or the bus of an `exclusive`. */
  [adapter]: I2CBus = this;
  readonly #retries: number;
  readonly #life = new Lifetime();
  #device = new SharedDevice();
  #outer: I2CBus | undefined;
  #takeTurn: TakeTurn = (call, signal) => this.#withDevice(() => this.#atOwnSpeed(call), signal);
  #capabilities = UNRESTRICTED;
  #speed: number;
  #closing: Promise<void> | undefined;

  /** Checks the options. `capabilities` need only name what the adapter lacks. */
  protected constructor(capabilities: Partial<I2CCapabilities>, options?: I2CBusOptions) {
    const { speed = 100_000, retries = 3, timeout = 1000 } = checkOptions(options);
    this.restrict(capabilities);
    this.#speed = this.#checkSpeed(speed);
    this.#retries = checkInteger('retries', retries);
    this.timeout = checkInteger('timeout', timeout, 1, MAX_DELAY);
    // A subclass may have a member of its own by this name.
    if (!('ended' in (this as object))) this.ended = this.#life.ended;
    this.#join();
  }

  /**
   * Runs one transaction from START to STOP, and gives exactly the bytes asked for. It fails with an
   * {@link I2CException}, and is tried again only if that has `transferred: 0`. Calls never overlap.
   */
  protected abstract transact(transaction: I2CTransaction): Promise<Bytes>;

  /** Sets the clock to `hz`, which is within the capabilities, or to the nearest speed below it. */
  protected abstract applySpeed(hz: number): Promise<void>;

  /** Closes the device. Called once, perhaps in the middle of a transaction, whose every {@link wait} then fails. */
  protected abstract disconnect(): Promise<void>;

  /** What this adapter cannot do or cannot detect. */
  get capabilities(): I2CCapabilities {
    return this.#capabilities;
  }

  /** The clock that was last asked for, in Hz. */
  get speed(): number {
    return this[adapter].#speed;
  }

  /** Whether {@link close} has been called. */
  get closed(): boolean {
    return !!(this.#closing ?? this.#outer?.closed);
  }

  /** @internal */
  get [parent](): I2CBus | SharedDevice {
    return this.#outer ?? this.#device;
  }

  /** Runs one transaction, and resolves with the bytes read. A probe resolves if it is acknowledged. */
  async transfer(transfer: I2CTransfer): Promise<Bytes> {
    const { address, tenBit, read, signal } = checkOptions(transfer) as I2CTransfer;
    const transaction = toTransaction(transfer ?? {}, this.#capabilities);
    const attempt = (): Promise<Bytes> =>
      this[adapter].transact(transaction).then((bytes) => (read ? bytes : new Uint8Array(0)));
    return this.#enqueue(attempt, checkSignal(signal), (failure) => attribute(failure, address, tenBit));
  }

  /** The addresses that answer, in order. It writes no data. */
  async scan(options?: I2CScanOptions): Promise<number[]> {
    const runs = planScan(checkOptions(options), this.#capabilities);
    const signal = checkSignal(options?.signal);
    const driver = this[adapter];
    return this.#enqueue(async () => {
      const found: number[] = [];
      for (const { addresses, reading } of runs) {
        found.push(...(await (reading ? driver.#probeEach(addresses, 1, signal) : driver.probeAll(addresses, signal))));
      }
      return found;
    }, signal);
  }

  /** Sets the clock, in Hz, for the calls made after this one. The bus never runs faster than it is asked to. */
  async setSpeed(hz: number): Promise<void> {
    this.#checkSpeed(hz);
    await this.#enqueue(async () => {
      await this[adapter].applySpeed(hz);
      this[adapter].#speed = hz;
    });
  }

  /**
   * Runs `callback` with none of anyone else's transfers between its own, and resolves with its result. They must go
   * through the bus that it is given, which lasts until it returns. This one waits until then, and so do the objects
   * made on it: to await one of their calls in `callback` is to wait for ever.
   *
   * @example
   * await bus.exclusive(async (bus) => {
   *   const [flags] = await bus.transfer({ address: 0x20, write: [0x01], read: 1 });
   *   await bus.transfer({ address: 0x20, write: [0x01, flags | 0x80] });
   * });
   */
  async exclusive<T>(callback: (bus: I2CBus) => T | PromiseLike<T>): Promise<T> {
    checkType('callback', callback, 'function');
    return this[inTurn](async () => {
      const queue = this.#device.newQueue();
      const bus = this[derive](queue);
      try {
        return await this.#life.guard(async () => callback(bus));
      } finally {
        // Transfers that the callback did not await still belong to its turn.
        await queue(async () => bus.#life.close('This bus ended with its exclusive(); use the outer one'));
      }
    });
  }

  /**
   * Closes the bus without waiting its turn, and the device too unless another bus is using it. Calls that are under
   * way, and later ones, fail as `disconnected`.
   */
  close(): Promise<void> {
    this.#life.close();
    const inUse = this.#outer ?? this.#device.life.children.size;
    return (this.#closing ??= inUse ? Promise.resolve() : this.#device.close());
  }

  /** Calls {@link close}, for `await using`. */
  [asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal Runs `call` in this bus's turn. */
  [inTurn]<T>(call: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const run = async (): Promise<T> => {
      this.#checkLive(signal);
      return call();
    };
    // An abort frees the caller but not the queue: to stop halfway would cut a write short, or leave SDA held.
    return abortable(
      this.#life.guard(() => this.#takeTurn(run, signal)),
      signal,
    );
  }

  /** @internal A bus that works through this one, in the turns that `takeTurn` gives it. */
  [derive](takeTurn: TakeTurn): I2CBus {
    // Its abstract methods are never called, since those of the adapter are.
    const options = { speed: this.speed, retries: this.#retries, timeout: this.timeout };
    const bus = Reflect.construct(I2CBus, [this.#capabilities, options]) as I2CBus;
    bus[adapter] = this[adapter];
    bus.#outer = this;
    bus.#device = this.#device;
    bus.#takeTurn = takeTurn;
    this.#life.adopt(bus.#life);
    return bus;
  }

  /** Those of `addresses` that answer. An adapter that can probe in batches overrides this. */
  protected probeAll(addresses: readonly number[], signal?: AbortSignal): Promise<number[]> {
    return this.#probeEach(addresses, 0, signal);
  }

  /** Narrows the capabilities, for an adapter that learns some of them from the device. */
  protected restrict(capabilities: Partial<I2CCapabilities>): void {
    this.#capabilities = Object.freeze({ ...this.#capabilities, ...capabilities });
  }

  /**
   * @internal Makes this one of the buses on `device`, and gives the one object called `name` through which they all
   * talk to it, and which therefore holds all that is known of its state. The bus must then {@link start}.
   */
  protected share<Link>(device: object, name: string, createLink: (shared: SharedDevice) => Link): Link {
    const shared = (this.#device = SharedDevice.of(device));
    if (!shared.links.has(name)) shared.links.set(name, createLink(shared));
    return shared.links.get(name) as Link;
  }

  /** The body of an adapter's `open`: runs `connect` and sets the speed, and closes the device if either fails. */
  protected async start(connect: () => Promise<void>): Promise<this> {
    const connectInTurn = async (): Promise<void> => {
      this.#device.holder = this;
      await connect();
    };
    try {
      this.#join();
      // On a device of its own, `connect` may make transfers, for which it must not hold the turn.
      await (this.#device.links.size ? this.#withDevice(connectInTurn) : connect());
      await this.setSpeed(this.#speed);
      return this;
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  /**
   * Makes one call on the device, and waits for it. If it takes longer than `timeout`, the failure is a `timeout` that
   * quotes `state`. If the bus is closed, or the call fails with anything but an `I2CException`, it is `disconnected`.
   */
  protected wait<T>(call: () => Promise<T>, state: string, timeout = this.timeout): Promise<T> {
    return this.#device.wait(call, state, timeout);
  }

  #join(): void {
    const device = this.#device;
    if (!device.life.children.size) {
      device.holder = this;
      device.timeout = this.timeout;
    }
    device.disconnect = () => this.disconnect();
    device.life.adopt(this.#life);
  }

  #withDevice<T>(call: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    return this.#device.takeTurn(async () => {
      this.#life.check();
      this.#device.timeout = this.timeout;
      return call();
    }, signal);
  }

  /** Each bus has its own speed, and another may have had the device since. */
  async #atOwnSpeed<T>(call: () => Promise<T>): Promise<T> {
    const device = this.#device;
    if (device.holder !== this) {
      device.holder = undefined;
      await this.applySpeed(this.#speed).catch(device.rethrow);
      device.holder = this;
    }
    return call();
  }

  #enqueue<T>(
    attempt: () => Promise<T>,
    signal?: AbortSignal,
    explain = (failure: I2CException) => failure,
  ): Promise<T> {
    const retry = async (): Promise<T> => {
      for (let left = this.#retries; ; left--) {
        try {
          return await attempt();
        } catch (error) {
          if (!(error instanceof I2CException) || error === signal?.reason) throw error;
          if (this.#life.open) this.#device.report(error);
          const failure = explain(error);
          const passing = error.kind === 'arbitration-lost' || error.kind === 'bus-error';
          if (!left || !passing || failure.transferred !== 0) throw failure;
        }
        this.#checkLive(signal);
      }
    };
    return this[inTurn](retry, signal).catch((error: unknown) => {
      const unexplained = error instanceof I2CException && error.address === undefined && error !== signal?.reason;
      throw unexplained ? explain(error) : error;
    });
  }

  async #probeEach(addresses: readonly number[], read: number, signal?: AbortSignal): Promise<number[]> {
    const found: number[] = [];
    for (const address of addresses) {
      this.#checkLive(signal);
      try {
        await this.transact({ address, write: new Uint8Array(0), read });
        found.push(address);
      } catch (error) {
        if (!isKind(error, 'address-nack')) throw error;
      }
    }
    return found;
  }

  #checkLive(signal?: AbortSignal): void {
    throwIfAborted(signal);
    this.#life.check();
  }

  #checkSpeed(hz: number): number {
    const { minSpeed, maxSpeed, speeds } = this.#capabilities;
    if (typeof hz === 'number' && speeds?.includes(hz) === false) throw outOfRange('speed', speeds.join(' or '), hz);
    return checkInteger('speed', hz, minSpeed, maxSpeed);
  }
}
