import type { Bytes } from '../../core/bytes.js';
import { createByteReadable } from '../../core/streams/readable.js';
import { EntryReader } from '../entry-reader.js';
import type { Entry, EntryHome } from '../entry.js';
import { readLater } from '../store.js';
import { STORED } from '../zip/format.js';

/** The deflated entries of each archive that were found sound for one range, and need not be read whole for the next. */
const sound = new WeakMap<EntryHome, Set<string>>();

function createReader(entry: Entry, start: number, end: number): { reader: EntryReader; finished: () => void } {
  const { home, data } = entry;
  const key = [data.offset, data.compressedSize, data.size, data.crc].join();
  const partial = end - start < data.size;
  // A CRC covers the whole entry, so a range of a stored one, which is read alone, cannot be checked.
  const trusted = partial && (data.method === STORED || sound.get(home)?.has(key) === true);
  return {
    reader: new EntryReader(entry, end, trusted),
    finished(): void {
      if (partial && !trusted) sound.set(home, (sound.get(home) ?? new Set<string>()).add(key));
    },
  };
}

/**
 * The bytes of an entry from `start` up to `end`. The first chunk is read at once, so that most damage fails the request
 * before it has a status, and so that a small file needs no stream.
 */
export async function openBody(entry: Entry, start: number, end: number): Promise<Bytes | ReadableStream<Bytes>> {
  const { reader, finished } = createReader(entry, start, end);
  const cancelling = new AbortController();
  const read = async (position: number, max?: number): Promise<Bytes | null> => {
    const chunk = await readLater(entry.home.store, reader.read(position, max), cancelling.signal);
    if (chunk && position + chunk.length === end) finished();
    return chunk;
  };
  const first = (await read(start)) ?? new Uint8Array(0);
  if (start + first.length === end) return first;

  let position = start;
  return createByteReadable({
    async next(wanted) {
      const chunk = await read(position, wanted);
      position += chunk?.length ?? 0;
      return chunk;
    },
    cancel: (reason) => cancelling.abort(reason),
  });
}
