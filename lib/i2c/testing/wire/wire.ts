import { checkInteger, hasMethod, wrongType } from '../../../core/checks.js';
import { BUS_FAULTS, FaultPlan, LINK_FAULTS, type BusFault, type InjectedFault, type StretchTiming } from './faults.js';
import { Lines } from './lines.js';
import { transactionsIn, type BusEvent } from './log.js';
import { TargetSet } from './target-set.js';
import type { SimulatedTarget } from './target.js';

/** What a simulator is connected to: targets, which get a wire of their own, or a wire that exists. */
export type SimulatedTargets = Iterable<SimulatedTarget> | SimulatedWire;

/**
 * The two wires of an I2C bus, with the targets on them, injected faults and a log. Every simulator has one, as `wire`.
 * Only a simulator of another controller needs {@link start}, {@link write}, {@link read} and {@link stop}.
 *
 * @example
 * const { wire } = simulateMCP2221([new SimulatedThermometer(0x48)]);
 * wire.inject({ kind: 'data-nack' });
 * wire.transactions(); // after a register read: ['S 48W 00- P']
 */
export class SimulatedWire {
  /** The clock, in Hz, as the controller last set it. */
  speed = 100_000;
  /** @internal */
  readonly lines = new Lines();
  /** @internal How often SDA has pulsed on the idle bus. */
  glitches = 0;
  readonly #targets = new TargetSet();
  readonly #faults = new FaultPlan();
  #log: BusEvent[] = [];
  /** `finished` follows the NACK that ends a read. */
  #phase: 'idle' | 'address' | 'write' | 'read' | 'finished' = 'idle';
  /** The byte that the target has begun to send. */
  #outgoing: number | undefined;

  constructor(targets: Iterable<SimulatedTarget> = []) {
    if (!hasMethod<Iterable<unknown>>(targets, Symbol.iterator)) throw wrongType('targets', 'an array', targets);
    for (const target of targets) this.attach(target);
  }

  /** Whether SDA is high when the controller lets go of it. */
  get sda(): boolean {
    return this.lines.sda;
  }

  /** Whether SCL is high when the controller lets go of it. */
  get scl(): boolean {
    return this.lines.scl;
  }

  /** All that has happened since {@link clearLog}. */
  get log(): readonly BusEvent[] {
    return this.#log;
  }

  /** @internal Whether a transaction is open. */
  get busy(): boolean {
    return this.#phase !== 'idle';
  }

