import type { Bytes } from '../../../core/bytes.js';
import { garbled, stuckLine } from '../../failures.js';
import type { I2CException } from '../../i2c-exception.js';
import type { BulkPipes, UsbLink } from '../usb-link.js';
import {
  CLEAR_BUS,
  clockSetting,
  linesOf,
  LONE_STOP,
  PACKET_SIZE,
  SAMPLE,
  SAMPLE_SIZE,
  type Packet,
} from './packets.js';

/** The chip has room for two late replies. A device that sends many more will never stop. */
const MAX_LATE = 8;

/**
 * The packets of a CH341A, and the state that they leave its bus in. A reply has no header, and one that came too late
 * stays in the chip, so only its size tells what it answers.
 */
export class Chip {
  readonly #usb: UsbLink;
  #pipes: BulkPipes | undefined;
  /** A transaction may lack its STOP. */
  #unfinished = false;

  constructor(usb: UsbLink) {
    this.#usb = usb;
  }

  /** Sends packets, and gives their replies. */
  run(packets: readonly Packet[]): Promise<Bytes> {
    const replies = new Uint8Array(packets.reduce((count, packet) => count + packet.replies, 0));
    return this.#exchange(packets, async (pipes) => {
      for (let filled = 0; filled < replies.length;) {
        const left = replies.length - filled;
        // If a late sample passed for the one after it, that one comes only now.
        const bytes = await this.#receive(pipes, left, (size) => size > 0 && (filled > 0 || size !== SAMPLE_SIZE));
        if (bytes.length > left) throw this.#outOfStep();
        replies.set(bytes, filled);
        filled += bytes.length;
      }
      return replies;
    });
  }

  /** Within a transaction the chip rests SCL low, which is how one that an earlier program left shows. */
  async setClock(setting: number): Promise<void> {
    // The first sample may be that program's too.
    await this.#sample(clockSetting(setting));
    const [sclHigh] = await this.#sample();
    this.#unfinished ||= !sclHigh;
  }

  /**
   * The chip notices no stuck line, with which everything seems acknowledged or refused, so a transaction lies between
   * two samples. This is the first. It also ends what was left unfinished, and frees a target that holds SDA.
   */
  async begin(): Promise<void> {
    let lines = await (this.#unfinished ? this.#sample(LONE_STOP) : this.#sample());
    // Only with SDA low is it clear that no target would take the clocks for a byte.
    if (lines[0] && !lines[1]) lines = await this.run([CLEAR_BUS]).then(() => this.#sample());
    const stuck = stuckLine(...lines, 0);
    if (stuck) throw stuck;
    this.#unfinished = true;
  }

  /** The sample after the STOP. Gives the failure if a line is low. */
  async end(): Promise<I2CException | undefined> {
    const stuck = stuckLine(...(await this.#sample()));
    this.#unfinished = stuck !== undefined;
    return stuck;
  }

  /** Sends packets that have no reply, and gives the levels of the lines after them. Late replies are dropped. */
  #sample(...packets: Packet[]): Promise<[sclHigh: boolean, sdaHigh: boolean]> {
    return this.#exchange([...packets, SAMPLE], async (pipes) =>
      linesOf(await this.#receive(pipes, SAMPLE_SIZE, (size) => size === SAMPLE_SIZE)),
    );
  }

  /** The first transfer, with room for `count` bytes, whose size `fits`. */
  async #receive(pipes: BulkPipes, count: number, fits: (size: number) => boolean): Promise<Uint8Array> {
    for (let late = 0; late < MAX_LATE; late++) {
      const bytes = await pipes.receive(Math.ceil(count / PACKET_SIZE) * PACKET_SIZE, 'the CH341A has not answered');
      if (fits(bytes.length)) return bytes;
    }
    throw this.#outOfStep();
  }

  #outOfStep(): unknown {
    return this.#usb.abort(garbled('The device sent bytes that were not asked for, so it may be no CH341A'));
  }

  /** The chip takes no more commands while a reply waits, so the replies are read while the packets go out. */
  async #exchange<T>(packets: readonly Packet[], receive: (pipes: BulkPipes) => Promise<T>): Promise<T> {
    await this.#usb.claim(0);
    const pipes = (this.#pipes ??= this.#usb.pipes(0, 'CH341A'));
    const last = packets.length - 1;
    const padded = new Uint8Array(last * PACKET_SIZE + packets[last].bytes.length);
    packets.forEach(({ bytes }, index) => padded.set(bytes, index * PACKET_SIZE));
    const [result] = await Promise.all([receive(pipes), pipes.send(padded, 'the CH341A takes no more commands')]);
    return result;
  }
}
