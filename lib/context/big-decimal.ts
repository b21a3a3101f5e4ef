import { checkType, describe } from '../core/checks.js';
import { NumberFormatException } from '../core/errors.js';

/** The error for text that Java would not take for a number. */
export function notANumber(text: string): NumberFormatException {
  return new NumberFormatException(`${describe(text)} is not a number; write one as in -1.5e3`);
}

/** An exact decimal number: `unscaledValue` × 10^−`scale`. It keeps trailing zeros, and does no arithmetic. */
export class BigDecimal {
  /** All the digits, as one integer. */
  readonly unscaledValue: bigint;
  /** How many of the digits stand behind the point; negative for a multiple of a power of ten. */
  readonly scale: number;

  /** Parses a decimal number with an optional sign and exponent, or throws `NumberFormatException`. */
  constructor(text: string) {
    const match = /^([+-]?\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(checkType('text', text, 'string'));
    const [, whole = '', fraction = '', exponent = '0'] = match ?? [];
    this.scale = fraction.length - +exponent;
    // Java holds both the exponent and the scale in an int.
    if (!/\d/.test(whole + fraction) || (this.scale | 0) !== this.scale || (+exponent | 0) !== +exponent) {
      throw notANumber(text);
    }
    this.unscaledValue = BigInt(whole + fraction);
  }

  /** The number as Java prints it: plainly, or with an exponent if the scale is negative or the number very small. */
  toString(): string {
    const { unscaledValue, scale } = this;
    const sign = unscaledValue < 0 ? '-' : '';
    const digits = `${unscaledValue}`.slice(sign.length);
    const exponent = digits.length - 1 - scale;
    if (scale >= 0 && exponent >= -6) return sign + withPoint(digits.padStart(scale + 1, '0'), scale);
    return `${sign}${withPoint(digits, digits.length - 1)}E${exponent < 0 ? '' : '+'}${exponent}`;
  }
}

function withPoint(digits: string, places: number): string {
  return places > 0 ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits;
}
