import { checkInteger, checkType, hasMethod, wrongType } from '../../../core/checks.js';

/** How a target has just been addressed. */
export interface TargetSelection {
  /** The address that was used, which matters to a target that has several. */
  readonly address: number;
  /** Whether the controller is about to read. */
  readonly read: boolean;
  /** Whether this follows a repeated START. */
  readonly repeated: boolean;
}

/**
 * A chip on a simulated bus. Returning `false` from `start` or `write` is a NACK.
 *
 * @example
 * let pins = 0xff;
 * const expander: SimulatedTarget = { address: 0x20, write: (byte) => void (pins = byte), read: () => pins };
 */
export interface SimulatedTarget {
  /** The address, without the read bit. */
  readonly address: number;
  /** Whether `address` has ten bits. */
  readonly tenBit?: boolean;
  /** How many addresses it answers on, from `address` up; 1 by default. */
  readonly addressCount?: number;
  /** Called when the target is addressed. */
  start?(selection: TargetSelection): boolean | void;
  /** Takes a byte from the controller. */
  write(byte: number): boolean | void;
  /** Gives the controller its next byte. */
  read(): number;
  /** Called when a STOP, and not a repeated START or a fault, ends the target's turn. */
  stop?(): void;
}

/** The addresses on which `target` answers. */
export function addressesOf({ address, addressCount = 1 }: SimulatedTarget): number[] {
  return Array.from({ length: addressCount }, (_, index) => address + index);
}

/** Checks a target's shape and addresses. */
export function checkTarget(target: SimulatedTarget): void {
  if (!hasMethod<SimulatedTarget>(target, 'read') || typeof target.write !== 'function') {
    throw wrongType('target', 'an object with an address, read() and write()', target);
  }
  const size = checkType('tenBit', target.tenBit ?? false, 'boolean') ? 0x400 : 0x80;
  checkInteger('address', target.address, 0, size - 1);
  checkInteger('addressCount', target.addressCount ?? 1, 1, size - target.address);
}
