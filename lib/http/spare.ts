// In a service worker, a message that the browser made has parts that no script can give another. Only a clone has them.
import { parseContentType } from './content-type.js';
import { isServiceWorker, mayHaveBody } from './runtime.js';

/** `fetch` accepts a higher one, and `Response` does not. */
export const HIGHEST_STATUS = 599;

function cloneOf<T extends Request | Response>(message: T): T | undefined {
  try {
    return message.clone() as T;
  } catch {
    // Something has taken the body, which the first read will report.
    return undefined;
  }
}

/** A clone of `request`, for the site that it came from, its mode `navigate`, or its Range without CORS. */
export function spareRequest(request: Request): Request | undefined {
  // The clone of a body is slow, and of a stream may hold all of it, so only a navigation's is worth it.
  return isServiceWorker() && (request.mode === 'navigate' || !mayHaveBody(request)) ? cloneOf(request) : undefined;
}

/** A request like `spare`, with headers that can be changed. */
export function requestFrom(spare: Request): Request {
  const request = new Request(spare.clone());
  // Callers copy the settings into other requests, which refuse this one.
  return request.mode === 'navigate' ? Object.defineProperty(request, 'mode', { value: 'same-origin' }) : request;
}

/**
 * A clone of `response`, if a page would miss its high status, or the URL that its imports start from. It is not for
 * every redirect: a navigation fails on such an answer, and a page that leaves could not cancel it.
 */
export function spareResponse(response: Response): Response | undefined {
  if (!isServiceWorker()) return;
  const { essence } = parseContentType(response.headers.get('content-type'));
  const hasImports = /^text\/css$|(java|ecma)script$/.test(essence);
  return response.status > HIGHEST_STATUS || (response.redirected && hasImports) ? cloneOf(response) : undefined;
}

/**
 * A response like `spare`, with `headers`. The browser sees only a clone's own, which are frozen. So once these have
 * changed, whatever awaits the response, as `respondWith` does, gets what `rebuild` makes of its body.
 */
export function responseFrom(spare: Response, headers: Headers, rebuild: (body: Body['body']) => Response): Response {
  const response = spare.clone();
  const list = (): string => JSON.stringify([...headers]);
  const unchanged = list();
  const then = (resolve: (rebuilt: Response) => void): void => resolve(rebuild(response.body));
  return Object.defineProperties(response, {
    headers: { value: headers },
    then: { get: () => (list() === unchanged ? undefined : then) },
  });
}