  /** The log with a line for each transaction, such as `S 50W 10 Sr 50R DE AD- P`. A `-` marks a NACK. */
  transactions(): string[] {
    return transactionsIn(this.#log);
  }

  /** Starts a new log. */
  clearLog(): void {
    this.#log = [];
  }

  /** Connects a target and returns it. An address that is taken is a `RangeError`. */
  attach<T extends SimulatedTarget>(target: T): T {
    this.#targets.attach(target);
    return target;
  }

  /** Disconnects a target, even in the middle of a transaction. */
  detach(target: SimulatedTarget): void {
    this.#targets.detach(target);
  }

  /** Arms a fault. */
  inject(fault: BusFault): InjectedFault {
    if (LINK_FAULTS.includes(fault?.kind)) {
      throw new RangeError(`${fault.kind} is no fault of the bus; call inject on a simulated dongle itself`);
    }
    const armed = this.#faults.add(fault, BUS_FAULTS);
    if (this.#faults.fire('glitch')) this.glitches++;
    this.#stickLines();
    return armed;
  }

  /**
   * Clears every fault, and frees a target that was left holding SDA, as cycling its power would. Behind an FTDI chip,
   * whose host makes each clock pulse itself, only pulses free such a target.
   */
  clearFaults(): void {
    this.#faults.clear();
    this.lines.releaseAll();
  }

  /** Makes a START, or a repeated one in an open transaction. Gives `false` if a line is low. */
  start(): boolean {
    if (!this.#linesRise()) return false;
    this.begin();
    this.startDone();
    return true;
  }

  /** Sends an address or a data byte. While SDA is low the byte turns to zeros, and seems acknowledged. */
  write(byte: number): 'ack' | 'nack' | 'lost' {
    const answer = this.writeBits(checkInteger('byte', byte, 0, 0xff));
    this.ackDone();
    return answer;
  }

  /** Receives a byte, and acknowledges it if more are wanted. With no target sending, it is 0xff. */
  read(ack: boolean): number {
    if (!this.scl) return 0xff;
    const sent = this.outgoing ?? 0xff;
    const byte = this.sda ? sent : 0;
    this.#outgoing = undefined;
    if (!this.busy) return byte;
    this.#log.push({ type: 'read', byte, ack });
    if (!ack) this.#phase = 'finished';
    this.#byteDone();
    this.#stretch();
    return byte;
  }

  /** Makes a STOP. Gives `false` if a line is low, as SDA is when a target has begun a byte with a 0. */
  stop(): boolean {
    const made = this.#linesRise();
    this.end(made ? 'stop' : 'abandoned');
    return made;
  }

  /** @internal The byte that a target is sending, if one is. */
  get outgoing(): number | undefined {
    const target = this.#targets.current;
    return this.#phase === 'read' && target ? (this.#outgoing ??= target.read() & 0xff) : undefined;
  }

  /** @internal The eight bits of a {@link write}, up to the answer that the ninth pulse will carry. */
  writeBits(byte: number): 'ack' | 'nack' | 'lost' {
    if (!this.scl) return 'nack';
    if (this.#phase !== 'address' && this.#phase !== 'write') return this.sda ? 'nack' : 'ack';
    if (this.#faults.strike('arbitration-lost')) {
      this.end('arbitration-lost');
      return 'lost';
    }
    const ack = this.#deliver(this.sda ? byte : 0);
    this.#byteDone();
    this.#stretch('before-ack');
    return ack ? 'ack' : 'nack';
  }

  /** @internal The end of that ninth pulse. */
  ackDone(): void {
    if (this.busy) this.#stretch('after-ack');
  }

  /** @internal Takes a START that is known to have reached the targets. */
  begin(): void {
    this.#log.push({ type: 'start', repeated: this.busy });
    this.#targets.start(this.busy);
    this.#phase = 'address';
    this.#outgoing = undefined;
  }

  /** @internal The fall of SCL after that START, before which no target can hold the line. */
  startDone(): void {
    this.#stretch();
  }

  /** @internal Closes the open transaction. The winner of an arbitration ends with a STOP of its own. */
  end(type: 'stop' | 'arbitration-lost' | 'abandoned'): void {
    if (!this.busy) return;
    const target = this.#targets.current;
    this.#log.push({ type });
    this.#phase = 'idle';
    this.#targets.start(false);
    if (type !== 'abandoned') target?.stop?.();
  }

  #deliver(byte: number): boolean {
    if (this.#phase === 'address') {
      const [address, read] = [byte >> 1, (byte & 1) === 1];
      const ack = (!this.#faults.strike('address-nack') && this.#targets.address(address, read)) || !this.sda;
      this.#phase = read ? 'read' : 'write';
      this.#log.push({ type: 'address', address, read, ack });
      return ack;
    }
    const refused = this.#faults.strike('data-nack');
    if (refused) this.#targets.refuse();
    const ack = (!refused && this.#targets.write(byte)) || !this.sda;
    this.#log.push({ type: 'write', byte, ack });
    return ack;
  }

  /** A START or STOP needs both lines to rise, which a target in the middle of its zeros does not allow. */
  #linesRise(): boolean {
    if (!this.sda || !this.scl) return false;
    const leadingZeros = Math.clz32(this.outgoing ?? 0xff) - 24;
    if (leadingZeros === 0) return true;
    this.lines.holdData(leadingZeros);
    this.end('abandoned');
    return false;
  }

  #byteDone(): void {
    this.#faults.count('stretch', 'scl-low', 'sda-low');
    this.#stickLines();
  }

  #stickLines(): void {
    for (let fault; (fault = this.#faults.fire('sda-low'));) fault.release = this.lines.holdData(fault.clocks);
    for (let fault; (fault = this.#faults.fire('scl-low'));) fault.release = this.lines.holdClock(Infinity);
  }

  #stretch(at?: StretchTiming['at']): void {
    const fault = this.#faults.fire('stretch', at);
    if (fault) fault.release = this.lines.holdClock(fault.ms, fault.us);
  }
}

/** The wire that a simulator is to drive. */
export function wireOf(targets: SimulatedTargets | undefined): SimulatedWire {
  return targets instanceof SimulatedWire ? targets : new SimulatedWire(targets);
}
