import { I2CException, type I2CErrorKind } from './i2c-exception.js';

/** A byte or an address as data sheets write it. */
export function hex(value: number): string {
  return `0x${value.toString(16).padStart(2, '0')}`;
}

/** Whether `error` is an I2C failure of the given kind. */
export function isKind(error: unknown, kind: I2CErrorKind): error is I2CException {
  return error instanceof I2CException && error.kind === kind;
}

/** The failure of an address that nothing answered. */
export function addressNack(transferred?: number): I2CException {
  return new I2CException('address-nack', 'No target answered; check the address, wiring and power', { transferred });
}

/** The failure of a write whose target took `transferred` bytes and refused the next. */
export function dataNack(transferred?: number): I2CException {
  return new I2CException('data-nack', 'The target refused a byte; check the command and any write protection', {
    transferred,
  });
}

/** The failure that names the lines that are low, or `undefined` if both are high. */
export function stuckLine(sclHigh: unknown, sdaHigh: unknown, transferred?: number): I2CException | undefined {
  if (sclHigh && sdaHigh) return undefined;
  const lines = sclHigh ? 'SDA is' : sdaHigh ? 'SCL is' : 'SCL and SDA are';
  return new I2CException('bus-error', `${lines} held low; check the pull-ups, or cycle the targets' power`, {
    transferred,
  });
}

/** The failure of a wait that made no progress. `state` says what the adapter was doing. */
export function timedOut(timeout: number, state: string): I2CException {
  return new I2CException('timeout', `No progress in ${timeout} ms: ${state}; check the wiring, or raise timeout`);
}

/** The failure of a call on the device object itself. */
export function deviceLost(cause?: unknown): I2CException {
  return new I2CException('disconnected', 'The adapter is gone; plug it in and open it again', { cause });
}

/** The failure of a reply that makes no sense, after which nothing that came with it can be trusted. */
export function garbled(what: string, cause?: unknown): I2CException {
  return new I2CException('bus-error', `${what}; check the wiring and the USB cable`, cause ? { cause } : {});
}
