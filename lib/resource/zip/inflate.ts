import { findSymbol, InvalidStream, makeCode, QUICK_MASK, type Code } from './huffman.js';

// An inflater for deflate (RFC 1951) and Deflate64. Neither the runtimes' own nor fflate's reads the latter, can be
// copied in mid-stream so as to come back there, or tells where the stream ended.

/** Where an inflater stands. A shallow copy, with the output before it, is enough to go on from there. */
export interface InflateState {
  /** Deflate64 looks back twice as far, and has matches of up to 64 KiB. */
  readonly wide: boolean;
  /** The next bit of the input. */
  bit: number;
  /** Whether the last block has begun. */
  final: boolean;
  /** The codes of the current block, if it has any. */
  codes: Codes | undefined;
  /** How much is left of a match or, at distance 0, of a stored block. */
  pending: number;
  distance: number;
}

interface Codes {
  literals: Code;
  distances: Code;
}

/** More bytes than one step can look at. The longest is the header of a block. */
export const LOOK_AHEAD = 1024;

const END_OF_BLOCK = 256;

/** The order in which a header gives the lengths of the code for its other lengths. */
const HEADER_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

let fixedCodes: Codes | undefined;

export function startState(wide: boolean): InflateState {
  return { wide, bit: 0, final: false, codes: undefined, pending: 0, distance: 0 };
}

export function hasEnded({ final, codes, pending }: InflateState): boolean {
  return final && !codes && pending === 0;
}

/** The 25 bits from `bit` on, and perhaps more. */
function peek(input: DataView, bit: number): number {
  return input.getInt32(bit >> 3, true) >> (bit & 7);
}

function take(state: InflateState, input: DataView, count: number): number {
  return peek(input, (state.bit += count) - count) & ((1 << count) - 1);
}

function makeCodes(lengths: Uint8Array, literals: number): Codes {
  return { literals: makeCode(lengths.subarray(0, literals)), distances: makeCode(lengths.subarray(literals)) };
}

function readCodes(state: InflateState, input: DataView): Codes {
  const literals = take(state, input, 5) + 257;
  const lengths = new Uint8Array(literals + take(state, input, 5) + 1);
  const headerLengths = new Uint8Array(HEADER_ORDER.length);
  for (const symbol of HEADER_ORDER.slice(0, take(state, input, 4) + 4)) headerLengths[symbol] = take(state, input, 3);
  const header = makeCode(headerLengths);
  for (let at = 0; at < lengths.length;) {
    const found = findSymbol(header, peek(input, state.bit));
    const symbol = found >> 4;
    state.bit += found & 15;
    if (symbol < 16) lengths[at++] = symbol;
    else {
      const count = symbol === 18 ? take(state, input, 7) + 11 : take(state, input, symbol - 14) + 3;
      if (at + count > lengths.length || (symbol === 16 && at === 0)) throw new InvalidStream('a table has a bad run');
      lengths.fill(symbol === 16 ? lengths[at - 1] : 0, at, (at += count));
    }
  }
  return makeCodes(lengths, literals);
}

function startBlock(state: InflateState, input: DataView): void {
  state.final = take(state, input, 1) === 1;
  const type = take(state, input, 2);
  if (type === 0) {
    state.bit = (state.bit + 7) & ~7;
    state.distance = 0;
    state.pending = take(state, input, 16);
    if (state.pending + take(state, input, 16) !== 0xffff) throw new InvalidStream('a block has two lengths');
  } else if (type === 1) {
    state.codes = fixedCodes ??= makeCodes(
      new Uint8Array(320).fill(8).fill(9, 144, 256).fill(7, 256, 280).fill(5, 288),
      288,
    );
  } else if (type === 2) state.codes = readCodes(state, input);
  else throw new InvalidStream('a block is of no known type');
}

