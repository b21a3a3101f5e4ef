import { bytesOf, type ByteInput } from './bytes.js';
import { checkInteger, checkLimit, checkOptions, outOfRange } from './checks.js';
import { EOFException, limitExceeded } from './errors.js';

/** A byte, bytes, or a string as UTF-8. An array of strings or `Uint8Array`s means whichever of them ends first. */
export type Delimiter = number | string | ByteInput | readonly (string | Uint8Array)[];

/** The options of `readUntil`. */
export interface ReadUntilOptions {
  /** The most bytes to give, the delimiter included; 16 MiB by default. */
  maxLength?: number | undefined;
}

/** One delimiter, made ready for the search of Knuth, Morris and Pratt, which never goes back in its input. */
interface Pattern {
  bytes: number[];
  /** For each count of bytes that have matched, how many still do if the next one does not. */
  fallback: number[];
}

/** How many bytes of a pattern match after `byte`, where `matched` did before it. */
function advance({ bytes, fallback }: Pattern, matched: number, byte: number): number {
  while (matched > 0 && bytes[matched] !== byte) matched = fallback[matched];
  return bytes[matched] === byte ? matched + 1 : 0;
}

/** The index of the first `byte` from `start` on, or `last` if none comes before that. */
function skipTo(byte: number, bytes: Uint8Array, start: number, last: number): number {
  let at = start;
  while (at < last && bytes[at] !== byte) at++;
  return at;
}

function compile(delimiter: unknown): Pattern {
  const given = typeof delimiter === 'number' ? [checkInteger('delimiter', delimiter, -128, 255)] : delimiter;
  if (typeof given === 'string' && /\p{Cs}/u.test(given)) throw outOfRange('delimiter', 'well-formed text', given);
  const bytes = [...(typeof given === 'string' ? new TextEncoder().encode(given) : bytesOf('delimiter', given))];
  if (bytes.length === 0) throw outOfRange("A delimiter's length", 'at least 1', 0);
  const pattern = { bytes, fallback: [0, 0] };
  for (let i = 1; i < bytes.length; i++) pattern.fallback.push(advance(pattern, pattern.fallback[i], bytes[i]));
  return pattern;
}

/** A protocol reads up to one delimiter again and again, and compiling it takes longer than most searches. */
let last: [delimiter: unknown, pattern: Pattern] | undefined;

function patternOf(delimiter: unknown): Pattern {
  const same =
    last &&
    (delimiter instanceof Uint8Array
      ? delimiter.length === last[1].bytes.length && last[1].bytes.every((byte, i) => byte === delimiter[i])
      : typeof delimiter !== 'object' && delimiter === last[0]);
  return (last = same && last ? last : [delimiter, compile(delimiter)])[1];
}

/** The search of one `readUntil`, through bytes that come in any pieces. */
export class DelimiterSearch {
  /** How many bytes have been searched. */
  length = 0;
  readonly maxLength: number;
  readonly #patterns: Pattern[];
  readonly #matched: number[];
  #position = 0;

  constructor(delimiter: Delimiter, options: ReadUntilOptions | undefined) {
    const several = Array.isArray(delimiter) && delimiter.some((each) => typeof each !== 'number');
    if (several && delimiter.some((each) => typeof each === 'number')) bytesOf('delimiter', delimiter);
    this.#patterns = several ? delimiter.map(patternOf) : [patternOf(delimiter)];
    this.#matched = several ? delimiter.map(() => 0) : [0];
    this.maxLength = checkLimit(
      'maxLength',
      options === undefined ? options : checkOptions(options).maxLength,
      16 << 20,
    );
  }

  /** Goes on through a range, and tells whether a delimiter ends in it. If so, `length` reaches to that end. */
  find(bytes: Uint8Array, start: number, end: number): boolean {
    const patterns = this.#patterns;
    const matched = this.#matched;
    const room = this.maxLength - this.length;
    const stop = room < end - start ? start + room : end;
    const lone = patterns.length === 1 ? patterns[0].bytes[0] : -1;
    let found = false;
    let at = start;
    for (; at < stop && !found; at++) {
      if (lone >= 0 && matched[0] === 0) at = skipTo(lone, bytes, at, stop - 1);
      for (let i = 0; i < patterns.length; i++) {
        if ((matched[i] = advance(patterns[i], matched[i], bytes[at])) === patterns[i].bytes.length) found = true;
      }
    }
    this.length += at - start;
    if (found || this.length < this.maxLength) return found;
    throw limitExceeded('maxLength', this.maxLength, this.length + 1);
  }

  /** Forgets what has been searched, unless that started at `position` too. */
  startAt(position: number): void {
    if (position !== this.#position && this.length > 0) this.#matched.fill((this.length = 0));
    this.#position = position;
  }

  /** The failure of an input that has ended. */
  notFound(): EOFException {
    return new EOFException(`The input ended after ${this.length} bytes with no delimiter`);
  }
}
