// What `fetch` has done to a response. It leaves Content-Encoding and Content-Length as they came, whatever it did.
import { declaredLength, listIn } from './headers.js';
import { hasUndiciBefore, isWorkerd, nodeProcess } from './runtime.js';

/** Whether this runtime's `fetch` decodes a body with these headers. None decodes only some of a list of codings. */
export function isDecodedByFetch(headers: Headers): boolean {
  const codings = listIn(headers, 'content-encoding');
  if (isWorkerd()) return /^(gzip|br)$/.test(headers.get('content-encoding') ?? '');
  if ('Deno' in globalThis) return /^(gzip|br)$/.test(codings.join());
  const lacksZstd = hasUndiciBefore(7, 11);
  const isKnown = (coding: string): boolean =>
    /^((x-)?gzip|deflate|br)$/.test(coding) || (coding === 'zstd' && !lacksZstd);
  if (!('Bun' in globalThis)) return codings.length > 0 && codings.every(isKnown);
  return isKnown(codings.filter((coding) => coding && coding !== 'identity').join());
}

/** The length of a fetched body as it is read, where HTTP itself holds the server to that. */
export function fetchedLength({ url, type, headers }: Response): number | undefined {
  // Of an answer from another origin, a browser shows the Content-Length and hides the Content-Encoding.
  const mayHideCoding = type === 'cors' && !nodeProcess()?.versions?.undici;
  return url && !mayHideCoding && !isDecodedByFetch(headers) ? declaredLength(headers) : undefined;
}
