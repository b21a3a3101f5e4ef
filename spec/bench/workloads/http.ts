import { ContentCachingRequestWrapper } from 'bytewell/http';
import { pattern, split, streamOf } from '../../support/bytes.js';
import { inNode } from '../measure.js';

const MADE_FROM = {
  bytes: (bytes) => () => ({ body: bytes }),
  /** As a server on Node hands it over: a default stream, whose chunks the producer may refill. */
  'a stream'(bytes) {
    const chunks = split(bytes, 64 << 10);
    return () => ({ body: streamOf(chunks), duplex: 'half', headers: { 'content-length': String(bytes.length) } });
  },
};

/** Reads the body of an incoming request, builds the request to forward, and reads that as `fetch` would. */
function readThenForward(from, size, requests) {
  const init = MADE_FROM[from](pattern(size));
  const repeated = (handle) => async () => {
    let bodies;
    for (let i = 0; i < requests; i++) {
      const [read, forwarded] = await handle(new Request('http://localhost/', { method: 'POST', ...init() }));
      bodies = [new Uint8Array(read), new Uint8Array(await forwarded.arrayBuffer())];
    }
    return bodies;
  };
  const wrapped = (options) =>
    repeated(async (request) => {
      const wrapper = new ContentCachingRequestWrapper(request);
      return [await wrapper.arrayBuffer(), await wrapper.toRequest(options)];
    });
  return {
    ours: { 'toRequest()': wrapped(), 'toRequest({ stream: true })': wrapped({ stream: true }) },
    peers: { 'request.clone()': repeated(async (request) => [await request.clone().arrayBuffer(), request]) },
  };
}

export const workloads = [
  {
    name: 'Read a 2 KB request made from bytes, then forward it, 500 times',
    floor: 1,
    setup: () => readThenForward('bytes', 2000, 500),
  },
  {
    name: 'Read an 8 MiB request made from bytes, then forward it',
    floor: inNode ? 0.75 : 1,
    setup: () => readThenForward('bytes', 8 << 20, 1),
  },
  {
    name: 'Read a 2 KB request made from a stream, then forward it, 500 times',
    setup: () => readThenForward('a stream', 2000, 500),
  },
  {
    name: 'Read an 8 MiB request made from a stream, then forward it',
    setup: () => readThenForward('a stream', 8 << 20, 1),
  },
];
