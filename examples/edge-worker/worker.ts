// A module worker for workerd, the runtime of Cloudflare Workers. It serves a site from the ZIP file that is deployed
// with it, as a module of type Data, and passes form posts on to the server that the variable ORIGIN names.
import { ContentCachingRequestWrapper } from 'bytewell/http';
import { Archive, serveResources } from 'bytewell/resource';
import site from './site.zip';

interface Env {
  ORIGIN: string;
}

const MAX_FORM_SIZE = 64 * 1024;

class FormTooLarge extends Error {}

class LimitedRequest extends ContentCachingRequestWrapper {
  protected override handleContentOverflow(limit: number): void {
    throw new FormTooLarge(`The form is over ${limit} bytes`);
  }
}

// Opening reads the directory alone, so it costs a cold start next to nothing.
const serve = serveResources({ rom: [Archive.fromZip(site)] }, { index: 'index.html', gzip: true });

/** Looks into the form, and still sends the origin the very bytes that came: twice, if it is busy the first time. */
async function forwardForm(request: Request, env: Env): Promise<Response> {
  await using form = new LimitedRequest(request, MAX_FORM_SIZE);
  if (!(await form.getParameter('email'))) return new Response('The form needs an email', { status: 400 });

  // The path is added to the origin as text: resolved against it, one that starts with // would name another host.
  const { pathname, search } = new URL(request.url);
  const url = new URL(env.ORIGIN).origin + pathname + search;
  const send = async (): Promise<Response> => fetch(await form.toRequest({ url }));
  const response = await send();
  if (response.status !== 503) return response;
  await response.body?.cancel();
  return send();
}

export default {
  async fetch(request: Request, env: Env): Promise<Response> {
    if (request.method !== 'POST') return (await serve(request)) ?? new Response('Not found', { status: 404 });
    try {
      return await forwardForm(request, env);
    } catch (error) {
      if (error instanceof FormTooLarge) return new Response(error.message, { status: 413 });
      throw error;
    }
  },
};
