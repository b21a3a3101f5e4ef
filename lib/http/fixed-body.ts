// Bytes in memory as the body of a request, in forms that every runtime can send, and send again after a redirect.
import { concat, copyOf, type Bytes } from '../core/bytes.js';
import { hasUndiciBefore, probeOfRequest } from './runtime.js';

/** Up to here, two quick copies cost less than the one that makes a Blob, which a browser sends to another process. */
const LONGEST_ARRAY = 64 << 20;

/** A Blob of the class that `Request` knows. Under jsdom that is not the global one, which has no `stream()`. */
export async function fetchableBlob(parts: Bytes[], type = ''): Promise<Blob> {
  const Known = 'stream' in Blob.prototype ? Blob : ((await new Response().blob()).constructor as typeof Blob);
  return new Known(parts, { type });
}

function blobLookalike(parts: Bytes[], size: number): Blob {
  const start = (controller: ReadableByteStreamController): void => {
    for (const part of parts) controller.enqueue(copyOf(part));
    controller.close();
  };
  const stream = (): ReadableStream => new ReadableStream({ type: 'bytes', start });
  return { size, type: '', stream, [Symbol.toStringTag]: 'Blob' } as unknown as Blob;
}

/** Node 20 and 22 know a Blob by its shape, for the sake of those from npm. Their own is slow, and a copy. */
const takesLookalikes = /* @__PURE__ */ probeOfRequest(
  () => !new Request('http://localhost/', { method: 'POST', body: blobLookalike([], 0) }).headers.has('content-type'),
);

/** The quickest such form of `parts`, which are not empty and never change, and are not handed out. */
export function fixedBody(parts: Bytes[]): Bytes | Blob | Promise<Blob> {
  const size = parts.reduce((sum, part) => sum + part.length, 0);
  // An older fetch of Node may detach an array as it sends it, and then fail at a 307.
  if (hasUndiciBefore(7, 29)) return takesLookalikes() ? blobLookalike(parts, size) : fetchableBlob(parts);
  return size > LONGEST_ARRAY ? fetchableBlob(parts) : concat(parts);
}
