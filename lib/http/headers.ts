/** Headers that describe one connection, and so must not travel on. */
const HOP_BY_HOP =
  /^(connection|keep-alive|proxy-(authenticate|authorization|connection)|te|trailer|transfer-encoding|upgrade)$/;

/** Headers that describe the bytes as they were sent, and not what they decode to. */
export const OF_CODED_BYTES = ['content-encoding', 'content-digest', 'repr-digest', 'digest', 'content-md5'];

/** The members of a header that is a list, in lower case. */
export function listIn(headers: Headers, name: string): string[] {
  return (
    headers
      .get(name)
      ?.toLowerCase()
      .split(',')
      .map((member) => member.trim()) ?? []
  );
}

/** The headers for the next hop: all but the hop-by-hop ones, those that Connection names, and `others`. */
export function forwardedHeaders(headers: Headers, others: string[]): [name: string, value: string][] {
  const dropped = listIn(headers, 'connection').concat(others);
  return [...headers].filter(([name]) => !HOP_BY_HOP.test(name) && !dropped.includes(name));
}

/** The Content-Length, if there is one that counts. */
export function declaredLength(headers: Headers): number | undefined {
  const length = headers.get('content-length') ?? '';
  return /^\d{1,15}$/.test(length) && !headers.has('transfer-encoding') ? Number(length) : undefined;
}
