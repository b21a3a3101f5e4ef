import { IOException } from '../core/errors.js';

/** What went wrong. After any kind but `disconnected`, the next transfer works once the bus is sound. */
export type I2CErrorKind =
  | 'address-nack'
  | 'data-nack'
  | 'arbitration-lost'
  | 'bus-error'
  | 'timeout'
  | 'pec-mismatch'
  | 'disconnected'
  | 'unsupported';

/** The details of an {@link I2CException}. */
export interface I2CExceptionOptions extends ErrorOptions {
  /** The target's address. An adapter leaves it out, and the bus fills it in. */
  address?: number | undefined;
  /** How many data bytes had crossed the bus before the failure. Leave it out unless that is certain. */
  transferred?: number | undefined;
}

/**
 * A failure on an I2C bus, or of the adapter that drives it.
 *
 * @example
 * const absent = (error: unknown) => error instanceof I2CException && error.kind === 'address-nack';
 */
export class I2CException extends IOException {
  override name = 'I2CException';
  /** What went wrong, in terms that all adapters share. */
  readonly kind: I2CErrorKind;
  /** The target's address; `undefined` if the call had none, as `open` and `setSpeed` do not. */
  readonly address: number | undefined;
  /** How many data bytes had crossed the bus, not counting a refused one; `undefined` if the adapter cannot tell. */
  readonly transferred: number | undefined;

  constructor(kind: I2CErrorKind, message: string, options: I2CExceptionOptions = {}) {
    super(message, options);
    this.kind = kind;
    this.address = options.address;
    this.transferred = options.transferred;
  }
}
