import { ignore } from '../core/abort.js';
import { bytesOf, concat, copyOf, isByteInput } from '../core/bytes.js';
import { DEFAULT_MAX_SIZE, hasMethod, tagOf, wrongType } from '../core/checks.js';
import { IOException, limitExceeded } from '../core/errors.js';
import { pumpFrom } from '../core/streams/pump-from.js';
import type { ByteSource } from '../core/streams/source.js';

/** Whether `value` can be read in ranges, as a Blob or a File of any realm can. */
export function isSliceable(value: unknown): value is Blob {
  return hasMethod<Blob>(value, 'slice') && hasMethod<Blob>(value, 'arrayBuffer');
}

/** Throws if `source` only says where an archive is, or is a `Response` whose body is an error page, or is hidden. */
export function checkSource(source: unknown): void {
  if (['String', 'URL'].includes(tagOf(source))) {
    throw wrongType('source', 'the file itself, as from await fetch(url) or fs.openAsBlob(path)', source);
  }
  if (!hasMethod<Response>(source, 'arrayBuffer') || source.ok !== false) return;
  const { status, statusText, url, type } = source;
  // Nobody is going to read it, and it holds a connection.
  source.body?.cancel().catch(ignore);
  const advice = type === 'opaque' ? 'fetch it with CORS' : 'check the address';
  const problem = `has status ${`${status} ${statusText}`.trim()}, so it holds no archive`;
  throw new IOException(`The response ${url ? `from ${url} ` : ''}${problem}; ${advice}`);
}

/** Chunks are gathered in parts of this size, so that a source which trickles takes no more memory than another. */
const PART_SIZE = 0x10000;

/** All the bytes of `source`, in memory that nobody else has. By default, bytes that are given whole have no limit. */
export async function collect(source: ByteSource, maxSize: number | undefined): Promise<Uint8Array> {
  const limit = maxSize ?? (isByteInput(source) ? Infinity : DEFAULT_MAX_SIZE);
  let size = 0;
  const count = (bytes: Uint8Array): Uint8Array => {
    if ((size += bytes.length) > limit) throw limitExceeded('maxSize', limit, size);
    return bytes;
  };
  if (isByteInput(source)) return copyOf(count(bytesOf('source', source)));
  const parts: Uint8Array[] = [];
  let room: Uint8Array = new Uint8Array(0);
  const write = (chunk: Uint8Array): void => {
    for (let bytes = count(chunk); bytes.length > 0;) {
      if (room.length === 0) parts.push((room = new Uint8Array(PART_SIZE)));
      const fitting = bytes.subarray(0, room.length);
      room.set(fitting);
      [room, bytes] = [room.subarray(fitting.length), bytes.subarray(fitting.length)];
    }
  };
  await pumpFrom(source, { write, close: ignore });
  return concat(parts.map((part, index) => part.subarray(0, size - index * PART_SIZE)));
}
