import type { SimulatedWire } from './wire.js';

/** The least times that the I2C standard allows, in microseconds, for clocks up to `speed`. */
const TIMINGS = [
  { speed: 100_000, 'START hold': 4, 'START set-up': 4.7, 'STOP set-up': 4 },
  { speed: 400_000, 'START hold': 0.6, 'START set-up': 0.6, 'STOP set-up': 0.6 },
  { speed: Infinity, 'START hold': 0.26, 'START set-up': 0.26, 'STOP set-up': 0.26 },
];

/** The targets' view of a controller that only wiggles pins: finds its STARTs, bytes and STOPs, and answers them. */
export class PinDecoder {
  readonly #wire: SimulatedWire;
  readonly #complain: (misuse: string) => void;
  /** What the controller and the target do with the lines; `true` leaves one high. */
  readonly #released = { scl: true, sda: true, target: true };
  /** The lines as they last were. */
  readonly #seen = { scl: true, sda: true };
  /** The controller's own clock, in microseconds. */
  #now = 0;
  #role: 'none' | 'address' | 'write' | 'read' = 'none';
  #pulses = 0;
  /** The bits sampled in this byte, its acknowledgement included. */
  #bits = 0;
  #roseAt = -Infinity;
  #startedAt = -Infinity;

  constructor(wire: SimulatedWire, complain: (misuse: string) => void) {
    this.#wire = wire;
    this.#complain = complain;
  }

  get scl(): boolean {
    return this.#released.scl && this.#wire.scl;
  }

  get sda(): boolean {
    return this.#released.sda && this.#released.target && this.#wire.sda;
  }

  /** Lets microseconds pass with the outputs as they are. */
  elapse(us: number): void {
    this.#follow(false);
    this.#now += us;
    this.#wire.lines.elapse(us);
    this.#follow(false);
  }

  /** Sets both outputs. If both change, the data changes while the clock is low. */
  drive(scl: boolean, sda: boolean): void {
    this.#follow(false);
    this.#released.scl &&= scl;
    this.#follow(true);
    this.#released.sda = sda;
    this.#follow(true);
    this.#released.scl = scl;
    this.#follow(true);
  }

  /** Acts on what the lines have done, whether `byController` or because a hold began or ended. */
  #follow(byController: boolean): void {
    const seen = this.#seen;
    if (seen.scl !== this.scl) {
      seen.scl = this.scl;
      if (seen.scl) this.#rise();
      else this.#fall(byController);
    } else if (seen.scl && seen.sda !== this.sda) {
      if (this.sda) this.#stop(byController);
      else if (byController) this.#start();
    }
    seen.sda = this.sda;
  }

  #start(): void {
    this.#checkTiming('START set-up', this.#roseAt);
    this.#wire.begin();
    this.#startedAt = this.#now;
    this.#role = 'address';
    this.#pulses = this.#bits = 0;
  }

  #stop(byController: boolean): void {
    if (byController && this.#wire.busy) this.#checkTiming('STOP set-up', this.#roseAt);
    this.#wire.end('stop');
    this.#role = 'none';
  }

  #rise(): void {
    this.#roseAt = this.#now;
    this.#bits = ((this.#bits << 1) | Number(this.sda)) & 0x1ff;
    this.#pulses++;
  }

  #fall(byController: boolean): void {
    if (byController) this.#checkTiming('START hold', this.#startedAt);
    this.#startedAt = -Infinity;
    if (byController && !this.#wire.sda) this.#wire.lines.pulse();
    if (this.#role === 'none') return;
    if (this.#pulses === 0) this.#wire.startDone();
    if (this.#pulses === 9) {
      if (this.#role === 'read') this.#wire.read((this.#bits & 1) === 0);
      else this.#wire.ackDone();
      if (this.#role === 'address') this.#role = this.#bits & 2 ? 'read' : 'write';
      this.#pulses = 0;
    }
    this.#released.target = this.#targetLevel();
  }

  /** What the target puts on SDA for the pulse that comes next. */
  #targetLevel(): boolean {
    if (this.#role === 'read')
      return this.#pulses === 8 || ((this.#wire.outgoing ?? 0xff) & (0x80 >> this.#pulses)) !== 0;
    return this.#pulses < 8 || this.#wire.writeBits(this.#bits & 0xff) !== 'ack';
  }

  #checkTiming(name: 'START hold' | 'START set-up' | 'STOP set-up', since: number): void {
    const least = TIMINGS.filter(({ speed }) => this.#wire.speed <= speed)[0][name];
    if (this.#now - since < least) this.#complain(`The ${name} time was under ${least} µs`);
  }
}
