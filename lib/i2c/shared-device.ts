import { CallQueue } from '../core/call-queue.js';
import { deviceLost, isKind, timedOut } from './failures.js';
import { I2CException } from './i2c-exception.js';
import { Lifetime } from './lifetime.js';
import { atMost, setDeadline } from './patience.js';

/** Runs `call` once nothing else is using the device. */
export type TakeTurn = <T>(call: () => Promise<T>, signal?: AbortSignal) => Promise<T>;

const devices = new WeakMap<object, SharedDevice>();

/** What the buses on one device have in common: their turns, the link to it, and its end. */
export class SharedDevice {
  readonly life = new Lifetime();
  /** The objects that talk to the device, by the name of their adapter. */
  readonly links = new Map<string, unknown>();
  /** The bus whose speed the device has. */
  holder: object | undefined;
  /** That of the bus whose turn it is. */
  timeout = 0;
  /** Stays the same while calls follow one another without a pause. */
  streak = 0;
  /** How often another tab may have had the device. */
  interruptions = 0;
  /** Keeps out whatever else can reach the device, where the system does not. */
  lock: TakeTurn = (call) => call();
  disconnect: (() => Promise<void>) | undefined;
  readonly #enqueue = this.newQueue();
  #closing: Promise<void> | undefined;

  /** The record of `device`. That of an earlier connection is closed first, if it is lost or closing. */
  static of(device: object): SharedDevice {
    const earlier = devices.get(device);
    if (earlier && !earlier.#closing && !earlier.life.loss) return earlier;
    const shared = new SharedDevice();
    if (earlier) void shared.#enqueue(() => earlier.close());
    devices.set(device, shared);
    return shared;
  }

  /** Makes one call on the device, with a deadline. It ends when the device is closed or known to be gone. */
  readonly wait = async <T>(call: () => Promise<T>, state: string, timeout = this.timeout): Promise<T> => {
    let clear: (() => void) | undefined;
    try {
      return await this.life.guard((reject) => {
        clear = setDeadline(timeout, () => reject(timedOut(timeout, state)));
        return call();
      });
    } catch (error) {
      throw error instanceof I2CException ? error : deviceLost(error);
    } finally {
      clear?.();
    }
  };

  readonly takeTurn: TakeTurn = (call, signal) => this.#enqueue(() => this.lock(call), signal);

  /** A queue for calls on this device. */
  newQueue(): TakeTurn {
    const queue = new CallQueue();
    return (call, signal) => {
      if (!queue.pending) this.streak++;
      return queue.run(call, signal);
    };
  }

  /** Takes note of a failure of the device's own. If it is gone, so are its buses, and no wait for it goes on. */
  report(failure: unknown): void {
    if (!isKind(failure, 'disconnected')) return;
    this.life.lose(failure);
    for (const reject of this.life.pending) reject(failure);
  }

  /** Reports a failure, and passes it on. */
  readonly rethrow = (failure: unknown): never => {
    this.report(failure);
    throw failure;
  };

  close(): Promise<void> {
    this.life.close();
    // A device that is gone already may refuse to close or never answer, and is as closed as it can be.
    return (this.#closing ??= atMost(this.timeout, Promise.resolve().then(this.disconnect)));
  }
}

/** Tells the buses on `device`, if it has any, that it has been unplugged. */
export function reportUnplugged(device: object, cause?: unknown): void {
  devices.get(device)?.report(deviceLost(cause));
}
