import { ignore, onAbort, throwIfAborted } from '../../core/abort.js';
import { concat, type Bytes } from '../../core/bytes.js';
import { withLength } from '../../core/streams/fixed-length.js';
import { createByteReadable } from '../../core/streams/readable.js';
import { EntryReader, scanContent } from '../entry-reader.js';
import type { Entry } from '../entry.js';
import { findingsOn } from '../findings.js';
import { pace } from '../pace.js';
import { readLater, readRange } from '../store.js';
import { READ_SIZE } from '../zip/extractor.js';
import { STORED } from '../zip/format.js';
import { GZIP_FRAME_SIZE, gzipHeader, gzipTrailer } from '../zip/gzip.js';
import { locateData } from '../zip/local-header.js';
import { inflateNatively } from '../zip/native-stream.js';

/** The body of an answer, and its first bytes, which are good until it is read. */
export interface Body {
  content: Bytes | ReadableStream<Bytes>;
  first: Uint8Array;
}

/** Gives some of the bytes from `position` in a body, in a buffer of their own. */
type ReadBody = (position: number, signal: AbortSignal | undefined) => Promise<Bytes>;

/** The first chunk is read at once, so that most damage fails the request before it has a status, and a small file needs no stream. */
async function openBody(request: Request, length: number, read: ReadBody): Promise<Body> {
  const first = await read(0, request.signal);
  // A `Response` copies an array, and not the chunks of a stream.
  if (first.length === length && length <= READ_SIZE) return { content: first, first };

  const stopping = new AbortController();
  let stopWatching = ignore;
  let position = 0;
  const stream = createByteReadable({
    start: () => void (stopWatching = onAbort(request.signal, (reason) => stopping.abort(reason))),
    async next() {
      // Node's signal follows its source only while the request is reachable, as it is from here.
      throwIfAborted(request.signal);
      if (position === length) return null;
      const chunk = position === 0 ? first : await read(position, stopping.signal);
      position += chunk.length;
      return chunk;
    },
    cancel: (reason) => stopping.abort(reason),
    end: () => stopWatching(),
  });
  return { content: withLength(stream, length), first };
}

/** The content of an entry from `start` up to `end`. */
export function openPlain(request: Request, entry: Entry, start: number, end: number): Promise<Body> {
  // A CRC covers the whole entry, so a range of a stored one, which is read alone, cannot be checked.
  const reader = new EntryReader(entry, end, end - start < entry.data.size && entry.data.method === STORED);
  return openBody(
    request,
    end - start,
    async (position, signal) => (await reader.read(start + position, Infinity, signal)) ?? new Uint8Array(0),
  );
}

/**
 * Checks a deflated entry, the first time, and gives the start of its data if that can be sent as gzip. It can if native
 * code takes it as it is, for that is what clients have: they refuse bytes after the last block, which ZIP allows.
 */
export async function findGzipData(entry: Entry, signal: AbortSignal | undefined): Promise<number | false> {
  const findings = findingsOn(entry);
  const check = async (): Promise<number | false> => {
    let size = 0;
    for await (const block of inflateNatively(entry)) {
      await pace(block.length, signal);
      if ((size += block.length) === entry.data.size) return readLater(entry.home.store, locateData(entry));
    }
    await scanContent(entry, ignore, signal);
    return false;
  };
  return findings.gzipStart ?? findings.checks.run(async () => (findings.gzipStart ??= await check()), signal);
}

/** The data of an entry, as it lies from `start`, in a gzip frame. */
export function openGzip(request: Request, { data, home }: Entry, start: number): Promise<Body> {
  let from = 0;
  return openBody(request, data.compressedSize + GZIP_FRAME_SIZE, async (position, signal) => {
    const to = Math.min(from + READ_SIZE, data.compressedSize);
    const part = await readRange(home.store, start + from, start + (from = to));
    await pace(part.length, signal);
    const before = position === 0 ? [gzipHeader()] : [];
    const after = to === data.compressedSize ? [gzipTrailer(data)] : [];
    return concat([...before, part, ...after]);
  });
}
