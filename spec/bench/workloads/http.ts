import { ContentCachingRequestWrapper } from 'bytewell/http';
import { pattern, split, streamOf } from '../../support/bytes.js';

/** Reads the body of an incoming request, builds the request to forward, and reads that as `fetch` would. */
function readThenForward(size, requests) {
  const chunks = split(pattern(size), 64 << 10);
  const headers = { 'content-length': String(size) };
  const repeated = (handle) => async () => {
    let bodies;
    for (let i = 0; i < requests; i++) {
      const request = new Request('http://localhost/', {
        method: 'POST',
        headers,
        body: streamOf(chunks),
        duplex: 'half',
      });
      const [read, forwarded] = await handle(request);
      bodies = [read, new Uint8Array(await forwarded.arrayBuffer())];
    }
    return bodies;
  };
  const wrapped = (options) =>
    repeated(async (request) => {
      const wrapper = new ContentCachingRequestWrapper(request);
      return [await wrapper.bytes(), await wrapper.toRequest(options)];
    });
  return {
    ours: { 'toRequest()': wrapped(), 'toRequest({ stream: true })': wrapped({ stream: true }) },
    peers: {
      'request.clone()': repeated(async (request) => [new Uint8Array(await request.clone().arrayBuffer()), request]),
    },
  };
}

export const workloads = [
  { name: 'Read a 2 KB request body, then forward it, 500 times', setup: () => readThenForward(2000, 500) },
  { name: 'Read an 8 MiB request body, then forward it', setup: () => readThenForward(8 << 20, 1) },
];
