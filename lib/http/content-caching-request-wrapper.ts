import { checkSignal, tagOf, wrongType } from '../core/checks.js';
import { checkBodyOptions, type BodyOptions } from './body-options.js';
import type { CachingOptions } from './caching-options.js';
import { ContentCachingWrapper } from './content-caching-wrapper.js';
import { fixedBody } from './fixed-body.js';
import { declaredLength, forwardedHeaders, OF_CODED_BYTES } from './headers.js';
import { mayHaveBody } from './runtime.js';
import { requestFrom, spareRequest } from './spare.js';
import { streamingInit, uploadStream } from './streaming-uploads.js';
import { shared } from './symbols.js';

/** The options of `toRequest`. Headers are set over the original's; any other option replaces the original's. */
export interface ForwardOptions extends BodyOptions {
  /** Another target. A relative one is resolved against the original's URL. */
  url?: string | URL | undefined;
}

/** Keeps each original alive with its copy: in Node, a request's signal goes dead once the request is collected. */
const originals = new WeakMap<Request, Request>();

/** The settings of `request`, for one to `url`. `new Request(url, request)` would throw for a navigation. */
function settingsOf(request: Request, url: string, dropped: string[]): RequestInit {
  const { method, signal, referrerPolicy, credentials, cache, integrity, keepalive } = request;
  const changes = (part: 'host' | 'origin'): boolean =>
    url !== request.url && new URL(url)[part] !== new URL(request.url)[part];
  const headers = forwardedHeaders(request.headers, [
    'content-length',
    'expect',
    changes('host') ? 'host' : '',
    ...dropped,
  ]);
  // The default would be parsed as a URL.
  const referrer = request.referrer === 'about:client' ? undefined : request.referrer;
  let { mode } = request;
  if (mode === 'navigate') mode = changes('origin') ? 'cors' : 'same-origin';
  return { method, signal, referrer, referrerPolicy, credentials, cache, integrity, keepalive, mode, headers };
}

/**
 * A request whose body can be read, read again and still forwarded. It reads nothing by itself, and caches what is read
 * through it.
 *
 * @example
 * const wrapper = new ContentCachingRequestWrapper(request, 1 << 20);
 * await verify(await wrapper.bytes(), request.headers.get('x-signature'));
 * const event = await wrapper.json();
 * await fetch(await wrapper.toRequest({ url: routes[event.type] }));
 */
export class ContentCachingRequestWrapper extends ContentCachingWrapper {
  /** The original. Its body must be read through the wrapper only. */
  readonly request: Request;
  readonly #spare: Request | undefined;

  /** Caches up to `cacheLimit` bytes of the body: all of it if that is left out, 0 or less. */
  constructor(request: Request, cacheLimit?: number, options?: CachingOptions) {
    super('Request', request, cacheLimit, options);
    this.request = request;
    this.#spare = spareRequest(request);
  }

  /** The original's method. */
  get method(): string {
    return this.request.method;
  }

  /**
   * A real `Request` with the whole body, and the original's settings and headers, less Content-Length, Expect and the
   * hop-by-hop ones. The body survives a redirect, unless it is streamed for `{ stream: true }`.
   */
  async toRequest(options?: ForwardOptions): Promise<Request> {
    const { request } = this;
    // It would pass for no options, and a gateway would fetch itself.
    if (tagOf(options) === 'URL') throw wrongType('options', 'an object such as { url }', options);
    const { url: target, headers, type, stream, onProgress, ...overrides } = checkBodyOptions(options);
    const url = target === undefined ? request.url : new URL(target, request.url).href;
    const added = headers || type !== undefined ? new Headers(headers) : undefined;
    // From JavaScript, `undefined` takes a header away, and `body` replaces the body. A string is never compressed.
    const dropped = Object.entries(headers ?? {}).flatMap(([name, value]) => (value == null ? name.toLowerCase() : []));
    for (const name of dropped) added?.delete(name);
    if (type !== undefined) added?.set('content-type', type);
    if (typeof (overrides as RequestInit).body === 'string') dropped.push(...OF_CODED_BYTES);
    const init = settingsOf(request, url, dropped);
    let spare = url === request.url && !added ? this.#spare : undefined;
    for (const [name, value] of Object.entries(overrides)) {
      if (value === undefined) continue;
      (init as Record<string, unknown>)[name] = value;
      spare = undefined;
    }
    const hasBody = mayHaveBody(request) && !('body' in init);
    const length = hasBody ? await this.#addBody(init, { stream: stream && !spare, onProgress }, added) : undefined;
    init.redirect ??= request.redirect;
    const forwarded = spare ? requestFrom(spare) : new Request(url, init);
    if (length !== undefined) forwarded.headers.set('content-length', `${length}`);
    added?.forEach((value, name) => forwarded.headers.set(name, value));
    originals.set(forwarded, request);
    return forwarded;
  }

  /** Puts the body into `init`. For a stream it gives the length, if that is known. */
  async #addBody(init: RequestInit, { stream, onProgress }: BodyOptions, added?: Headers): Promise<number | undefined> {
    const body = this[shared];
    const { ended, size, limit } = body.log;
    const signal = checkSignal(init.signal);
    const streaming = stream && streamingInit(init);
    Object.assign(init, streaming);
    // A body that is all here gains nothing from a stream, for which not every runtime can send a length.
    if (streaming && (onProgress || !ended || size > limit)) {
      const length = ended ? size : declaredLength(added?.has('content-length') ? added : this.headers);
      init.body = uploadStream(body.stream(), length, { signal, onProgress });
      return length;
    }
    let reported = 0;
    const onSize = (size: number): void => {
      if (size > reported) onProgress?.((reported = size));
    };
    init.body = await fixedBody(await body.whole({ signal, onSize }));
  }
}