/** Decodes until the block ends, the input or the room runs out, or a match is better left to `copyPending`. */
function readSymbols(
  state: InflateState,
  { literals, distances }: Codes,
  input: DataView,
  lastBit: number,
  output: Uint8Array,
  at: number,
): number {
  const words = new DataView(output.buffer, output.byteOffset, output.length);
  const [quickLiterals, quickDistances, end] = [literals.quick, distances.quick, output.length];
  const { wide } = state;
  let { bit } = state;
  while (at < end && bit <= lastBit) {
    let bits = peek(input, bit);
    let found = quickLiterals[bits & QUICK_MASK] || findSymbol(literals, bits);
    bit += found & 15;
    const symbol = found >> 4;
    if (symbol < END_OF_BLOCK) {
      output[at++] = symbol;
      continue;
    }
    if (symbol === END_OF_BLOCK) {
      state.codes = undefined;
      break;
    }

    // After the first eight lengths, each four have one more extra bit. The last stands apart.
    let length = symbol - 254;
    if (symbol > 284) {
      if (symbol > 285) throw new InvalidStream('a match has no valid length');
      length = wide ? 3 + (peek(input, (bit += 16) - 16) & 0xffff) : 258;
    } else if (symbol > 264) {
      const extra = (symbol - 261) >> 2;
      length = 3 + ((4 | ((symbol - 261) & 3)) << extra) + ((bits >> (found & 15)) & ((1 << extra) - 1));
      bit += extra;
    }

    // After the first four distances, each two have one more.
    bits = peek(input, bit);
    found = quickDistances[bits & QUICK_MASK] || findSymbol(distances, bits);
    bit += found & 15;
    let distance = (found >> 4) + 1;
    if (distance > 4) {
      const extra = (found >> 5) - 1;
      distance = 1 + ((2 | ((found >> 4) & 1)) << extra) + (peek(input, bit) & ((1 << extra) - 1));
      bit += extra;
    }
    if (distance > at || (distance > 0x8000 && !wide)) throw new InvalidStream('a match reaches too far back');

    const next = at + length;
    if (length > 64 || next + 8 > end) {
      state.pending = length;
      state.distance = distance;
      break;
    }
    if (distance < 4) for (; at < next; at++) output[at] = output[at - distance];
    // Most matches take one turn, which makes text a third faster. What goes past the match is overwritten later.
    for (; at < next; at += 8) {
      words.setInt32(at, words.getInt32(at - distance, true), true);
      words.setInt32(at + 4, words.getInt32(at + 4 - distance, true), true);
    }
    at = next;
  }
  state.bit = bit;
  return at;
}

function copyPending(state: InflateState, input: DataView, lastBit: number, output: Uint8Array, at: number): number {
  let count = Math.min(state.pending, output.length - at);
  if (state.distance === 0) {
    count = Math.min(count, ((lastBit - state.bit) >> 3) + 1);
    output.set(new Uint8Array(input.buffer, input.byteOffset + (state.bit >> 3), count), at);
    state.bit += 8 * count;
  } else {
    // A match that overlaps itself repeats, so each copy can be twice as long as the last.
    const from = at - state.distance;
    for (let to = at; to < at + count; to += to - from)
      output.copyWithin(to, from, Math.min(to, from + at + count - to));
  }
  state.pending -= count;
  return at + count;
}

/**
 * Inflates into `output` from `at`, before which lies the earlier output, and returns how far it got. It stops when that
 * is full, when the stream ends, or when it has passed the start of the last `LOOK_AHEAD` bytes of `input`.
 */
export function inflate(state: InflateState, input: DataView, output: Uint8Array, at: number): number {
  const lastBit = 8 * (input.byteLength - LOOK_AHEAD);
  while (at < output.length && state.bit <= lastBit && !hasEnded(state)) {
    if (state.pending > 0) at = copyPending(state, input, lastBit, output, at);
    else if (state.codes) at = readSymbols(state, state.codes, input, lastBit, output, at);
    else startBlock(state, input);
  }
  return at;
}
