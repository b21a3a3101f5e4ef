// The server behind the gateways and the service workers of the differential tests.
import { buffer } from 'node:stream/consumers';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { sha256 } from '../support/server.js';
import { storedAsZstd } from './zstd.js';

export const TEXT = 'All work and no play. '.repeat(2000);

const ENCODERS = {
  gzip: gzipSync,
  'x-gzip': gzipSync,
  deflate: deflateSync,
  br: brotliCompressSync,
  zstd: storedAsZstd,
};

/** The text in each coding of a list. One that is unknown here leaves the bytes as they are. */
export const encodeAs = (codings) =>
  codings
    .toLowerCase()
    .split(',')
    .reduce((bytes, coding) => ENCODERS[coding]?.(bytes) ?? bytes, Buffer.from(TEXT));

const EXTRA_HEADERS = {
  '/moved': { location: '/text' },
  '/cookies': { 'set-cookie': ['a=1; Expires=Wed, 01 Jan 2098 00:00:00 GMT', 'b=2'] },
  '/latin1': { 'content-disposition': 'inline; filename="\xd0\x94\xe9.txt"' },
  '/hop': {
    connection: 'keep-alive, x-hop',
    'keep-alive': 'timeout=9',
    'x-hop': '1',
    upgrade: 'h2c',
    'proxy-authenticate': 'Basic',
  },
};

/** Answers as the path and the query say, and tells `onGot` and, in `x-got`, the client what it got. */
export async function upstream(request, response, onGot = undefined) {
  const { pathname, searchParams: query } = new URL(request.url, 'http://localhost');
  const got = {
    method: request.method,
    url: request.url,
    hash: sha256(await buffer(request)),
    headers: Object.fromEntries(Object.entries(request.headers)),
  };
  const headers = {
    'content-type': 'text/plain',
    etag: '"1"',
    'cache-control': 'no-store',
    ...EXTRA_HEADERS[pathname],
  };
  onGot?.(got);
  headers['x-got'] = JSON.stringify(got);
  let status = Number(query.get('status') ?? 200);
  let body = encodeAs(query.get('coding') ?? '');
  if (query.has('coding')) headers['content-encoding'] = query.get('coding');
  if (query.has('digest'))
    headers['content-digest'] = `sha-256=:${Buffer.from(sha256(body), 'hex').toString('base64')}:`;
  if (query.has('cors')) headers['access-control-allow-origin'] = '*';
  const [, first, last] = /bytes=(\d+)-(\d+)/.exec(request.headers.range) ?? [];
  if (first) {
    headers['content-range'] = `bytes ${first}-${last}/${body.length}`;
    [status, body] = [206, body.subarray(+first, +last + 1)];
  }
  if (status === 205 && !query.has('body')) body = Buffer.alloc(0);
  if (pathname !== '/chunked' && status !== 204) headers['content-length'] = body.length;
  if (query.has('reason')) response.statusMessage = query.get('reason');
  response.writeHead(status, headers).end(body);
}
