import { hasMethod, wrongType } from '../core/checks.js';
import { checkBanks, findByName, type Banks } from './banks.js';
import { checkServeOptions, type ServeOptions } from './serving/options.js';
import { respond } from './serving/respond.js';
import { findRoute } from './serving/route.js';

/** Answers a request, or gives `undefined` so that something else can. */
export type ResourceHandler = (request: Request) => Promise<Response | undefined>;

/**
 * Makes a handler that serves the resources of `banks`, as they are at each request, with validators and ranges. It gives
 * `undefined` for a missing name, a malformed path, or a method other than GET and HEAD. It does not look at the origin.
 * An entry that is damaged or encrypted rejects the call, or fails the body, with a `ZipException`. An abort of
 * `request.signal` does so with its reason.
 *
 * @example
 * const serve = serveResources({ rom: [archive] }, { index: 'index.html' });
 * export default { fetch: async (request) => (await serve(request)) ?? new Response('Not found', { status: 404 }) };
 */
export function serveResources(banks: Banks, options?: ServeOptions): ResourceHandler {
  checkBanks(banks);
  const settings = checkServeOptions(options);
  return async (request) => {
    if (!hasMethod<Headers>(request?.headers, 'get')) throw wrongType('request', 'a Request', request);
    if (request.method !== 'GET' && request.method !== 'HEAD') return undefined;
    const route = findRoute(request, settings, (name) => findByName(banks, name)?.entry);
    return route && respond(request, route, settings);
  };
}
