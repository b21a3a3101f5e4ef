/**
 * A fault that an adapter may be unable to see, or to tell from another.
 *
 * - `write-nack`: a write to an absent target succeeds.
 * - `data-nack`: a write succeeds although the target refused a byte of it.
 * - `arbitration-lost`: losing the bus to another controller is not reported as such, and may not be reported at all.
 * - `bus-error`: a line held low is not reported as such, and may not be reported at all.
 * - `read-fault`: a read succeeds with wrong bytes if a line sticks after its address was acknowledged.
 * - `clock-stretching`: the adapter does not wait for a target that holds SCL, and the data may be wrong.
 */
export type I2CBlindSpot =
  'write-nack' | 'data-nack' | 'arbitration-lost' | 'bus-error' | 'read-fault' | 'clock-stretching';

/** What an adapter cannot do or cannot detect. A 10-bit address takes one byte of `maxWrite` and of `maxCommand`. */
export interface I2CCapabilities {
  /** The slowest clock, in Hz. */
  readonly minSpeed: number;
  /** The fastest clock, in Hz. */
  readonly maxSpeed: number;
  /** The only speeds on offer, where the adapter has no divider. */
  readonly speeds?: readonly number[];
  /** The most bytes in a write. */
  readonly maxWrite: number;
  /** The most bytes in a read. */
  readonly maxRead: number;
  /** The most bytes written before a repeated START and a read; 0 if the adapter cannot make one. */
  readonly maxCommand: number;
  /** Whether 10-bit addresses work. */
  readonly tenBit: boolean;
  /** True if the adapter cannot make or judge an empty write, so that a probe reads one byte. */
  readonly probesByReading?: boolean;
  /** The faults that this adapter cannot detect. */
  readonly undetected: readonly I2CBlindSpot[];
}

/** An adapter that can do and see everything, up to the fastest clock of Fast-mode Plus. */
export const UNRESTRICTED: I2CCapabilities = {
  minSpeed: 1,
  maxSpeed: 1_000_000,
  maxWrite: Infinity,
  maxRead: Infinity,
  maxCommand: Infinity,
  tenBit: true,
  undetected: [],
};
