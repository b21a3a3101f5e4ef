// AD0 is SCL. AD1 drives SDA, and AD2 reads it. AD7 reads SCL, where it is wired for adaptive clocking.
const SCL = 0x01;
const SDA_OUT = 0x02;
const SDA_IN = 0x04;
const SCL_IN = 0x80;
const BOTH = SCL | SDA_OUT;

const SHIFT_OUT_BYTES = 0x11;
const SHIFT_OUT_BITS = 0x13;
const SHIFT_IN_BYTES = 0x20;
const SHIFT_IN_BITS = 0x22;
const SET_PINS = 0x80;
const GET_PINS = 0x81;
const LOOPBACK_OFF = 0x85;
const SET_DIVISOR = 0x86;
const BASE_60_MHZ = 0x8a;
const THREE_PHASE_ON = 0x8c;
const ADAPTIVE_ON = 0x96;
const ADAPTIVE_OFF = 0x97;
const OPEN_DRAIN = 0x9e;

/** MPSSE commands that give exactly one byte of reply. */
export type Commands = readonly number[];

/** Gives the levels of the lines. */
export const SAMPLE: Commands = [GET_PINS];

/** What a waveform depends on. */
export interface Signalling {
  readonly hz: number;
  /** Whether shifts wait for SCL to rise. Setting the pins never does. */
  readonly adaptive: boolean;
  /** Whether the outputs can be made open-drain. If not, a line is released by making its pin an input. */
  readonly openDrain: boolean;
  /** How the names of the channel's pins begin: `AD` or `BD`. */
  readonly pins: string;
}

/** Whether the reply to a written byte is an ACK. Its upper bits are left over from earlier shifts. */
export function isAck(reply: number): boolean {
  return (reply & 1) === 0;
}

/** The chip knows nothing of I2C. This composes its conditions and bits from pin and shift commands. */
export class Waveform {
  readonly signalling: Signalling;
  /** For each set of lines that are released, the commands that keep it so for half a period. */
  readonly #hold: number[][];

  constructor(signalling: Signalling) {
    this.signalling = signalling;
    // Repeating a command, at about 0.5 µs each, is the only delay there is.
    const repeats = Math.max(4, Math.ceil(1_000_000 / signalling.hz));
    this.#hold = [0, SCL, SDA_OUT, BOTH].map((high) => new Array<number[]>(repeats).fill(this.#pins(high)).flat());
  }

  /** The levels in the reply to a sample. Behind the diode that a push-pull clock needs, only AD7 senses SCL. */
  linesOf(sample: number): [sclHigh: boolean, sdaHigh: boolean] {
    const { adaptive, openDrain } = this.signalling;
    return [(sample & (adaptive && !openDrain ? SCL_IN : SCL)) !== 0, (sample & SDA_IN) !== 0];
  }

  isFree(sample: number): boolean {
    return this.linesOf(sample).every(Boolean);
  }

  /** Sets the clock and the pins, and samples the lines. */
  setUp(): Commands {
    const { hz, adaptive, openDrain } = this.signalling;
    const divisor = Math.ceil(20_000_000 / hz) - 1;
    return [
      ...[BASE_60_MHZ, adaptive ? ADAPTIVE_ON : ADAPTIVE_OFF, THREE_PHASE_ON, LOOPBACK_OFF],
      ...(openDrain ? [OPEN_DRAIN, BOTH | SDA_IN, 0] : []),
      ...[SET_DIVISOR, divisor & 0xff, divisor >> 8],
      ...this.#pins(BOTH),
      GET_PINS,
    ];
  }

  /** Sets SDA, releases SCL, and samples. This begins a repeated START, a STOP, or the first bit of a byte. */
  raiseClock(sdaHigh: boolean): Commands {
    const sda = sdaHigh ? SDA_OUT : 0;
    return [...this.#hold[sda], ...this.#hold[SCL | sda], GET_PINS];
  }

  /** With both lines high: a START and an address byte. Gives the ACK. */
  start(byte: number): Commands {
    return [...this.#hold[BOTH], ...this.#hold[SCL], ...this.#hold[0], ...this.write(byte)];
  }

  /** After {@link raiseClock} with SDA low: the STOP, and a sample. */
  stop(): Commands {
    return [...this.#hold[SCL], ...this.#hold[BOTH], GET_PINS];
  }

  /** Gives the ACK. If `begun`, {@link raiseClock} has put out the first bit. */
  write(byte: number, begun = false): Commands {
    const bits = begun ? [...this.#endPulse(byte > 0x7f), ...this.#shiftOut(byte << 1, 7)] : this.#shiftOut(byte, 8);
    return [...bits, ...this.#pins(SDA_OUT), SHIFT_IN_BITS, 0];
  }

  /** Gives a byte, or if `begun` its last seven bits. Only the `last` gets a NACK, after which a target sends no more. */
  read(last: boolean, begun = false): Commands {
    const bits = begun ? [...this.#endPulse(true), SHIFT_IN_BITS, 6] : [SHIFT_IN_BYTES, 0, 0];
    // The pause lets a slow target fetch its next byte.
    return [...bits, ...this.#shiftOut(last ? 0xff : 0x00, 1), ...this.#hold[SDA_OUT]];
  }

  /** Pulls SCL low with SDA released, from which a STOP can follow. It gives no reply. */
  lowerClock(): Commands {
    return this.#pins(SDA_OUT);
  }

  /** Nine clocks with SDA released, which see a target through the byte that it is sending. They give no reply. */
  clear(): Commands {
    return [...this.lowerClock(), ...this.#shiftOut(0xff, 8), ...this.#shiftOut(0xff, 1)];
  }

  #endPulse(sdaHigh: boolean): number[] {
    const sda = sdaHigh ? SDA_OUT : 0;
    return [...this.#hold[SCL | sda], ...this.#pins(sda)];
  }

  /** The top `count` bits of `byte`. Without open drain, each run of ones goes with AD1 as an input. */
  #shiftOut(byte: number, count: number): number[] {
    if (this.signalling.openDrain) {
      return count === 8 ? [SHIFT_OUT_BYTES, 0, 0, byte] : [SHIFT_OUT_BITS, count - 1, byte & 0xff];
    }
    const bits = (byte & 0xff).toString(2).padStart(8, '0').slice(0, count);
    const runs: string[] = bits.match(/0+|1+/g) ?? [];
    return runs.flatMap((run) => [...this.#pins(run[0] === '1' ? SDA_OUT : 0), SHIFT_OUT_BITS, run.length - 1, 0]);
  }

  /**
   * Releases the lines in `high`, and pulls the others low. Levels change a moment before directions, so a pin that is
   * released while SCL is high must have its level high, or it would make a false START.
   */
  #pins(high: number): number[] {
    return this.signalling.openDrain ? [SET_PINS, high, BOTH] : [SET_PINS, high & SCL ? high : 0, BOTH & ~high];
  }
}
