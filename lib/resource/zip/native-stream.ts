import { ignore } from '../../core/abort.js';
import { copyOf, EMPTY, type Bytes } from '../../core/bytes.js';
import type { Entry } from '../entry.js';
import { readLater, readRange, type Reading } from '../store.js';
import { keep } from './content.js';
import { crc32 } from './crc32.js';
import { READ_SIZE } from './extractor.js';
import { gzipHeader, gzipTrailer } from './gzip.js';
import { inflateWithZlib } from './inflate-whole.js';
import { FIRST_READ, inOneRead, locateData } from './local-header.js';
import { nodeZlib, type NodeZlib } from './node-zlib.js';

/** A `DecompressionStream` inflates all of a piece at once, which may give a thousand times as much. */
const LONGEST_WEB_PIECE = 0x10000;

/** Up to here, one call of zlib takes a few milliseconds, which is half as long as a stream on another thread does. */
const LONGEST_CALL = 2 << 20;

/** Each of these gives an entry's blocks, and then whether its stream was exactly as long as stated and had its CRC. */
type Blocks = AsyncGenerator<Uint8Array, boolean>;

/** Where the data of an entry starts, and as much of it as one read gives. */
interface Opening {
  start: number;
  first: Uint8Array;
}

function* open(entry: Entry): Reading<Opening> {
  const start = yield* locateData(entry);
  return { start, first: yield [start, start + Math.min(entry.data.compressedSize, FIRST_READ)] };
}

/** The data of an entry, in pieces that should inflate to about `READ_SIZE`. */
async function* piecesOf(
  { data, home }: Entry,
  { start, first }: Opening,
  longest: number,
): AsyncGenerator<Uint8Array> {
  const length = Math.min(longest, Math.ceil((READ_SIZE * data.compressedSize) / (data.size + 1)));
  const end = start + data.compressedSize;
  for (let at = start; at < end; at += FIRST_READ) {
    const bytes = at === start ? first : await readRange(home.store, at, Math.min(at + FIRST_READ, end));
    for (let from = 0; from < bytes.length; from += length) yield bytes.subarray(from, from + length);
  }
}

async function* inOneCall(zlib: NodeZlib, { data }: Entry, { first }: Opening): Blocks {
  const [content, used] = inflateWithZlib(zlib, first, data.size);
  const isRight = used === data.compressedSize && crc32(content) === data.crc;
  yield content;
  return isRight;
}

async function* throughZlib(zlib: NodeZlib, entry: Entry, opening: Opening): Blocks {
  const inflater = zlib.createInflateRaw({ chunkSize: READ_SIZE });
  const feed = async (): Promise<void> => {
    for await (const piece of piecesOf(entry, opening, READ_SIZE)) {
      // Another thread reads it, and must not meet memory that has been transferred meanwhile.
      if (await new Promise((resolve) => inflater.write(copyOf(piece), resolve))) return;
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
async function* throughDecompressionStream(entry: Entry, opening: Opening): Blocks {
  const { readable, writable } = new DecompressionStream('gzip');
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const feed = async (): Promise<void> => {
    await writer.write(gzipHeader());
    for await (const piece of piecesOf(entry, opening, LONGEST_WEB_PIECE))
      await writer.write(keep(piece, 'stored') as Bytes);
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
 * The blocks of a deflated entry, from the runtime's own inflater. The last one comes once the
 * whole has been checked, and only an empty entry has an empty one. On any trouble, or where the runtime has no
 * inflater, they just stop short.
 */
export async function* inflateNatively(entry: Entry): AsyncGenerator<Uint8Array, undefined> {
  const opening = await readLater(entry.home.store, inOneRead(entry, open(entry)));
  const zlib = nodeZlib();
  const isSmall = entry.data.size <= LONGEST_CALL && entry.data.compressedSize <= FIRST_READ;
  const blocks = zlib
    ? (isSmall ? inOneCall : throughZlib)(zlib, entry, opening)
    : throughDecompressionStream(entry, opening);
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
