import { inflateSync } from 'fflate/browser';
import { EMPTY } from '../../core/bytes.js';
import type { EntryData } from '../entry.js';
import { LONGEST_SLACK } from './extractor.js';
import { DEFLATED } from './format.js';
import { nodeZlib, type NodeZlib } from './node-zlib.js';

/** The most that `scratch` ever holds. */
const LONGEST_SCRATCH = 4 << 20;

/** The least that zlib takes for a `chunkSize`. */
const SHORTEST_CHUNK = 64;

/** A shorter `Buffer` shares its memory with others, so it must be copied in any case. */
const SHORTEST_UNPOOLED = 4096;

let scratch: Uint8Array = EMPTY;

/**
 * Whether an entry may be inflated in one call, which is quicker. zlib stops at the stated size. fflate writes nothing
 * past it, but runs on to the end of the block, so only the length of the input bounds the time that a false size wastes.
 */
export function fitsOneCall({ method, size, compressedSize }: EntryData): boolean {
  if (method !== DEFLATED || compressedSize > 2 * size + 64) return false;
  return nodeZlib() !== null || (size < LONGEST_SCRATCH && compressedSize <= LONGEST_SLACK);
}

/** The content, of no more than about `size` bytes, and how much of `input` its stream took. */
export function inflateWithZlib(zlib: NodeZlib, input: Uint8Array, size: number): [content: Uint8Array, used: number] {
  // With one chunk, zlib has no parts to join. A full one costs it a second call, but can be handed on without a copy.
  const chunkSize = size < SHORTEST_UNPOOLED ? Math.max(size + 1, SHORTEST_CHUNK) : size;
  const { buffer, engine } = zlib.inflateRawSync(input, { chunkSize, maxOutputLength: chunkSize, info: true });
  return [new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length), engine.bytesWritten];
}

function withFflate(input: Uint8Array, size: number): Uint8Array {
  // There is room for one byte more, so that an excess shows, and so that no content fills the buffer.
  if (scratch.length <= size) scratch = new Uint8Array(Math.min(2 * size + 1, LONGEST_SCRATCH));
  return inflateSync(input, { out: scratch.subarray(0, size + 1) });
}

/**
 * Inflates what should be `size` bytes, or gives `undefined` if it meets any trouble. Unless the content fills its
 * buffer, that is shared, and the next call may overwrite it.
 */
export function inflateWhole(input: Uint8Array, size: number): Uint8Array | undefined {
  const zlib = nodeZlib();
  try {
    if (!zlib) return withFflate(input, size);
    const [content, used] = inflateWithZlib(zlib, input, size);
    return input.length - used > LONGEST_SLACK ? undefined : content;
  } catch {
    return undefined;
  }
}
