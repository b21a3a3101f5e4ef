import { checkType, outOfRange } from '../core/checks.js';

// Format 1 of a flash bank, which docs/resources.md describes. Every later release must open it, so a change needs a
// new number in the key, and this code stays.

/** The host can never be a real one, so no request is answered with an archive by accident. */
const KEY_PREFIX = 'https://bytewell.invalid/flash/1?archive=';

const POSITION_HEADER = 'bytewell-position';

/** An archive's place in its bank. */
export interface Slot {
  name: string;
  position: number;
}

/** The key of the archive called `name`. It is a query, since a path would lose the names `.` and `..`. */
export function keyOf(name: string): string {
  if (!/^\P{Cs}+$/u.test(checkType('name', name, 'string'))) {
    throw outOfRange('name', 'text that is not empty and has no lone surrogate', name);
  }
  return KEY_PREFIX + encodeURIComponent(name);
}

/** What is stored under a key. */
export function responseOf(zip: Blob, position: number): Response {
  return new Response(zip, { headers: { 'content-type': 'application/zip', [POSITION_HEADER]: String(position) } });
}

/** The order in which archives are searched. Two pages that add one each at the same moment give them one position. */
export function bySlot(a: Slot, b: Slot): number {
  return a.position - b.position || (a.name < b.name ? -1 : 1);
}

/** The names of the archives in `cache`, from the one that was written longest ago. Whatever else is there is left alone. */
export async function listNames(cache: Cache): Promise<string[]> {
  const urls = (await cache.keys()).map(({ url }) => url).filter((url) => url.startsWith(KEY_PREFIX));
  return urls.map((url) => decodeURIComponent(url.slice(KEY_PREFIX.length)));
}

/** The position of the archive that `response` holds. */
export function positionOf(response: Response): number {
  return Number(response.headers.get(POSITION_HEADER)) || 0;
}
