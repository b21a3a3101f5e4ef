import { forever } from '../../support.js';
import type { SimulatedWire } from '../../wire/wire.js';

/** The size of the Wire library's buffers on an AVR. */
const BUFFER = 32;

/** Arduino's Wire library, which has no time-out: on a stuck bus its calls do not return. */
export class ArduinoWire {
  /** Set when the board is reset or unplugged, so that a call under way gets no further. */
  halted = false;
  readonly #wire: SimulatedWire;
  readonly #survivesStuckLine: boolean;

  constructor(wire: SimulatedWire, survivesStuckLine: boolean) {
    this.#wire = wire;
    this.#survivesStuckLine = survivesStuckLine;
  }

  /** Writes until a byte is refused. Only a write that succeeds can keep the bus. */
  async write(address: number, bytes: number[], keepBus: boolean): Promise<void> {
    let acknowledged = await this.#address(address << 1);
    for (const byte of bytes.slice(0, BUFFER)) acknowledged &&= await this.#send(byte);
    if (!acknowledged || !keepBus) await this.#stop();
  }

  /** Gives the bytes that came: none, if the address was refused or the arbitration lost. */
  async read(address: number, count: number): Promise<number[]> {
    const bytes: number[] = [];
    // The library counts down from one less than the length, so 0 wraps around.
    const clocked = count === 0 ? 256 : Math.min(count, BUFFER);
    if (await this.#address((address << 1) | 1)) {
      while (bytes.length < clocked) bytes.push(await this.#step(() => this.#wire.read(bytes.length < clocked - 1)));
    }
    await this.#stop();
    return bytes.slice(0, count);
  }

  async #address(byte: number): Promise<boolean> {
    await this.#step(() => this.#wire.start());
    return this.#send(byte);
  }

  async #send(byte: number): Promise<boolean> {
    return (await this.#step(() => this.#wire.write(byte))) === 'ack';
  }

  async #stop(): Promise<void> {
    if (this.#wire.busy) await this.#step(() => this.#wire.stop());
  }

  async #step<T>(step: () => T): Promise<T> {
    const { lines } = this.#wire;
    const free = (): boolean => lines.sda && lines.scl;
    await lines.until(() => free() || (lines.stuck && !this.#survivesStuckLine));
    return free() && !this.halted ? step() : forever();
  }
}
