/** Headers that describe one connection or one transmission, and so must not travel on. */
const NOT_FORWARDED = [
  'connection',
  'content-length',
  'expect',
  'keep-alive',
  'proxy-authenticate',
  'proxy-authorization',
  'proxy-connection',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
];

/** A copy of a request's headers for the next hop: without those above, and those that Connection names. */
export function forwardedHeaders(headers: Headers): Headers {
  const named = (headers.get('connection') ?? '').split(',').map((name) => name.trim().toLowerCase());
  const dropped = new Set([...NOT_FORWARDED, ...named]);
  return new Headers([...headers].filter(([name]) => !dropped.has(name)));
}
