/** What a pin of a simulated MCP2221 is doing. `other` is any of the chip's own signals, such as an activity LED's. */
export type SimulatedPinMode = 'input' | 'output' | 'adc' | 'dac' | 'other';

/** GP0, GP1, GP2 or GP3 of a simulated MCP2221. */
export interface SimulatedPin {
  /** What the pin is doing. */
  readonly mode: SimulatedPinMode;
  /** The volts that the circuit outside puts on it, which count while the chip does not drive it; 0 at first. */
  applied: number;
  /** The volts at the pin. */
  readonly voltage: number;
  /** Whether that is over half the supply. */
  readonly level: boolean;
  /** Called after each command that has changed the pin's mode, or the voltage that it drives. */
  onchange: ((pin: SimulatedPin) => void) | null;
}

export class Pin implements SimulatedPin {
  mode: SimulatedPinMode = 'other';
  onchange: ((pin: SimulatedPin) => void) | null = null;
  readonly #supply: number;
  readonly #onEdge: (rising: boolean) => void;
  #applied = 0;
  #driven: number | undefined;

  constructor(supply: number, onEdge: (rising: boolean) => void) {
    this.#supply = supply;
    this.#onEdge = onEdge;
  }

  get applied(): number {
    return this.#applied;
  }

  set applied(volts: number) {
    if (!Number.isFinite(volts)) throw new TypeError(`applied must be a number of volts, not ${String(volts)}`);
    const before = this.level;
    this.#applied = volts;
    if (this.level !== before) this.#onEdge(this.level);
  }

  get voltage(): number {
    return this.#driven ?? this.#applied;
  }

  get level(): boolean {
    return this.voltage > this.#supply / 2;
  }

  update(mode: SimulatedPinMode, driven: number | undefined): void {
    if (mode === this.mode && driven === this.#driven) return;
    [this.mode, this.#driven] = [mode, driven];
    this.onchange?.(this);
  }
}
