import { digits } from '../support.js';
import { addressesOf, checkTarget, type SimulatedTarget } from './target.js';

const TEN_BIT_PREFIX = 0x78;

/** The key by which a multiplexer gives the targets that it has connected. */
export const downstream = Symbol();

type Switch = SimulatedTarget & { [downstream]?(): TargetSet[] };

/** The targets on a wire, and which of them the bytes since the last START have addressed. */
export class TargetSet {
  /** The target whose turn it is. */
  current: SimulatedTarget | undefined;
  /** By address, with those of ten bits moved above the others. */
  readonly #byKey = new Map<number, Switch>();
  /** The top two bits of a 10-bit address whose low byte comes next. */
  #topBits: number | undefined;
  /** The 10-bit address that a read header refers to: the last one given in full in this transaction. */
  #lastTenBit: number | undefined;
  #repeated = false;

  attach(target: SimulatedTarget): void {
    checkTarget(target);
    const addresses = addressesOf(target);
    const taken = addresses.find((address) => this.#byKey.has(keyOf(address, target.tenBit)));
    if (taken !== undefined) {
      throw new RangeError(`Address 0x${digits(taken)} is taken; detach that target first, or choose another address`);
    }
    for (const address of addresses) this.#byKey.set(keyOf(address, target.tenBit), target);
  }

  detach(target: SimulatedTarget): void {
    for (const [key, attached] of this.#byKey) if (attached === target) this.#byKey.delete(key);
    if (this.current === target) this.current = undefined;
  }

  /** A START ends the turn of whichever target had it. */
  start(repeated: boolean): void {
    this.current = this.#topBits = undefined;
    this.#repeated = repeated;
    if (!repeated) this.#lastTenBit = undefined;
  }

  /** Takes the byte after a START, and tells whether it is acknowledged. */
  address(address: number, read: boolean): boolean {
    const last = this.#lastTenBit;
    this.#lastTenBit = undefined;
    if ((address & ~3) !== TEN_BIT_PREFIX || this.#reachable(address).length > 0)
      return this.#select(address, false, read);
    const top = address & 3;
    if (read) return last !== undefined && last >> 8 === top && this.#select(last, true, true);
    this.#topBits = top;
    return this.#connected().some(([key]) => key >> 8 === keyOf(top << 8, true) >> 8);
  }

  /** Takes any later byte, and tells whether it is acknowledged. */
  write(byte: number): boolean {
    const top = this.#topBits;
    this.#topBits = undefined;
    if (top !== undefined) return this.#select((top << 8) | byte, true, false);
    return this.current !== undefined && this.current.write(byte) !== false;
  }

  /** A byte was refused in the target's stead. If it was half of an address, no target is left listening. */
  refuse(): void {
    this.#topBits = undefined;
  }

  #select(address: number, tenBit: boolean, read: boolean): boolean {
    const selection = { address, read, repeated: this.#repeated };
    const targets = this.#reachable(keyOf(address, tenBit)).filter((target) => target.start?.(selection) !== false);
    if (targets.length === 0) return false;
    if (tenBit) this.#lastTenBit = address;
    this.current = targets.reduce(together);
    return true;
  }

  /** The targets by key, those behind multiplexers included. */
  #connected(): [number, Switch][] {
    const behind = [...this.#byKey.values()].flatMap((target) => target[downstream]?.() ?? []);
    return [...this.#byKey, ...behind.flatMap((set) => set.#connected())];
  }

  #reachable(wanted: number): SimulatedTarget[] {
    return [...new Set(this.#connected().flatMap(([key, target]) => (key === wanted ? [target] : [])))];
  }
}

/** Two targets that answer at once. Either can pull SDA low, for an ACK or for a 0. */
function together(one: SimulatedTarget, other: SimulatedTarget): SimulatedTarget {
  return {
    address: one.address,
    write: (byte) => [one.write(byte), other.write(byte)].some((answer) => answer !== false),
    read: () => one.read() & other.read(),
    stop: () => [one, other].forEach((target) => target.stop?.()),
  };
}

function keyOf(address: number, tenBit = false): number {
  return tenBit ? 0x400 + address : address;
}
