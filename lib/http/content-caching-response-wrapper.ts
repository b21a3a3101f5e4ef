import { withLength } from '../core/streams/fixed-length.js';
import type { CachingOptions } from './caching-options.js';
import { ContentCachingWrapper, shared } from './content-caching-wrapper.js';

const BODILESS_STATUSES = [204, 205, 304];

/** The length of a fetched body that came unencoded, which HTTP itself holds the server to. */
function fetchedLength({ url, headers }: Response): number | undefined {
  const length = url && !headers.has('content-encoding') ? headers.get('content-length') : null;
  return length && /^\d{1,15}$/.test(length) ? Number(length) : undefined;
}

/**
 * A response whose body can be read, read again and still passed on. It reads nothing by itself, and caches what is
 * read through it.
 *
 * @example
 * const wrapper = new ContentCachingResponseWrapper(await fetch(url), 1024);
 * console.log(await wrapper.getReader().readLine());
 * return wrapper.toResponse();
 */
export class ContentCachingResponseWrapper extends ContentCachingWrapper {
  /** The original. Its body must be read through the wrapper only. */
  readonly response: Response;

  /** Caches up to `cacheLimit` bytes of the body: all of it if that is left out, 0 or less. */
  constructor(response: Response, cacheLimit?: number, options?: CachingOptions) {
    super('Response', response, cacheLimit, options);
    this.response = response;
  }

  /** The original's status. */
  get status(): number {
    return this.response.status;
  }

  /** The original's status text. */
  get statusText(): string {
    return this.response.statusText;
  }

  /** Whether the status is from 200 to 299. */
  get ok(): boolean {
    return this.response.ok;
  }

  /**
   * A real `Response` that streams the whole body. Cancelling its body cancels the original, unless another reader is
   * open. An opaque or upgraded response cannot be built again and has no body to read, so it is returned itself.
   */
  toResponse(): Response {
    const { response, status, statusText } = this;
    if (status < 200) return response;
    const headers = new Headers(response.headers);
    // Only a fetched response has a URL. Its bytes have been decoded, so these two no longer describe them.
    if (response.url) for (const name of ['content-encoding', 'content-length']) headers.delete(name);
    const hasBody = response.body !== null && !BODILESS_STATUSES.includes(status);
    const body = hasBody ? this[shared].open({}, true).readable : null;
    const length = fetchedLength(response);
    return new Response(body && length ? withLength(body, length) : body, { status, statusText, headers });
  }
}
