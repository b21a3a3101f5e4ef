// Conditional and range requests, by sections 13 and 14 of RFC 9110.

/** What to answer a request with: a status, and the bytes from `start` up to `end` where it has a body. */
export interface Answer {
  status: 200 | 206 | 304 | 412 | 416;
  start: number;
  end: number;
}

function tagsOf(header: string): string[] {
  return header.match(/(W\/)?"[^"]*"|^\*$/g) ?? [];
}

/** The answer to a Range header. One that is malformed, or asks for several ranges, is passed over. */
function answerRange(header: string, size: number): Answer | undefined {
  const [, first, last] = /^bytes=[ \t]*(\d*)-(\d*)$/i.exec(header) ?? [];
  if (!first && !last) return undefined;
  if (first && last && Number(last) < Number(first)) return undefined;
  // The last bytes of an empty file are all of it, which no Content-Range can say.
  if (!first && Number(last) > 0 && size === 0) return undefined;
  const start = first ? Number(first) : Math.max(0, size - Number(last));
  const end = first && last ? Math.min(Number(last) + 1, size) : size;
  return { status: start < size ? 206 : 416, start, end };
}

/** Weighs the headers of a GET or HEAD request against a file of `size` bytes with an `etag` and no date. */
export function chooseAnswer({ method, headers }: Request, etag: string, size: number): Answer {
  const whole = { start: 0, end: size };
  const opaque = (tag: string): string => tag.replace(/^W\//, '');
  const isSame = (tag: string): boolean => tag === etag && tag === opaque(tag);
  const ifMatch = headers.get('if-match');
  if (ifMatch !== null && !tagsOf(ifMatch).some((tag) => tag === '*' || isSame(tag))) return { status: 412, ...whole };
  const known = tagsOf(headers.get('if-none-match') ?? '');
  if (known.some((tag) => tag === '*' || opaque(tag) === opaque(etag))) return { status: 304, ...whole };
  const ifRange = headers.get('if-range');
  const range = method === 'GET' && (ifRange === null || isSame(ifRange)) ? headers.get('range') : null;
  return answerRange(range ?? '', size) ?? { status: 200, ...whole };
}
