import { digits } from '../../support.js';
import type { SimulatedWire } from '../../wire/wire.js';

export const PACKET_SIZE = 32;

const END = 0x00;
const DELAYS = 0x40;
const SET_CLOCK = 0x60;
const START = 0x74;
const STOP = 0x75;
const OUT = 0x80;
const IN = 0xc0;

/** The fastest is sold as 750 kHz, which is its average: within a byte it was seen near 1 MHz. */
const CLOCKS = [20_000, 100_000, 400_000, 1_000_000];

/** Only bit 7 of the reply to a checked byte has a meaning. The others are set, so that a host must mask them. */
const ACKED = 0x7f;
const NACKED = 0xff;

/** Runs the I2C commands of one packet. It never looks at a line but to read a bit, so it stops at nothing. */
export class Engine {
  readonly #wire: SimulatedWire;
  readonly #misuse: string[];
  readonly #waitsForClock: boolean;

  constructor(wire: SimulatedWire, misuse: string[], waitsForClock: boolean) {
    this.#wire = wire;
    this.#misuse = misuse;
    this.#waitsForClock = waitsForClock;
  }

  /** Gives the packet's reply, which may be empty. */
  async run(commands: number[]): Promise<number[]> {
    const wire = this.#wire;
    const reply: number[] = [];
    let checked = 0;
    for (let command; (command = commands.shift() ?? END) !== END;) {
      const count = command & 0x3f;
      if (command >= IN) {
        for (let left = count || 1; left > 0; left--) reply.push(await this.#step(9, () => wire.read(count > 0)));
      } else if (command >= OUT) {
        const bytes = commands.splice(0, count || 1);
        if (bytes.length < (count || 1)) this.#misuse.push('A write ran past the end of its packet');
        for (const byte of bytes) {
          const answer = await this.#step(9, () => wire.write(byte));
          if (!count) reply.push(answer === 'ack' ? ACKED : NACKED);
        }
        checked += Number(!count);
      } else if (command === START) await this.#step(1, () => wire.start());
      else if (command === STOP) await this.#step(1, () => wire.stop());
      else if ((command & 0xf0) === SET_CLOCK) wire.speed = CLOCKS[command & 3];
      else if ((command & 0xe0) !== DELAYS) this.#misuse.push(`There is no I2C command 0x${digits(command)}`);
    }
    if (checked > 1) this.#misuse.push('A packet checked several ACKs, which no known driver asks of the chip');
    if (reply.length > PACKET_SIZE) this.#misuse.push(`A packet asked for ${reply.length} bytes, of which 32 fit`);
    return reply.slice(0, PACKET_SIZE);
  }

  async #step<T>(pulses: number, action: () => T): Promise<T> {
    const wire = this.#wire;
    if (this.#waitsForClock) await wire.lines.until(() => wire.scl);
    const held = !wire.sda;
    const result = action();
    if (held) wire.lines.pulse(pulses);
    return result;
  }
}
