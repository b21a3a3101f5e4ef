import { ignore } from '../../core/abort.js';
import { copyOf, EMPTY, type Bytes } from '../../core/bytes.js';
import type { Entry } from '../entry.js';
import { readRange } from '../store.js';
import { crc32 } from './crc32.js';
import { READ_SIZE } from './extractor.js';
import { gzipHeader, gzipTrailer } from './gzip.js';
import { nodeZlib, type NodeZlib } from './node-zlib.js';

/** A `DecompressionStream` inflates all of a piece at once, which may give a thousand times as much. */
const LONGEST_WEB_PIECE = 0x8000;

/** Each of these gives an entry's blocks, and then whether its stream was exactly as long as stated and had its CRC. */
type Blocks = AsyncGenerator<Uint8Array, boolean>;

/**
 * The data of an entry, in pieces that should inflate to about one read's worth. They are copies, since native code
 * refuses shared memory, and on another thread must not meet memory that has been transferred.
 */
async function* piecesOf({ data, home }: Entry, start: number, longest: number): AsyncGenerator<Bytes> {
  const length = Math.min(longest, Math.ceil((READ_SIZE * data.compressedSize) / (data.size + 1)));
  const end = start + data.compressedSize;
  for (let at = start; at < end; at += 2 * READ_SIZE) {
    const bytes = await readRange(home.store, at, Math.min(at + 2 * READ_SIZE, end));
    for (let from = 0; from < bytes.length; from += length) yield copyOf(bytes.subarray(from, from + length));
  }
}

async function* throughZlib(zlib: NodeZlib, entry: Entry, start: number): Blocks {
  const inflater = zlib.createInflateRaw({ chunkSize: READ_SIZE });
  const feed = async (): Promise<void> => {
    for await (const piece of piecesOf(entry, start, READ_SIZE)) {
      if (await new Promise((resolve) => inflater.write(piece, resolve))) return;
    }
    inflater.end();
  };
  feed().catch((error: unknown) => inflater.destroy(error));
  let crc = 0;
  for await (const block of inflater) {
    crc = crc32(block, crc);
    yield block;
  }
  return crc === entry.data.crc && inflater.bytesWritten === entry.data.compressedSize;
}

/** Framed as gzip, the entry has its CRC checked by native code too. */
async function* throughDecompressionStream(entry: Entry, start: number): Blocks {
  const { readable, writable } = new DecompressionStream('gzip');
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const feed = async (): Promise<void> => {
    await writer.write(gzipHeader());
    for await (const piece of piecesOf(entry, start, LONGEST_WEB_PIECE)) await writer.write(piece);
    await writer.write(gzipTrailer(entry.data));
    await writer.close();
  };
  feed()
    .catch((error: unknown) => writer.abort(error))
    .catch(ignore);
  try {
    for (let result; !(result = await reader.read()).done;) yield result.value;
    return true;
  } finally {
    reader.cancel().catch(ignore);
  }
}

/**
 * The blocks of a deflated entry whose data is at `start`, from the runtime's own inflater. The last one comes once the
 * whole has been checked, and only an empty entry has an empty one. On any trouble, or where the runtime has no
 * inflater, they just stop short.
 */
export async function* inflateNatively(entry: Entry, start: number): AsyncGenerator<Uint8Array, undefined> {
  const zlib = nodeZlib();
  const blocks = zlib ? throughZlib(zlib, entry, start) : throughDecompressionStream(entry, start);
  let left = entry.data.size;
  let last: Uint8Array = EMPTY;
  try {
    let step;
    while (!(step = await blocks.next()).done) {
      if (step.value.length === 0) continue;
      left -= step.value.length;
      if (left < 0) return;
      if (left > 0) yield step.value;
      else last = step.value;
    }
    if (left === 0 && step.value) yield last;
  } catch {
    // The extractor will meet the same trouble, and name it in the same way on every runtime.
  } finally {
    blocks.return(false).catch(ignore);
  }
}
