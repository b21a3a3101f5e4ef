import type { Bytes } from '../../core/bytes.js';
import { addressNack, dataNack, stuckLine } from '../failures.js';
import { I2CBus, type I2CBusOptions } from '../i2c-bus.js';
import { I2CException } from '../i2c-exception.js';
import type { I2CTransaction } from '../transaction.js';
import { nextTask } from './support.js';
import type { BusFault, InjectedFault } from './wire/faults.js';
import type { BusEvent } from './wire/log.js';
import type { SimulatedTarget } from './wire/target.js';
import { wireOf, type SimulatedTargets, type SimulatedWire } from './wire/wire.js';

/**
 * An `I2CBus` with no dongle in between: an ideal adapter, which can do everything and sees every fault.
 *
 * @example
 * const bus = new SimulatedBus([new SimulatedThermometer(0x48, { celsius: 21.5 })]);
 * await bus.transfer({ address: 0x48, write: [0x00], read: 2 });
 * bus.transactions(); // ['S 48W 00 Sr 48R 15 80- P']
 */
export class SimulatedBus extends I2CBus {
  /** The wires, with the targets, the faults and the log. */
  readonly wire: SimulatedWire;
  /** The data bytes that the transaction under way has moved. */
  #transferred = 0;

  /** Makes a bus that is ready for use. */
  constructor(targets?: SimulatedTargets, options?: I2CBusOptions) {
    super({}, options);
    this.wire = wireOf(targets);
    this.wire.speed = this.speed;
  }

  /** All that has happened on the bus. */
  get log(): readonly BusEvent[] {
    return this.wire.log;
  }

  /** The log with a line for each transaction, such as `S 50W 10 Sr 50R DE AD- P`. A `-` marks a NACK. */
  transactions(): string[] {
    return this.wire.transactions();
  }

  /** Connects a target and returns it. */
  attach<T extends SimulatedTarget>(target: T): T {
    return this.wire.attach(target);
  }

  /** Disconnects a target. */
  detach(target: SimulatedTarget): void {
    this.wire.detach(target);
  }

  /** Arms a fault. */
  inject(fault: BusFault): InjectedFault {
    return this.wire.inject(fault);
  }

  /** Clears every fault. */
  clearFaults(): void {
    this.wire.clearFaults();
  }

  protected override async transact({ address, write, read }: I2CTransaction): Promise<Bytes> {
    await nextTask();
    this.#transferred = 0;
    // Nine clock pulses free a target that was left in the middle of a byte.
    if (!this.wire.sda) this.wire.lines.pulse(9);
    try {
      if (write.length || !read) await this.#address(address << 1);
      for (const byte of write) {
        if (!(await this.#send(byte))) await this.#fail(dataNack(this.#transferred));
        this.#transferred++;
      }
      if (read) await this.#address((address << 1) | 1);
      const bytes = new Uint8Array(read);
      for (let index = 0; index < read; index++, this.#transferred++) {
        bytes[index] = await this.#step(() => this.wire.read(index < read - 1));
      }
      await this.#step(() => this.wire.stop());
      return bytes;
    } finally {
      this.wire.end('abandoned');
    }
  }

  protected override async applySpeed(hz: number): Promise<void> {
    this.wire.speed = hz;
  }

  protected override async disconnect(): Promise<void> {}

  async #address(byte: number): Promise<void> {
    await this.#step(() => this.wire.start());
    if (!(await this.#send(byte))) await this.#fail(addressNack(this.#transferred));
  }

  async #send(byte: number): Promise<boolean> {
    const answer = await this.#step(() => this.wire.write(byte));
    if (answer !== 'lost') return answer === 'ack';
    throw new I2CException('arbitration-lost', 'Another controller took the bus; try again', {
      transferred: this.#transferred,
    });
  }

  async #fail(nack: I2CException): Promise<never> {
    await this.#step(() => this.wire.stop());
    throw nack;
  }

  /** Takes a step on the bus, once any stretch is over and if no line is stuck. */
  async #step<T>(step: () => T): Promise<T> {
    const { lines } = this.wire;
    const settled = (): boolean => lines.scl || lines.stuck;
    if (!settled() || this.closed) await this.wait(() => lines.until(settled), 'a target is stretching SCL');
    const failure = stuckLine(lines.scl, lines.sda, this.#transferred);
    if (failure) throw failure;
    return step();
  }
}
