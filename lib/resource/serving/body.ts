import type { Bytes } from '../../core/bytes.js';
import { withLength } from '../../core/streams/fixed-length.js';
import { createByteReadable } from '../../core/streams/readable.js';
import { EntryReader } from '../entry-reader.js';
import type { Entry, EntryHome } from '../entry.js';
import { readLater } from '../store.js';
import { STORED } from '../zip/format.js';

/** The deflated entries of each archive that were found sound for one range, and need not be read whole for the next. */
const soundRecords = new WeakMap<EntryHome, Set<number>>();

function rememberSound({ home, record }: Entry): void {
  soundRecords.set(home, (soundRecords.get(home) ?? new Set<number>()).add(record));
}

/** A CRC covers the whole entry, so a range of a stored one, which is read alone, cannot be checked. */
function needsNoCheck({ data, home, record }: Entry): boolean {
  return data.method === STORED || soundRecords.get(home)?.has(record) === true;
}

/**
 * The bytes of an entry from `start` up to `end`. The first chunk is read at once, so that most damage fails the request
 * before it has a status, and so that a small file needs no stream.
 */
export async function openBody(entry: Entry, start: number, end: number): Promise<Bytes | ReadableStream<Bytes>> {
  const partial = end - start < entry.data.size;
  const reader = new EntryReader(entry, end, partial && needsNoCheck(entry));
  const cancelling = new AbortController();
  const read = async (position: number, max?: number): Promise<Bytes | null> => {
    const chunk = await readLater(entry.home.store, reader.read(position, max), cancelling.signal);
    if (partial && chunk && position + chunk.length === end) rememberSound(entry);
    return chunk;
  };
  const first = (await read(start)) ?? new Uint8Array(0);
  if (start + first.length === end) return first;

  let position = start;
  const stream = createByteReadable({
    async next(wanted) {
      const chunk = await read(position, wanted);
      position += chunk?.length ?? 0;
      return chunk;
    },
    cancel: (reason) => cancelling.abort(reason),
  });
  return withLength(stream, end - start);
}
