// What can go wrong on a bus, and where.
import { I2CException, type I2CBus, type I2CErrorKind } from 'bytewell/i2c';

/** Whether `error` is an I2C failure of one of these kinds. */
export function isKind(error: unknown, ...kinds: I2CErrorKind[]): error is I2CException {
  return error instanceof I2CException && kinds.includes(error.kind);
}

/** The result of `call`, or `undefined` if the target refused or garbled it. A failure of the bus is passed on. */
export async function unlessRefused<T>(call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (isKind(error, 'address-nack', 'data-nack', 'pec-mismatch')) return undefined;
    throw error;
  }
}

/** Whether a write on this bus succeeds even if nothing has taken it. */
export function writesBlindly({ capabilities }: I2CBus): boolean {
  return capabilities.undetected.includes('write-nack');
}

/** Whether this is one of the addresses of the 24C family, where a stray write lasts. */
export function mayBeEeprom(address: number): boolean {
  return address >= 0x50 && address <= 0x57;
}
