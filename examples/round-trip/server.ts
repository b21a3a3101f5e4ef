import { FastByteArrayOutputStream } from 'bytewell';
import { ContentCachingRequestWrapper } from 'bytewell/http';
import { listen, type Server } from '../shared/listen.js';
import { progress } from './progress.js';
import { summaryOf } from './sha256.js';

/** A loopback server that refuses the first upload, and sends every later one back. */
export function startEchoServer(): Promise<Server> {
  let attempts = 0;
  return listen(async (request) => {
    if (++attempts === 1) return new Response(null, { status: 503 });

    // The wrapper keeps the first bytes for the log, while all of them flow into the sink.
    const wrapper = new ContentCachingRequestWrapper(request, 8);
    const sink = new FastByteArrayOutputStream();
    await sink.readFrom(wrapper, { onProgress: progress('upload', Number(request.headers.get('content-length'))) });
    console.log(`The server got a body that starts with [${wrapper.getContentAsByteArray().join(' ')}]`);
    const headers = { 'x-summary': await summaryOf(sink.getInputStream()) };

    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
    sink.writeTo(writable, { close: true }).catch(console.error);
    // The pump has the content as of the call, so the sink is free at once.
    sink.release();
    return new Response(readable, { headers });
  });
}
