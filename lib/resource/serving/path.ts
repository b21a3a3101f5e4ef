/** The decoded segments of a path, or `undefined` if one of them is malformed. */
export function segmentsOf(path: string): string[] | undefined {
  try {
    return path.split('/').map(decodeURIComponent);
  } catch {
    return undefined;
  }
}

/**
 * What follows `base` in a path, decoded and from its `/` on, so that it is empty for the base without its last `/`.
 * It is `undefined` for a path that is malformed or elsewhere.
 */
export function pathBelow(base: readonly string[], pathname: string): string | undefined {
  // Segments are compared whole, so that neither /application nor /app%2F is under /app.
  const segments = segmentsOf(pathname);
  if (!segments || base.some((part, i) => part !== segments[i])) return undefined;
  const path = ['', ...segments.slice(base.length)].join('/');
  // A URL has no such segment unless its slashes were encoded, so as to reach outside the base.
  return /\/\.\.(\/|$)/.test(path) ? undefined : path;
}
