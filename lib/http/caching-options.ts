import { checkInteger, checkLimit, checkOptions, checkType } from '../core/checks.js';
import { resolveCharset } from '../core/text/charset.js';

/** The third argument of a caching wrapper. */
export interface CachingOptions {
  /** The charset of a body that declares none; UTF-8 by default. */
  charset?: string | undefined;
  /** The most bytes that a compressed request may decode to; 64 MiB by default. */
  maxDecodedSize?: number | undefined;
  /** The most fields in a form; 100,000 by default. */
  maxFields?: number | undefined;
  /** The largest form body that `getParameter` and its siblings read; 16 MiB by default. */
  maxFormSize?: number | undefined;
  /** The most bytes in a line of `getReader()` and `getInputStream()`; 16 MiB by default. */
  maxLineLength?: number | undefined;
  /**
   * Whether malformed text is a `CharacterCodingException` or becomes U+FFFD. If it is left out, lines throw, while
   * `text()`, `json()` and forms replace, as those of `fetch` do.
   */
  fatal?: boolean | undefined;
}

/** The options, with the defaults of the limits filled in. */
export type CachingSettings = CachingOptions & Record<'maxDecodedSize' | 'maxFields' | 'maxFormSize', number>;

/** Checks the options at once, though some are needed only much later. */
export function checkCachingOptions(options: CachingOptions | undefined): CachingSettings {
  const { charset, fatal, maxDecodedSize, maxFields, maxFormSize, maxLineLength } = checkOptions(options);
  resolveCharset(charset);
  checkLimit('maxLineLength', maxLineLength, 0);
  if (fatal !== undefined) checkType('fatal', fatal, 'boolean');
  return {
    charset,
    fatal,
    maxLineLength,
    maxDecodedSize: checkLimit('maxDecodedSize', maxDecodedSize, 64 << 20),
    maxFields: checkLimit('maxFields', maxFields, 100_000),
    maxFormSize: checkLimit('maxFormSize', maxFormSize, 16 << 20),
  };
}

/** Returns the limit in force: `Infinity` for none. */
export function checkCacheLimit(cacheLimit: number | undefined): number {
  if (cacheLimit === undefined || cacheLimit === Infinity) return Infinity;
  return checkInteger('cacheLimit', cacheLimit, -Infinity) > 0 ? cacheLimit : Infinity;
}
