import { checkOptions, hasMethod, wrongType } from '../core/checks.js';
import { checkBanks, findByName, type Banks } from './banks.js';
import { checkMethod, type Entry } from './entry.js';
import { openBody } from './serving/body.js';
import { chooseAnswer } from './serving/conditions.js';
import { mediaTypeOf } from './serving/media-type.js';
import { createRouter } from './serving/path.js';
import { formatCrc } from './zip/crc32.js';

/** Which paths the resources are served under. */
export interface ServeOptions {
  /** The path that the names follow, such as `/app/`; `/` by default. */
  base?: string | undefined;
  /** The file for paths that end in `/`, such as `index.html`. Without it, they are not served. */
  index?: string | undefined;
}

/** Answers a request, or gives `undefined` so that something else can. */
export type ResourceHandler = (request: Request) => Promise<Response | undefined>;

async function respond(request: Request, entry: Entry): Promise<Response> {
  checkMethod(entry);
  const { size, crc } = entry.data;
  const etag = `"${size.toString(16)}-${formatCrc(crc)}"`;
  const { status, start, end } = chooseAnswer(request, etag, size);
  const headers: Record<string, string> = { etag, 'accept-ranges': 'bytes' };
  if (status === 416) headers['content-range'] = `bytes */${size}`;
  if (status > 206) return new Response(null, { status, headers });

  if (status === 206) headers['content-range'] = `bytes ${start}-${end - 1}/${size}`;
  headers['content-type'] = mediaTypeOf(entry.name);
  headers['content-length'] = String(end - start);
  return new Response(request.method === 'HEAD' ? null : await openBody(entry, start, end), { status, headers });
}

/**
 * Makes a handler that serves the resources of `banks`, as they are at each request, with validators and ranges. It gives
 * `undefined` for a missing name, a malformed path, or a method other than GET and HEAD. It does not look at the origin.
 * An entry that is damaged or encrypted rejects the call, or fails the body, with a `ZipException`.
 *
 * @example
 * const serve = serveResources({ rom: [archive] }, { index: 'index.html' });
 * export default { fetch: async (request) => (await serve(request)) ?? new Response('Not found', { status: 404 }) };
 */
export function serveResources(banks: Banks, options?: ServeOptions): ResourceHandler {
  checkBanks(banks);
  const { base = '/', index } = checkOptions(options);
  const nameFor = createRouter(base, index);
  return async (request) => {
    if (!hasMethod<Headers>(request?.headers, 'get')) throw wrongType('request', 'a Request', request);
    const name = request.method === 'GET' || request.method === 'HEAD' ? nameFor(request.url) : undefined;
    const entry = name === undefined ? undefined : findByName(banks, name)?.entry;
    return entry && !entry.isClass ? respond(request, entry) : undefined;
  };
}
