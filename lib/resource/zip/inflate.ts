import { Inflate, inflateSync } from 'fflate/browser';
import { EMPTY } from '../../core/bytes.js';
import { damagedEntry, type Entry } from '../entry.js';

/**
 * The most that is inflated in one call. fflate cannot be stopped inside a block, so only the amount of input bounds
 * the time that an entry with a false size can waste.
 */
export const LONGEST_WHOLE_INPUT = 0x10000;

/** The longest content that is inflated in one call. */
export const LONGEST_WHOLE_OUTPUT = 0x40000;

/** Far more than a stored block, the longest piece of input that gives nothing until it is complete. */
const LONGEST_SILENCE = 0x40000;

let scratch: Uint8Array | undefined;

function invalid(entry: Entry, cause: unknown): unknown {
  // fflate's own errors have a number; any other, such as a lack of memory, is not the entry's fault.
  if (typeof (cause as { code?: unknown }).code !== 'number') return cause;
  return damagedEntry(entry, `its deflate stream is invalid (${(cause as Error).message})`, { cause });
}

/** Inflates a short entry into memory that the next call overwrites. It stops at one byte past the stated size. */
export function inflateWhole(entry: Entry, input: Uint8Array): Uint8Array {
  scratch ??= new Uint8Array(LONGEST_WHOLE_OUTPUT + 1);
  try {
    return inflateSync(input, { out: scratch.subarray(0, entry.data.size + 1) });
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
