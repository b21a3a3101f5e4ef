import { digits } from '../../support.js';
import type { SimulatedWire } from '../../wire/wire.js';
import type { Fifos } from './fifos.js';
import { SCL, SDA_OUT, type Port } from './port.js';

// The bits of a shift command.
const OUT_ON_FALLING = 0x01;
const IN_BITS = 0x02;
const LSB_FIRST = 0x08;
const WRITES = 0x10;
const READS = 0x20;

/** How long it takes to set the pins, in microseconds. Repeating that is the only delay that there is. */
const SET_PINS_TIME = 0.5;
/** The least time between two USB transfers, in microseconds. */
const USB_GAP = 125;

/** A routine that pauses whenever it lacks commands, room for replies or the clock. */
type Steps<T = void> = Generator<void, T, void>;

/** The serial engine of an FTDI chip, from one entry into its mode to the next. It knows pins and bits, and no I2C. */
export class Mpsse {
  readonly #wire: SimulatedWire;
  readonly #fifos: Fifos;
  readonly #port: Port;
  readonly #lacks: readonly number[];
  readonly #complain: (misuse: string) => void;
  readonly #settings = { divisor: 0, slowBase: true, threePhase: false, adaptive: false, loopback: false };
  /** Bits are shifted in on top of earlier ones, which the host must mask. */
  #shifted = 0x5a;

  constructor(
    wire: SimulatedWire,
    port: Port,
    fifos: Fifos,
    lacks: readonly number[],
    complain: (misuse: string) => void,
  ) {
    this.#wire = wire;
    this.#port = port;
    this.#fifos = fifos;
    this.#lacks = lacks;
    this.#complain = complain;
  }

  *run(): Steps<never> {
    for (;;) {
      const opcode = yield* this.#take();
      if (this.#lacks.includes(opcode)) {
        this.#complain(`This chip has no command 0x${digits(opcode)}, and runs its arguments as commands`);
        yield* this.#reject(opcode);
      } else if (opcode >= 0x10 && opcode < 0x40) yield* this.#shiftCommand(opcode);
      else if (!this.#setting(opcode)) yield* this.#command(opcode);
    }
  }

  /** Most settings are a pair of opcodes, for on and off. */
  #setting(opcode: number): boolean {
    const name = ({ 0x84: 'loopback', 0x8a: 'slowBase', 0x8c: 'threePhase', 0x96: 'adaptive' } as const)[opcode & ~1];
    if (!name) return false;
    this.#settings[name] = (opcode & 1) === (name === 'slowBase' ? 1 : 0);
    this.#retime();
    return true;
  }

  *#command(opcode: number): Steps {
    switch (opcode) {
      case 0x80: {
        const word = yield* this.#takeWord();
        this.#port.set(word & 0xff, word >> 8);
        return this.#port.bus.elapse(SET_PINS_TIME);
      }
      case 0x81:
        return yield* this.#give(this.#port.sample());
      case 0x82:
        return void (yield* this.#takeWord());
      case 0x83:
        return yield* this.#give(0xff);
      case 0x86:
        this.#settings.divisor = yield* this.#takeWord();
        return this.#retime();
      case 0x87:
        return this.#fifos.flush();
      case 0x8e:
        return yield* this.#shift(0, 0, ((yield* this.#take()) & 7) + 1);
      case 0x8f:
        return yield* this.#shift(0, 0, ((yield* this.#takeWord()) + 1) * 8);
      case 0x9e:
        this.#port.openDrain = (yield* this.#takeWord()) & 0xff;
        return;
      default:
        yield* this.#reject(opcode);
    }
  }

  *#reject(opcode: number): Steps {
    yield* this.#give(0xfa);
    yield* this.#give(opcode);
  }

  *#shiftCommand(opcode: number): Steps {
    if (opcode & WRITES && !(opcode & OUT_ON_FALLING && this.#settings.threePhase)) {
      this.#complain('Data changed on an edge of the clock: I2C needs three-phase clocking and the falling edge');
    }
    const [bytes, bits] = opcode & IN_BITS ? [1, ((yield* this.#take()) & 7) + 1] : [(yield* this.#takeWord()) + 1, 8];
    for (let left = bytes; left > 0; left--) {
      yield* this.#shift(opcode, opcode & WRITES ? yield* this.#take() : 0, bits);
      if (opcode & READS) yield* this.#give(this.#shifted);
    }
  }

  *#shift(opcode: number, byte: number, bits: number): Steps {
    const port = this.#port;
    for (let index = 0; index < bits; index++) {
      const bit = byte & (opcode & LSB_FIRST ? 1 << index : 0x80 >> index);
      if (opcode & WRITES) port.levels = bit ? port.levels | SDA_OUT : port.levels & ~SDA_OUT;
      port.drive();
      // Without adaptive clocking the engine goes on regardless, and the targets miss the pulses.
      while (this.#settings.adaptive && !port.clockReturns) yield;
      this.#toggleClock();
      const sampled = Number(this.#settings.loopback ? (port.levels & SDA_OUT) !== 0 : port.bus.sda);
      this.#shifted =
        opcode & LSB_FIRST ? (this.#shifted >> 1) | (sampled << 7) : ((this.#shifted << 1) | sampled) & 0xff;
      this.#toggleClock();
    }
  }

  /** Half a period, and the edge that ends it. */
  #toggleClock(): void {
    this.#port.checkContention();
    this.#port.bus.elapse(5e5 / this.#wire.speed);
    this.#port.levels ^= SCL;
    this.#port.drive();
  }

  #retime(): void {
    const { slowBase, threePhase, divisor } = this.#settings;
    this.#wire.speed = Math.round((slowBase ? 12e6 : 60e6) / ((threePhase ? 3 : 2) * (divisor + 1)));
  }

  *#take(): Steps<number> {
    for (;;) {
      const byte = this.#fifos.nextCommand();
      if (byte !== undefined) return byte;
      this.#port.checkContention();
      this.#port.bus.elapse(USB_GAP);
      yield;
    }
  }

  *#takeWord(): Steps<number> {
    return (yield* this.#take()) | ((yield* this.#take()) << 8);
  }

  *#give(byte: number): Steps {
    while (!this.#fifos.addReply(byte)) yield;
  }
}
