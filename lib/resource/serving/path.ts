import { checkType, outOfRange } from '../../core/checks.js';

/** The decoded segments of a path, or `undefined` if one of them is malformed. */
function segmentsOf(path: string): string[] | undefined {
  try {
    return path.split('/').map(decodeURIComponent);
  } catch {
    return undefined;
  }
}

/** Makes the function that gives the resource name for a URL, or `undefined` for one that is malformed or elsewhere. */
export function createRouter(base: string, index: string | undefined): (url: string) => string | undefined {
  const prefix = /^\/[^?#]*$/.test(checkType('base', base, 'string')) && segmentsOf(base.replace(/\/$/, ''));
  if (!prefix) throw outOfRange('base', 'a path that starts with "/", as in a URL', base);
  if (index !== undefined && !checkType('index', index, 'string')) throw outOfRange('index', 'a file name', index);

  return (url) => {
    // Segments are compared whole, so that neither /application nor /app%2F is under /app.
    const segments = segmentsOf(new URL(url).pathname);
    if (!segments || segments.length <= prefix.length || prefix.some((part, i) => part !== segments[i]))
      return undefined;
    const name = segments.slice(prefix.length).join('/');
    // A URL has no such segment unless its slashes were encoded, so as to reach outside the base.
    if (/(^|\/)\.\.(\/|$)/.test(name)) return undefined;
    if (segments.at(-1) !== '') return name;
    return index === undefined ? undefined : name + index;
  };
}
