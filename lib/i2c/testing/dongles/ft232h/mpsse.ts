import type { SimulatedWire } from '../../wire/wire.js';
import type { Fifos } from './fifos.js';
import type { PinDecoder } from './pin-decoder.js';

// The pins of the low port.
const SCL = 0x01;
const SDA_OUT = 0x02;
const SDA_IN = 0x04;
const CLOCK_FEEDBACK = 0x80;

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

/** The serial engine of an FT232H, from one entry into its mode to the next. It knows pins and bits, and no I2C. */
export class Mpsse {
  readonly #wire: SimulatedWire;
  readonly #fifos: Fifos;
  readonly #pins: PinDecoder;
  readonly #clockFeedback: boolean;
  readonly #complain: (misuse: string) => void;
  readonly #settings = { divisor: 0, slowBase: true, threePhase: false, adaptive: false, loopback: false };
  #levels = 0;
  #outputs = 0;
  #openDrain = 0;
  /** Bits are shifted in on top of earlier ones, which the host must mask. */
  #shifted = 0x5a;

  constructor(
    wire: SimulatedWire,
    pins: PinDecoder,
    fifos: Fifos,
    clockFeedback: boolean,
    complain: (misuse: string) => void,
  ) {
    this.#wire = wire;
    this.#pins = pins;
    this.#fifos = fifos;
    this.#clockFeedback = clockFeedback;
    this.#complain = complain;
  }

  *run(): Steps<never> {
    for (;;) {
      const opcode = yield* this.#take();
      if (opcode >= 0x10 && opcode < 0x40) yield* this.#shiftCommand(opcode);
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
        [this.#levels, this.#outputs] = [word & 0xff, word >> 8];
        this.#drive();
        this.#pins.now += SET_PINS_TIME;
        return;
      }
      case 0x81:
        return yield* this.#give(this.#sample());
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
        this.#openDrain = (yield* this.#takeWord()) & 0xff;
        return;
      default:
        yield* this.#give(0xfa);
        yield* this.#give(opcode);
    }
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
    const halfPeriod = 5e5 / this.#wire.speed;
    for (let index = 0; index < bits; index++) {
      const bit = byte & (opcode & LSB_FIRST ? 1 << index : 0x80 >> index);
      if (opcode & WRITES) this.#levels = bit ? this.#levels | SDA_OUT : this.#levels & ~SDA_OUT;
      this.#drive();
      // Without adaptive clocking the engine goes on regardless, and the targets miss the pulses.
      while (this.#settings.adaptive && !(this.#clockFeedback && this.#wire.scl)) yield;
      this.#toggleClock(halfPeriod);
      const sampled = Number(this.#settings.loopback ? (this.#levels & SDA_OUT) !== 0 : this.#pins.sda);
      this.#shifted =
        opcode & LSB_FIRST ? (this.#shifted >> 1) | (sampled << 7) : ((this.#shifted << 1) | sampled) & 0xff;
      this.#toggleClock(halfPeriod);
    }
  }

  #toggleClock(after: number): void {
    this.#pins.now += after;
    this.#levels ^= SCL;
    this.#drive();
  }

  #drive(): void {
    const low = this.#outputs & ~this.#levels;
    this.#pins.drive(!(low & SCL), !(low & (SDA_OUT | SDA_IN)));
    const forcedHigh = this.#outputs & this.#levels & ~this.#openDrain;
    if (this.#pins.scl && !this.#pins.sda && forcedHigh & (SDA_OUT | SDA_IN)) {
      this.#complain('SDA was driven high against a target: use open-drain mode');
    }
  }

  #sample(): number {
    this.#drive();
    const { scl, sda } = this.#pins;
    const pulledLow = (scl ? 0 : SCL | (this.#clockFeedback ? CLOCK_FEEDBACK : 0)) | (sda ? 0 : SDA_OUT | SDA_IN);
    return ~(pulledLow | (this.#outputs & ~this.#levels)) & 0xff;
  }

  #retime(): void {
    const { slowBase, threePhase, divisor } = this.#settings;
    this.#wire.speed = Math.round((slowBase ? 12e6 : 60e6) / ((threePhase ? 3 : 2) * (divisor + 1)));
  }

  *#take(): Steps<number> {
    for (;;) {
      const byte = this.#fifos.nextCommand();
      if (byte !== undefined) return byte;
      this.#pins.now += USB_GAP;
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
