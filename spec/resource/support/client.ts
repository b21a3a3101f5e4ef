import { serveResources } from 'bytewell/resource';

/** Gives a `get(path, headers, method, signal)` for a handler. The request is a plain object, so that no header is filtered. */
export function client(archives, options) {
  const serve = serveResources({ rom: [archives].flat() }, options);
  return (path, headers, method = 'GET', signal) =>
    serve({ url: `https://site.test${path}`, method, headers: new Headers(headers), signal });
}

export const textAt = async (get, path, headers) => (await get(path, headers))?.text();
