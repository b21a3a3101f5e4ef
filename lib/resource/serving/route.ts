import type { Entry } from '../entry.js';
import { wantsPage } from './accepts.js';
import type { ServeSettings } from './options.js';
import { pathBelow } from './path.js';

/** The entry that a request leads to. */
export interface Route {
  entry: Entry;
  /** Where to send a client that asked for the entry's folder without the last `/`. */
  location?: string;
  /** Whether the entry stands in for a missing one, because of what the request accepts. */
  isFallback?: boolean;
}

function locationOf({ origin, pathname, search }: URL): string {
  // A server behind a proxy does not know its origin. A worker does, and its answers have no URL to be relative to.
  return `${'registration' in globalThis ? origin : ''}${pathname}/${search}`;
}

/** Tries a request's own name, its folder, the extensions and the fallback, in that order. */
export function findRoute(
  request: Request,
  { base, root, index, redirect, extensions, fallback }: ServeSettings,
  findEntry: (name: string) => Entry | undefined,
): Route | undefined {
  const url = new URL(request.url);
  const path = pathBelow(base, url.pathname);
  if (path === undefined) return undefined;
  const find = (name: string): Entry | undefined => {
    const entry = findEntry(root + name);
    // Look-up ignores a leading slash, but a path with one too many is another URL.
    const isAlias = name.startsWith('/') && !entry?.name.startsWith('/');
    return !entry || entry.isClass || entry.data.isLink || isAlias ? undefined : entry;
  };
  const isFolder = url.pathname.endsWith('/');

  let entry = find(path.slice(1) + (isFolder ? (index ?? '') : ''));
  if (entry) return { entry };
  // A location that starts with two slashes would name another host.
  if (!isFolder && redirect && index && !url.pathname.startsWith('//')) entry = find(`${path}/${index}`.slice(1));
  if (entry) return { entry, location: locationOf(url) };
  if (!path) return undefined;
  if (!isFolder) for (const extension of extensions) entry ??= find(path.slice(1) + extension);
  if (entry) return { entry };
  if (fallback && wantsPage(request)) entry = find(fallback);
  return entry && { entry, isFallback: true };
}
