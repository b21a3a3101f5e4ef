import { ignore } from '../core/abort.js';
import { bytesOf, isByteInput } from '../core/bytes.js';
import { hasMethod } from '../core/checks.js';
import { IOException } from '../core/errors.js';
import type { ByteSource } from '../core/streams/source.js';
import { FastByteArrayOutputStream } from '../sinks/fast-byte-array-output-stream.js';

/** Whether `value` can be read in ranges, as a Blob or a File of any realm can. */
export function isSliceable(value: unknown): value is Blob {
  return hasMethod<Blob>(value, 'slice') && hasMethod<Blob>(value, 'arrayBuffer');
}

/** Throws if `source` is a `Response` whose body is an error page, or is hidden. */
export function checkStatus(source: unknown): void {
  if (!hasMethod<Response>(source, 'arrayBuffer') || source.ok !== false) return;
  const { status, statusText, url, type } = source;
  // Nobody is going to read it, and it holds a connection.
  source.body?.cancel().catch(ignore);
  const advice = type === 'opaque' ? 'fetch it with CORS' : 'check the address';
  const problem = `has status ${`${status} ${statusText}`.trim()}, so it holds no archive`;
  throw new IOException(`The response ${url ? `from ${url} ` : ''}${problem}; ${advice}`);
}

/** All the bytes of `source`, in memory that nobody else has. */
export async function collect(source: ByteSource): Promise<Uint8Array> {
  if (isByteInput(source)) return new Uint8Array(bytesOf('source', source));
  const sink = new FastByteArrayOutputStream();
  try {
    await sink.readFrom(source);
    return sink.toByteArray();
  } finally {
    sink.release();
  }
}
