import { checkInteger, checkLimit, checkOptions, checkType } from '../core/checks.js';

/** The third argument of a caching wrapper. */
export interface CachingOptions {
  /** The largest form body that `getParameter` and its siblings read; 16 MiB by default. */
  maxFormSize?: number | undefined;
  /** The most bytes in a line of `getReader()` and `getInputStream()`; 16 MiB by default. */
  maxLineLength?: number | undefined;
  /**
   * Whether malformed text is a `CharacterCodingException` or becomes U+FFFD. If it is left out, lines throw, while
   * `text()`, `json()` and URL-encoded forms replace, as those of `fetch` do.
   */
  fatal?: boolean | undefined;
}

/** Checks the options at once, though some are needed only much later. */
export function checkCachingOptions(options: CachingOptions | undefined): CachingOptions & { maxFormSize: number } {
  const { maxFormSize, maxLineLength, fatal } = checkOptions(options);
  checkLimit('maxLineLength', maxLineLength, 0);
  if (fatal !== undefined) checkType('fatal', fatal, 'boolean');
  return { maxFormSize: checkLimit('maxFormSize', maxFormSize, 16 << 20), maxLineLength, fatal };
}

/** Returns the limit in force: `Infinity` for none. */
export function checkCacheLimit(cacheLimit: number | undefined): number {
  if (cacheLimit === undefined || cacheLimit === Infinity) return Infinity;
  return checkInteger('cacheLimit', cacheLimit, -Infinity) > 0 ? cacheLimit : Infinity;
}
