import { ignore } from '../core/abort.js';
import { withLength } from '../core/streams/fixed-length.js';
import type { CachingOptions } from './caching-options.js';
import { ContentCachingWrapper } from './content-caching-wrapper.js';
import { fetchedLength, isDecodedByFetch } from './fetched.js';
import { forwardedHeaders, OF_CODED_BYTES } from './headers.js';
import { HIGHEST_STATUS, responseFrom, spareResponse } from './spare.js';
import { shared } from './symbols.js';

const BODILESS_STATUSES = [204, 205, 304];

/** What `Response` accepts as a status text, which is less than `fetch` does. */
const REASON_PHRASE = /^[\t -~\x80-\xff]*$/;

/** The headers for the next hop. Those of a response made here, which has no URL, were meant for it. */
function headersOf(response: Response, length: number | undefined): Headers {
  const { url, headers } = response;
  if (!url) return new Headers(headers);
  const dropped = [...(isDecodedByFetch(headers) ? OF_CODED_BYTES : []), length === undefined ? 'content-length' : ''];
  return new Headers(forwardedHeaders(headers, dropped));
}

/** A new response with the status line of `original`, as far as one can have it. */
function rebuilt({ status, statusText }: Response, headers: Headers, body: Body['body']): Response {
  const response = new Response(body, {
    status: status > HIGHEST_STATUS ? 502 : status,
    statusText: REASON_PHRASE.test(statusText) ? statusText : '',
    headers,
  });
  if (status <= HIGHEST_STATUS) return response;
  // Servers on Node read this property. Hono's stand-in for a Response does so once it has been asked for its body.
  void response.body;
  return Object.defineProperty(response, 'status', { value: status });
}

/**
 * A response whose body can be read, read again and still passed on. It reads nothing by itself, and caches what is
 * read through it.
 *
 * @example
 * const wrapper = new ContentCachingResponseWrapper(await fetch(url), 1024);
 * const reader = wrapper.getReader();
 * console.log(await reader.readLine());
 * await reader.close();
 * return wrapper.toResponse();
 */
export class ContentCachingResponseWrapper extends ContentCachingWrapper {
  /** The original. Its body must be read through the wrapper only. */
  readonly response: Response;
  readonly #spare: Response | undefined;

  /** Caches up to `cacheLimit` bytes of the body: all of it if that is left out, 0 or less. */
  constructor(response: Response, cacheLimit?: number, options?: CachingOptions) {
    super('Response', response, cacheLimit, options);
    this.response = response;
    // A clone holds the whole body, which a limit forbids.
    if (this[shared].log.limit === Infinity) this.#spare = spareResponse(response);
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
    const { response, status, [shared]: body } = this;
    if (status < 200) return response;
    // The length of a 304 is that of what the client has. The others would keep it waiting for a body that is dropped.
    const sent = fetchedLength(response);
    const length = sent && (status === 204 || status === 205) ? undefined : sent;
    const headers = headersOf(response, length);
    if (this.#spare) {
      // The cache fills as it would through a stream.
      body.whole().catch(ignore);
      return responseFrom(this.#spare, headers, (stream) => rebuilt(response, headers, stream));
    }
    const stream = response.body === null || BODILESS_STATUSES.includes(status) ? null : body.stream(true);
    return rebuilt(response, headers, stream && length ? withLength(stream, length) : stream);
  }
}
