import { bytesOf, concat, type ByteInput, type Bytes } from '../core/bytes.js';
import { checkInteger, checkType, DEFAULT_MAX_SIZE } from '../core/checks.js';
import type { I2CCapabilities } from './capabilities.js';
import { addressNack, hex } from './failures.js';
import { I2CException } from './i2c-exception.js';

/** One transaction: a write, a read, both joined by a repeated START, or with neither, a probe. */
export interface I2CTransfer {
  /** The target's address, without the read bit: up to 0x7f, or 0x3ff with `tenBit`. */
  address: number;
  /** Whether `address` has ten bits. */
  tenBit?: boolean | undefined;
  /** The bytes to write. They are copied when the call is made. */
  write?: ByteInput | undefined;
  /** How many bytes to read. */
  read?: number | undefined;
  /** Rejects the call at once. A transaction that has begun is still finished on the bus. */
  signal?: AbortSignal | undefined;
}

/** A transfer as an adapter gets it: checked, within its capabilities, and with any 10-bit address spelled out. */
export interface I2CTransaction {
  /** Seven bits. For a 10-bit target they are 0x78 plus its top two, and its low byte comes first in `write`. */
  readonly address: number;
  /** The bytes to write; empty for a plain read or a probe. */
  readonly write: Bytes;
  /** How many bytes to read; 0 for a plain write or a probe. */
  readonly read: number;
}

/** Returns `address` if it fits in seven bits, or in ten. */
export function checkAddress(address: unknown, tenBit = false): number {
  return checkInteger('address', address, 0, tenBit ? 0x3ff : 0x7f);
}

/** Checks a transfer and puts it as it goes on the wire. */
export function toTransaction(transfer: I2CTransfer, capabilities: I2CCapabilities): I2CTransaction {
  const { address, tenBit = false, write = [], read: wanted = 0 } = transfer;
  checkAddress(address, checkType('tenBit', tenBit, 'boolean'));
  checkInteger('read', wanted, 0, DEFAULT_MAX_SIZE);
  const data = bytesOf('write', write);
  // Where a refused low byte would go unseen, only a read shows that a 10-bit target is there.
  const read = wanted || Number(tenBit && !data.length && capabilities.undetected.includes('data-nack'));
  const refuse = (what: string): never => {
    throw new I2CException('unsupported', `This adapter cannot ${what}; see its capabilities`, { address });
  };
  const limit = (verb: string, count: number, max: number, when = ''): void => {
    if (count > max) refuse(`${verb} ${count} bytes${when}, only ${max}`);
  };
  if (tenBit && !capabilities.tenBit) refuse('use 10-bit addresses');
  limit('read', read, capabilities.maxRead);
  limit('write', data.length + Number(tenBit), capabilities.maxWrite);
  if (read) limit('write', data.length + Number(tenBit), capabilities.maxCommand, ' before a repeated START');
  return tenBit
    ? { address: 0x78 | (address >> 8), write: concat([Uint8Array.of(address), data]), read }
    : { address, write: concat([data]), read };
}

/** Puts an adapter's failure in the caller's terms, in which the low byte of a 10-bit address is not data. */
export function attribute(failure: I2CException, address: number, tenBit = false): I2CException {
  const refusedLowByte = tenBit && failure.kind === 'data-nack' && failure.transferred === 0;
  const { kind, message, cause, transferred } = refusedLowByte ? addressNack(0) : failure;
  return new I2CException(kind, `I2C ${hex(address)}: ${message}`, {
    address,
    transferred: transferred && transferred - Number(tenBit),
    ...(cause !== undefined && { cause }),
  });
}
