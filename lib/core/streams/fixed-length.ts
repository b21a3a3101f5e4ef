import type { Bytes } from '../bytes.js';

interface Workerd {
  FixedLengthStream?: new (length: number) => TransformStream<Bytes, Bytes>;
}

/**
 * The body for a response of `length` bytes. workerd drops the Content-Length of a stream, and when that fails, ends
 * the response as if it were whole. Only a stream of its own class is sent with a length, by which the client can tell.
 */
export function withLength(stream: ReadableStream<Bytes>, length: number): ReadableStream<Bytes> {
  const { FixedLengthStream } = globalThis as Workerd;
  return FixedLengthStream ? stream.pipeThrough(new FixedLengthStream(length)) : stream;
}
