import type { SimulatedWire } from '../../wire/wire.js';

/** How long SCL may be low, in milliseconds. */
const CLOCK_TIMEOUT = 32;

/**
 * The I2C hardware of an I2CDriver. Its three flags change only when it does something on the bus, and once it has
 * lost the bus it does nothing until the next START, so they can be stale.
 */
export class Controller {
  /** Bit-bang mode switches the hardware off. */
  enabled = true;
  /** The CRC-16 of the bytes that have crossed the bus. */
  crc = 0xffff;
  readonly #wire: SimulatedWire;
  #owner = false;
  #ack = false;
  #timeout = false;
  #arbitrationLost = false;
  #stopping: Promise<void> | undefined;

  constructor(wire: SimulatedWire) {
    this.#wire = wire;
  }

  get status(): number {
    return 0x30 | Number(this.#ack) | (Number(this.#timeout) << 1) | (Number(this.#arbitrationLost) << 2);
  }

  get timedOut(): boolean {
    return this.#timeout;
  }

  async start(addressByte: number): Promise<void> {
    await this.#stopping;
    if (!this.enabled || !this.#wire.sda) return this.#giveUp();
    if (!(await this.#clockRises())) return;
    this.#owner = this.#wire.start();
    if (this.#owner) await this.write(addressByte);
    else this.#giveUp();
  }

  async write(byte: number): Promise<void> {
    if (!this.#owner || !(await this.#clockRises())) return;
    // A 1 that reads back as 0 is what losing an arbitration looks like.
    const answer = byte && !this.#wire.sda ? 'lost' : this.#wire.write(byte);
    this.#addToCrc(byte);
    this.#arbitrationLost = answer === 'lost';
    if (this.#arbitrationLost) this.#letGo();
    else this.#ack = answer === 'ack';
  }

  /** Always gives `count` bytes, whatever goes wrong. */
  async read(count: number, ackLast: boolean): Promise<number[]> {
    const bytes: number[] = [];
    while (bytes.length < count) {
      this.#ack = ackLast || bytes.length < count - 1;
      bytes.push(this.#owner && (await this.#clockRises()) ? this.#addToCrc(this.#wire.read(this.#ack)) : 0xff);
    }
    return bytes;
  }

  /** The firmware does not wait for a STOP: the hardware makes it when it can. */
  stop(): void {
    if (!this.#owner) return;
    this.#owner = false;
    if (this.#wire.scl) this.#wire.stop();
    else this.#stopping = this.#wire.lines.clockRises(CLOCK_TIMEOUT).then(() => void this.#wire.stop());
  }

  /** Ends any transaction and pulses SCL ten times. */
  recover(): void {
    this.#wire.stop();
    this.#wire.lines.pulse(10);
    this.#owner = false;
    this.enabled = true;
  }

  async #clockRises(): Promise<boolean> {
    this.#timeout = this.#arbitrationLost = false;
    if (!(await this.#wire.lines.clockRises(CLOCK_TIMEOUT))) this.#giveUp();
    return !this.#timeout;
  }

  #giveUp(): void {
    this.#timeout = true;
    this.#letGo();
  }

  #letGo(): void {
    this.#owner = false;
    this.#wire.end('abandoned');
  }

  #addToCrc(byte: number): number {
    this.crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) this.crc = ((this.crc << 1) ^ (this.crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
    return byte;
  }
}
