/**
 * Request and response bodies that can be read and still passed on, and any source or sink as the body of a `fetch`.
 * @module bytewell/http
 */
export { bodyInit, type InitWithBody } from './body-init.js';
export type { BodyOptions } from './body-options.js';
export type { CachingOptions } from './caching-options.js';
export { ContentCachingRequestWrapper, type ForwardOptions } from './content-caching-request-wrapper.js';
export { ContentCachingResponseWrapper } from './content-caching-response-wrapper.js';
export type { ContentCachingWrapper } from './content-caching-wrapper.js';
