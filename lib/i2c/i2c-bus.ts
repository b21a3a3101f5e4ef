import { abortable, throwIfAborted } from '../core/abort.js';
import type { Bytes } from '../core/bytes.js';
import { CallQueue } from '../core/call-queue.js';
import { checkInteger, checkOptions, checkSignal, outOfRange } from '../core/checks.js';
import { asyncDispose } from '../core/symbols.js';
import { UNRESTRICTED, type I2CCapabilities } from './capabilities.js';
import { deviceLost, isKind, timedOut } from './failures.js';
import { I2CException } from './i2c-exception.js';
import { atMost, MAX_DELAY } from './patience.js';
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

/** The options of `scan`. */
export interface I2CScanOptions {
  /** Stops the scan, which then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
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
  readonly #retries: number;
  readonly #queue = new CallQueue();
  /** The ways to reject the calls and waits that are under way. */
  readonly #pending = new Set<(reason: unknown) => void>();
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
    return this.#speed;
  }

  /** Whether {@link close} has been called. */
  get closed(): boolean {
    return this.#closing !== undefined;
  }

  /** Runs one transaction, and resolves with the bytes read. A probe resolves if it is acknowledged. */
  async transfer(transfer: I2CTransfer): Promise<Bytes> {
    const { address, tenBit, read, signal } = checkOptions(transfer) as I2CTransfer;
    const transaction = toTransaction(transfer ?? {}, this.#capabilities);
    const attempt = (): Promise<Bytes> =>
      this.transact(transaction).then((bytes) => (read ? bytes : new Uint8Array(0)));
    return this.#enqueue(attempt, checkSignal(signal), (failure) => attribute(failure, address, tenBit));
  }

  /** The addresses from 0x08 to 0x77 that answer, in order. It writes no data. */
  async scan(options?: I2CScanOptions): Promise<number[]> {
    const signal = checkSignal(checkOptions(options).signal);
    const addresses = Array.from({ length: 112 }, (_, index) => 0x08 + index);
    return this.#enqueue(() => this.probeAll(addresses, signal), signal);
  }

  /** Sets the clock, in Hz, for the calls made after this one. The bus never runs faster than it is asked to. */
  async setSpeed(hz: number): Promise<void> {
    this.#checkSpeed(hz);
    await this.#enqueue(async () => {
      await this.applySpeed(hz);
      this.#speed = hz;
    });
  }

  /** Closes the device without waiting its turn. Calls that are under way, and later ones, fail as `disconnected`. */
  close(): Promise<void> {
    if (!this.#closing) {
      // A device that is gone already may refuse to close or never answer, and is as closed as it can be.
      this.#closing = atMost(
        this.timeout,
        Promise.resolve().then(() => this.disconnect()),
      );
      for (const reject of this.#pending) reject(closedBus());
    }
    return this.#closing;
  }

  /** Calls {@link close}, for `await using`. */
  [asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Those of `addresses` that answer. An adapter that can probe in batches overrides this. */
  protected async probeAll(addresses: readonly number[], signal?: AbortSignal): Promise<number[]> {
    const found: number[] = [];
    for (const address of addresses) {
      this.#checkLive(signal);
      try {
        await this.transact({ address, write: new Uint8Array(0), read: 0 });
        found.push(address);
      } catch (error) {
        if (!isKind(error, 'address-nack')) throw error;
      }
    }
    return found;
  }

  /** Narrows the capabilities, for an adapter that learns some of them from the device. */
  protected restrict(capabilities: Partial<I2CCapabilities>): void {
    this.#capabilities = Object.freeze({ ...this.#capabilities, ...capabilities });
  }

  /** The body of an adapter's `open`: runs `connect` and sets the speed, and closes the device if either fails. */
  protected async start(connect: () => Promise<void>): Promise<this> {
    try {
      await connect();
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
  protected async wait<T>(call: () => Promise<T>, state: string, timeout = this.timeout): Promise<T> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    try {
      return await this.#untilClosed((reject) => {
        timer = setTimeout(() => reject(timedOut(timeout, state)), timeout);
        return call();
      });
    } catch (error) {
      throw error instanceof I2CException ? error : deviceLost(error);
    } finally {
      clearTimeout(timer);
    }
  }

  #enqueue<T>(
    attempt: () => Promise<T>,
    signal?: AbortSignal,
    explain = (failure: I2CException) => failure,
  ): Promise<T> {
    const rethrow = (error: unknown): never => {
      throw error instanceof I2CException ? explain(error) : error;
    };
    const retry = async (): Promise<T> => {
      for (let left = this.#retries; ; left--) {
        this.#checkLive(signal);
        try {
          return await attempt();
        } catch (error) {
          const passing = isKind(error, 'arbitration-lost') || isKind(error, 'bus-error');
          if (!left || !passing || explain(error).transferred !== 0) throw error;
        }
      }
    };
    // An abort frees the caller but not the queue: to stop halfway would cut a write short, or leave SDA held.
    return abortable(this.#untilClosed(() => this.#queue.run(retry, signal)).catch(rethrow), signal);
  }

  #untilClosed<T>(call: (reject: (reason: unknown) => void) => Promise<T>): Promise<T> {
    let fail: (reason: unknown) => void;
    return new Promise<T>((resolve, reject) => {
      this.#checkLive();
      this.#pending.add((fail = reject));
      call(reject).then(resolve, reject);
    }).finally(() => this.#pending.delete(fail));
  }

  #checkLive(signal?: AbortSignal): void {
    throwIfAborted(signal);
    if (this.#closing) throw closedBus();
  }

  #checkSpeed(hz: number): number {
    const { minSpeed, maxSpeed, speeds } = this.#capabilities;
    if (typeof hz === 'number' && speeds?.includes(hz) === false) throw outOfRange('speed', speeds.join(' or '), hz);
    return checkInteger('speed', hz, minSpeed, maxSpeed);
  }
}

function closedBus(): I2CException {
  return new I2CException('disconnected', 'The bus is closed; open the adapter again');
}
