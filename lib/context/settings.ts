import { checkInteger, checkLimit, checkOptions } from '../core/checks.js';
import { limitExceeded } from '../core/errors.js';

/** The encodings that JSON may come in. */
export const JsonEncoding = {
  /** UTF-8. */
  UTF8: 'UTF8',
  /** UTF-16, high byte first. */
  UTF16_BE: 'UTF16_BE',
  /** UTF-16, low byte first. */
  UTF16_LE: 'UTF16_LE',
  /** UTF-32, high byte first. */
  UTF32_BE: 'UTF32_BE',
  /** UTF-32, low byte first. */
  UTF32_LE: 'UTF32_LE',
} as const;

/** The name of one of the encodings that JSON may come in. */
export type JsonEncoding = keyof typeof JsonEncoding;

/** Limits on what is read. `Infinity` lifts one. */
export interface StreamReadConstraints {
  /** The most UTF-16 units in a string; 20,000,000 by default. */
  readonly maxStringLength: number;
  /** The most characters in a number; 1000 by default. */
  readonly maxNumberLength: number;
  /** The most UTF-16 units in a name; 50,000 by default. */
  readonly maxNameLength: number;
  /** The deepest nesting; 1000 by default. */
  readonly maxNestingDepth: number;
  /** The most bytes in a document; no limit by default. */
  readonly maxDocumentLength: number;
}

/** Limits on what is written. */
export interface StreamWriteConstraints {
  /** The deepest nesting; 1000 by default. */
  readonly maxNestingDepth: number;
}

/** Limits on how much of the input an error message quotes. */
export interface ErrorReportConfiguration {
  /** The most UTF-16 units of a token; 256 by default. */
  readonly maxErrorTokenLength: number;
  /** The most UTF-16 units of the content reference; 500 by default. */
  readonly maxRawContentLength: number;
}

export const READ_DEFAULTS: StreamReadConstraints = {
  maxStringLength: 20_000_000,
  maxNumberLength: 1000,
  maxNameLength: 50_000,
  maxNestingDepth: 1000,
  maxDocumentLength: Infinity,
};

export const WRITE_DEFAULTS: StreamWriteConstraints = { maxNestingDepth: 1000 };

export const ERROR_DEFAULTS: ErrorReportConfiguration = { maxErrorTokenLength: 256, maxRawContentLength: 500 };

/** A frozen copy of `defaults`, with the limits that `given` sets. */
export function withLimits<T extends Record<keyof T, number>>(defaults: T, given: Partial<T> | undefined): T {
  const limits = { ...defaults };
  for (const name in limits) limits[name] = checkLimit(name, checkOptions(given)[name], limits[name]) as never;
  return Object.freeze(limits);
}

/** Throws `LimitExceededException` if `value` is over the limit called `name`. */
export function enforce<K extends string>(limits: Record<K, number>, name: K, value: number): void {
  if (checkInteger('value', value) > limits[name]) throw limitExceeded(name, limits[name], value);
}
