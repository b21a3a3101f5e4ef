import type { I2CTransaction } from '../../transaction.js';

// AD0 is SCL. AD1 drives SDA, and AD2 reads it.
const SCL = 0x01;
const SDA_OUT = 0x02;
const SDA_IN = 0x04;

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
export type Step = readonly number[];

/** Gives the levels of the lines. */
export const SAMPLE: Step = [GET_PINS];

function pins(levels: number): number[] {
  return [SET_PINS, levels, SCL | SDA_OUT];
}

/** The levels in the reply to {@link SAMPLE}. */
export function linesOf(sample: number): [sclHigh: boolean, sdaHigh: boolean] {
  return [(sample & SCL) !== 0, (sample & SDA_IN) !== 0];
}

/** Whether the reply to {@link SAMPLE} has both lines high. */
export function isFree(sample: number): boolean {
  return linesOf(sample).every(Boolean);
}

/** Whether the reply to a written byte is an ACK. Its upper bits are left over from earlier shifts. */
export function isAck(reply: number): boolean {
  return (reply & 1) === 0;
}

/** The chip knows nothing of I2C. This composes its conditions and bits, for one speed, from pin and shift commands. */
export class Waveform {
  readonly #hz: number;
  readonly #start: number[];
  readonly #stop: number[];

  constructor(hz: number) {
    this.#hz = hz;
    // Repeating a command, at about 0.5 µs each, is the only delay there is. Each level is held for half a period.
    const repeats = Math.max(4, Math.ceil(1_000_000 / hz));
    const hold = (levels: number): number[] => new Array<number[]>(repeats).fill(pins(levels)).flat();
    this.#start = [SCL | SDA_OUT, SCL, 0].flatMap(hold);
    this.#stop = [0, SCL, SCL | SDA_OUT].flatMap(hold);
  }

  /** Sets the clock and the pins, and samples the lines. */
  setUp(adaptive: boolean): Step {
    const divisor = Math.ceil(20_000_000 / this.#hz) - 1;
    return [
      ...[BASE_60_MHZ, adaptive ? ADAPTIVE_ON : ADAPTIVE_OFF, THREE_PHASE_ON, LOOPBACK_OFF],
      ...[OPEN_DRAIN, SCL | SDA_OUT | SDA_IN, 0],
      ...[SET_DIVISOR, divisor & 0xff, divisor >> 8],
      ...pins(SCL | SDA_OUT),
      ...SAMPLE,
    ];
  }

  /** A sample, each address and written byte with its ACK, each byte read, and a sample after the STOP. */
  *transaction({ address, write, read }: I2CTransaction): Generator<Step> {
    yield SAMPLE;
    if (write.length > 0 || !read) yield [...this.#start, ...this.#write(address << 1)];
    for (const byte of write) yield this.#write(byte);
    if (read) yield [...this.#start, ...this.#write((address << 1) | 1)];
    for (let left = read; left > 0; left--) yield this.read(left === 1);
    yield [...this.#stop, ...SAMPLE];
  }

  /** Reads a byte. Only the `last` gets a NACK, after which a target sends no more. */
  read(last: boolean): Step {
    return [SHIFT_IN_BYTES, 0, 0, SHIFT_OUT_BITS, 0, last ? 0xff : 0x00, ...pins(SDA_OUT)];
  }

  /** A STOP from any state of the lines, then a sample. */
  stop(): Step {
    return [...pins(SDA_OUT), ...this.#stop, ...SAMPLE];
  }

  /** Nine clocks with SDA released, which see a target through the byte that it is sending, then {@link stop}. */
  recover(): Step {
    return [...pins(SDA_OUT), SHIFT_OUT_BITS, 7, 0xff, SHIFT_OUT_BITS, 0, 0xff, ...this.stop()];
  }

  #write(byte: number): Step {
    return [SHIFT_OUT_BYTES, 0, 0, byte, ...pins(SDA_OUT), SHIFT_IN_BITS, 0];
  }
}
