import type { I2CBus } from './i2c-bus.js';
import type { SharedDevice } from './shared-device.js';
import { parent } from './symbols.js';

/** A pair of wires: an adapter's own, or those behind a multiplexer's channel. Several buses may reach the same. */
export class Segment {
  readonly #behind = new Map<string, Segment>();

  /** `route` has the addresses of the multiplexers on the way from `device`. */
  constructor(
    readonly device: Partial<SharedDevice>,
    readonly route: readonly number[] = [],
  ) {}

  /** The segment behind channel `n` of the multiplexer at `address`. */
  behind(address: number, n: number): Segment {
    return remembered(this.#behind, `${address} ${n}`, () => new Segment(this.device, [...this.route, address]));
  }
}

/** The segment of each device, and of each bus that is a channel. */
export const segments = new WeakMap<object, Segment>();

/** `bus`, then each that it works through, and last the record of their device. A look-alike of a bus has only itself. */
function lineageOf(bus: object): object[] {
  const next = (bus as Partial<I2CBus>)[parent];
  return next ? [bus, ...lineageOf(next)] : [bus];
}

/** The wires that `bus` reaches. */
export function segmentOf(bus: I2CBus): Segment {
  const lineage = lineageOf(bus);
  const owner = lineage.find((member) => segments.has(member)) ?? lineage[lineage.length - 1];
  return remembered(segments, owner, () => new Segment(owner));
}

/** The bus of the innermost `exclusive` that `bus` works within, if there is one. */
export function exclusiveOf(bus: I2CBus): object | undefined {
  // The last two are the adapter and its device. Of the others, those that are no channel were lent.
  return lineageOf(bus)
    .slice(0, -2)
    .find((member) => !segments.has(member));
}

/** What `map` has under `key`, which `create` makes the first time. */
export function remembered<Key, Value>(
  map: { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  create: () => NoInfer<Value>,
): Value {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}
