import { checkOptions, checkSignal } from '../core/checks.js';
import { checkBodyOptions, streamOf, type BodyOptions } from './body-init.js';
import type { CachingOptions } from './caching-options.js';
import { ContentCachingWrapper, shared } from './content-caching-wrapper.js';
import { forwardedHeaders } from './headers.js';
import { streamingInit } from './streaming-uploads.js';

/** The options of `toRequest`. Headers are set over the original's; any other option replaces the original's. */
export interface ForwardOptions extends BodyOptions {
  /** Another target. A relative one is resolved against the original's URL. */
  url?: string | URL | undefined;
}

/** Keeps each original alive with its copy: in Node, a request's signal goes dead once the request is collected. */
const originals = new WeakMap<Request, Request>();

/** The settings of `request`, for one to `url`. `new Request(url, request)` would throw for a navigation. */
function settingsOf(request: Request, url: URL): RequestInit {
  const { method, signal, referrer, referrerPolicy, credentials, cache, integrity, keepalive } = request;
  const sameOrigin = url.origin === new URL(request.url).origin;
  const navigationMode = sameOrigin ? 'same-origin' : 'cors';
  const mode = request.mode === 'navigate' ? navigationMode : request.mode;
  return { method, signal, referrer, referrerPolicy, credentials, cache, integrity, keepalive, mode };
}

function withoutUndefined<T extends object>(options: T): T {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as T;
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

  /** Caches up to `cacheLimit` bytes of the body: all of it if that is left out, 0 or less. */
  constructor(request: Request, cacheLimit?: number, options?: CachingOptions) {
    super('Request', request, cacheLimit, options);
    this.request = request;
  }

  /** The original's method. */
  get method(): string {
    return this.request.method;
  }

  /**
   * A real `Request` with the whole body, and the original's settings and headers, less Content-Length, Expect and the
   * hop-by-hop ones. The body is a Blob, which survives a redirect, or as `bodyInit` makes it for `{ stream: true }`.
   */
  async toRequest(options?: ForwardOptions): Promise<Request> {
    const { request } = this;
    const { url: target = request.url, ...given } = checkOptions(options);
    const { stream, type, onProgress, ...overrides } = checkBodyOptions(given);
    const url = new URL(target, request.url);
    const headers = forwardedHeaders(request.headers);
    if (url.host !== new URL(request.url).host) headers.delete('host');
    new Headers(overrides.headers).forEach((value, name) => headers.set(name, value));
    if (type !== undefined) headers.set('content-type', type);
    const init = { ...withoutUndefined(settingsOf(request, url)), ...withoutUndefined(overrides), headers };
    const body = await this.#bodyFor(init, { stream, onProgress });
    const forwarded = new Request(url, { redirect: request.redirect, ...init, ...body });
    originals.set(forwarded, request);
    return forwarded;
  }

  async #bodyFor(init: RequestInit, { stream, onProgress }: BodyOptions): Promise<RequestInit> {
    const { request } = this;
    // Firefox has no request.body, so there the method has to tell.
    if (request.body === null || /^(GET|HEAD)$/.test(request.method) || 'body' in init) return {};
    const signal = checkSignal(init.signal);
    const streaming = stream && streamingInit(init);
    if (streaming) return { ...streaming, body: onProgress ? streamOf(this.body, { signal, onProgress }) : this.body };
    let reported = 0;
    const onSize = (size: number): void => {
      if (size > reported) onProgress?.((reported = size));
    };
    return { body: await this[shared].whole((parts) => new Blob(parts), { signal, onSize }) };
  }
}
