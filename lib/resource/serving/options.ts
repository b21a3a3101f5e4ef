import { checkOptions, checkType, outOfRange, wrongType } from '../../core/checks.js';
import { withoutRoot } from '../entry.js';
import { segmentsOf } from './path.js';

/** Headers as a `Response` takes them, or an object in which those that are `undefined` are left out. */
type GivenHeaders = ResponseInit['headers'] | Readonly<Record<string, string | undefined>>;

/** Which paths the resources are served under, and how. */
export interface ServeOptions {
  /** The path that the names follow, such as `/app/`; `/` by default. */
  base?: string | undefined;
  /** The folder of the archives to serve, such as `dist`. Nothing outside it is served. */
  root?: string | undefined;
  /** The file for paths that end in `/`, such as `index.html`. Without it, they are not served. */
  index?: string | undefined;
  /** Whether `/docs` answers 308 to `/docs/`, if that has an `index`. */
  redirect?: boolean | undefined;
  /** Tried in turn for a missing name: `['html']` serves `about.html` at `/about`. */
  extensions?: readonly string[] | undefined;
  /** The file, in `root`, for a missing name when Accept names `text/html`: the page of a single-page app. */
  fallback?: string | undefined;
  /** Headers for every answer, or a function from the entry's whole name to them. They replace the handler's own. */
  headers?: GivenHeaders | ((name: string) => GivenHeaders) | undefined;
  /** Whether a client that accepts gzip gets a deflated entry still compressed. For servers: not for a service worker. */
  gzip?: boolean | undefined;
}

/** The options, checked and with their defaults. */
export interface ServeSettings {
  /** The segments of the base, decoded. */
  base: string[];
  /** Empty, or ends in `/`. */
  root: string;
  index: string | undefined;
  redirect: boolean;
  /** Each starts with its dot. */
  extensions: string[];
  fallback: string | undefined;
  /** A new object each time, if there are any. */
  headersFor: (name: string) => Headers | undefined;
  gzip: boolean;
}

function checkFileName(option: string, name: unknown): string | undefined {
  if (name === undefined) return undefined;
  const path = withoutRoot(checkType(option, name, 'string'));
  if (!path) throw outOfRange(option, 'a file name', name);
  return path;
}

function checkExtensions(extensions: unknown): string[] {
  if (!Array.isArray(extensions)) throw wrongType('extensions', "an array such as ['html']", extensions);
  return Array.from(extensions, (extension: unknown) => {
    const [, bare] = /^\.?([^./][^/]*)$/.exec(checkType('Each element of extensions', extension, 'string')) ?? [];
    if (!bare) throw outOfRange('Each element of extensions', "the end of a file's name", extension);
    return `.${bare}`;
  });
}

function toHeaders(given: unknown): Headers | undefined {
  if (given == null) return undefined;
  // A promise would pass for an object with no headers.
  if (typeof given !== 'object' || 'then' in given) throw wrongType('headers', 'an object or Headers', given);
  if (Symbol.iterator in given) return new Headers(given);
  return new Headers(Object.entries(given as Record<string, string>).filter(([, value]) => value !== undefined));
}

/** Checks the options before any request comes. */
export function checkServeOptions(options: ServeOptions | undefined): ServeSettings {
  const {
    base = '/',
    root = '',
    index,
    redirect = false,
    extensions = [],
    fallback,
    headers,
    gzip = false,
  } = checkOptions(options);
  const prefix = /^\/[^?#]*$/.test(checkType('base', base, 'string')) && segmentsOf(base.replace(/\/$/, ''));
  if (!prefix) throw outOfRange('base', 'a path that starts with "/", as in a URL', base);
  const fixed = typeof headers === 'function' ? undefined : toHeaders(headers);
  return {
    base: prefix,
    root: withoutRoot(`${checkType('root', root, 'string')}/`.replace(/[/\\]+/g, '/')),
    index: checkFileName('index', index),
    redirect: checkType('redirect', redirect, 'boolean'),
    extensions: checkExtensions(extensions),
    fallback: checkFileName('fallback', fallback),
    headersFor: (name) => toHeaders(typeof headers === 'function' ? headers(name) : fixed),
    gzip: checkType('gzip', gzip, 'boolean'),
  };
}
