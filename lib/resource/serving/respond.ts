import { EntryReader } from '../entry-reader.js';
import { checkMethod, withoutRoot, type Entry } from '../entry.js';
import { findingsOn } from '../findings.js';
import { formatCrc } from '../zip/crc32.js';
import { DEFLATED } from '../zip/format.js';
import { GZIP_FRAME_SIZE } from '../zip/gzip.js';
import { wantsGzip } from './accepts.js';
import { findGzipData, openGzip, openPlain } from './body.js';
import { chooseAnswer } from './conditions.js';
import { mediaTypeOf } from './media-type.js';
import type { ServeSettings } from './options.js';
import { charsetOf, HEAD_SIZE } from './own-charset.js';
import type { Route } from './route.js';

/** The Content-Type of an entry. `first` are its first bytes, if any have been read. */
async function contentTypeOf(entry: Entry, first: Uint8Array | undefined, signal: AbortSignal): Promise<string> {
  const type = mediaTypeOf(entry.name);
  if (!type.startsWith('text/')) return type;
  const findings = findingsOn(entry);
  if (!findings.charset) {
    const length = Math.min(entry.data.size, HEAD_SIZE);
    const head =
      first && first.length >= length ? first : await new EntryReader(entry, length, true).view(0, length, signal);
    findings.charset = charsetOf(type, head);
  }
  return `${type}; charset=${findings.charset}`;
}

/** The user's headers win, but for those that say which bytes the body is. A given ETag is in ours already. */
function merge(own: Record<string, string>, given: Headers): Headers {
  for (const [name, value] of Object.entries(own)) {
    if (name === 'vary') given.append(name, value);
    else if (!given.has(name) || /^(content-length|content-range|etag)$/.test(name)) given.set(name, value);
  }
  return given;
}

/** The answer to a GET or HEAD request that leads to `route`. */
export async function respond(
  request: Request,
  { entry, location, isFallback }: Route,
  { headersFor, gzip }: ServeSettings,
): Promise<Response> {
  const given = headersFor(withoutRoot(entry.name));
  const own: Record<string, string> = location ? { location } : {};
  const answer = (status: number, body?: BodyInit): Response =>
    // Unless it is told that this is done by hand, workerd applies a Content-Encoding to the body.
    new Response(body, { status, headers: given ? merge(own, given) : own, encodeBody: 'manual' } as ResponseInit);
  if (location) return answer(308);

  checkMethod(entry);
  const { size, compressedSize, crc, method } = entry.data;
  const mayGzip = gzip && method === DEFLATED && !given?.has('content-encoding');
  const gzipStart =
    mayGzip && !request.headers.has('range') && wantsGzip(request) && (await findGzipData(entry, request.signal));
  const gzipped = gzipStart !== false;
  const vary = [isFallback && 'Accept', mayGzip && 'Accept-Encoding'].filter(Boolean).join(', ');
  if (vary) own.vary = vary;
  const etag = given?.get('etag') ?? `"${size.toString(16)}-${formatCrc(crc)}"`;
  own.etag = gzipped ? etag.replace(/"?$/, `-gzip-${compressedSize.toString(16)}$&`) : etag;
  own['accept-ranges'] = 'bytes';

  const { status, start, end } = chooseAnswer(request, own.etag, size);
  if (status === 416) own['content-range'] = `bytes */${size}`;
  if (status > 206) return answer(status);

  if (status === 206) own['content-range'] = `bytes ${start}-${end - 1}/${size}`;
  if (gzipped) own['content-encoding'] = 'gzip';
  own['content-length'] = String(gzipped ? compressedSize + GZIP_FRAME_SIZE : end - start);
  const body =
    request.method === 'HEAD'
      ? undefined
      : await (gzipped ? openGzip(request, entry, gzipStart) : openPlain(request, entry, start, end));
  if (!given?.has('content-type')) {
    own['content-type'] = await contentTypeOf(entry, start === 0 && !gzipped ? body?.first : undefined, request.signal);
  }
  return answer(status, body?.content);
}
