import { ContentCachingRequestWrapper, ContentCachingResponseWrapper } from 'bytewell/http';
import { Archive, serveResources } from 'bytewell/resource';

/** Where the handler is, which each runtime hosts in its own way: as a server, a service worker or an edge worker. */
export const BASE = '/hosted/';

/** Reads a request, forwards it, reads the answer, and passes that on with what it read of both. */
async function forward(request, target) {
  const sent = new ContentCachingRequestWrapper(request);
  const start = await sent.getInputStream().readNBytes(4);
  const answer = new ContentCachingResponseWrapper(
    await fetch(await sent.toRequest({ url: target, redirect: 'follow' })),
  );
  await answer.getInputStream().peek(1);
  const response = answer.toResponse();
  response.headers.set('x-seen', `${start} of ${sent.getContentAsByteArray().length}`);
  return response;
}

/** Reads a multipart request as bytes and again as a form, and answers with its file. */
async function returnFile(request) {
  const wrapper = new ContentCachingRequestWrapper(request);
  await wrapper.bytes();
  return new Response((await wrapper.formData()).get('file'));
}

/** The one fetch handler that every runtime runs. */
export async function handle(request, origin) {
  const { pathname } = new URL(request.url);
  if (pathname === `${BASE}forward`) return forward(request, `${origin}/redirect`);
  if (pathname === `${BASE}upload`) return returnFile(request);
  if (pathname === `${BASE}gzip` || pathname === `${BASE}broken`)
    return new ContentCachingResponseWrapper(await fetch(`${origin}/${pathname.slice(BASE.length)}`)).toResponse();
  const archive = await Archive.open(await (await fetch(`${origin}/site.zip`)).blob());
  const serve = serveResources({ rom: [archive] }, { base: BASE, index: 'index.html' });
  return (await serve(request)) ?? new Response('Not found', { status: 404 });
}
