import { ContentCachingRequestWrapper } from 'bytewell/http';
import { refilling } from '../live/producers.js';
import { split, streamOf, utf8 } from '../support/bytes.js';

export const FORM = 'application/x-www-form-urlencoded';

/** A POST whose body is a stream: the given one, or `body` in chunks of `sizes` from a producer that reuses its array. */
export function post(body, { sizes = 3, type = undefined, url = 'http://localhost/', headers = {}, ...init } = {}) {
  const stream = body.getReader
    ? body
    : streamOf(refilling(split(typeof body === 'string' ? utf8(body) : body, sizes)));
  if (type) headers = { ...headers, 'content-type': type };
  return new Request(url, { method: 'POST', body: stream, duplex: 'half', headers, ...init });
}

export const wrap = (body, { limit = undefined, options = undefined, ...init } = {}) =>
  new ContentCachingRequestWrapper(post(body, init), limit, options);

export const bytesOf = async (body) => new Uint8Array(await body.arrayBuffer());

/** A byte stream, which takes each of `chunks` from its producer. */
export function byteStreamOf(chunks) {
  const left = chunks.filter((chunk) => chunk.length > 0);
  const pull = (controller) => (left.length > 0 ? controller.enqueue(left.shift()) : controller.close());
  return new ReadableStream({ type: 'bytes', pull });
}

export const compressed = (data, format = 'gzip') =>
  bytesOf(new Response(new Response(data).body.pipeThrough(new CompressionStream(format))));
