import { Inflate, inflateSync } from 'fflate/browser';
import { EMPTY } from '../../core/bytes.js';
import { damagedEntry, type Entry } from '../entry.js';

/** The bounds of an entry that is inflated in one call. The second is also the most that `scratch` ever holds. */
const LONGEST_WHOLE_INPUT = 1 << 20;
const LONGEST_WHOLE_OUTPUT = 4 << 20;

/** Far more than a stored block, the longest piece of input that gives nothing until it is complete. */
const LONGEST_SILENCE = 0x40000;

let scratch: Uint8Array = EMPTY;

function invalid(entry: Entry, cause: unknown): unknown {
  // fflate's own errors have a number; any other, such as a lack of memory, is not the entry's fault.
  if (typeof (cause as { code?: unknown }).code !== 'number') return cause;
  return damagedEntry(entry, `its deflate stream is invalid (${(cause as Error).message})`, { cause });
}

/**
 * Whether an entry may be inflated in one call, which is quicker. fflate then writes nothing past the stated size, but
 * runs on to the end of the block, so only the length of the input bounds the time that a false size can waste.
 */
export function fitsOneCall({ data: { size, compressedSize } }: Entry): boolean {
  return size < LONGEST_WHOLE_OUTPUT && compressedSize <= Math.min(LONGEST_WHOLE_INPUT, 2 * size + 64);
}

/** Inflates an entry into memory that the next call overwrites. There is room for one byte more, so that an excess shows. */
export function inflateWhole(entry: Entry, input: Uint8Array): Uint8Array {
  const room = entry.data.size + 1;
  if (scratch.length < room) scratch = new Uint8Array(Math.min(2 * room, LONGEST_WHOLE_OUTPUT));
  try {
    return inflateSync(input, { out: scratch.subarray(0, room) });
  } catch (cause) {
    throw invalid(entry, cause);
  }
}

/** Inflates an entry piece by piece. A piece may give about a thousand times its length. */
export function createInflater(entry: Entry): (input: Uint8Array, last: boolean) => Uint8Array {
  let output: Uint8Array = EMPTY;
  let silence = 0;
  const inflater = new Inflate((bytes) => void (output = bytes));
  return (input, last) => {
    try {
      inflater.push(input, last);
    } catch (cause) {
      throw invalid(entry, cause);
    }
    // After the last block, fflate would keep all that it is given, and copy it anew at each call.
    silence = output.length > 0 ? 0 : silence + input.length;
    if (silence > LONGEST_SILENCE) throw damagedEntry(entry, 'its deflate stream ends long before its compressed size');
    return output;
  };
}
