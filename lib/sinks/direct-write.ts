import { copyOfRange } from '../core/bytes.js';
import { checkInt32, checkType } from '../core/checks.js';
import { atStart, requireRoom } from '../core/symbols.js';
import { resolveCharset, type Charset } from '../core/text/charset.js';
import { putText, putUtf8, roomForText, withBom } from '../core/text/encode.js';
import { NO_WINDOW, WriteWindow } from '../pool/write-window.js';

// A typed write makes sure of room for its worst case once, and encodes straight into the sink's window. Where there is
// none, `spill` runs the same function on a spare window, and gives the bytes to `write`, which has the checks.

/** A sink whose memory typed writes may fill. */
export interface DirectSink {
  _direct: WriteWindow;
  write(bytes: Uint8Array): void;
  [requireRoom](count: number): void;
  [atStart](): boolean;
}

/** Writes a value. Returns how many bytes it put in the window: 0 if they went through `write`. */
type Put<T, O> = (sink: DirectSink, value: T, option: O) => number;

/** The most spare memory that is kept between writes. */
const LARGEST_SPARE = 1 << 18;

let keptSpare = NO_WINDOW;

function spareFor(size: number): WriteWindow {
  if (size < keptSpare.window.length) return keptSpare;
  const spare = new WriteWindow();
  spare.view = new DataView((spare.window = new Uint8Array(size + 1024)).buffer);
  return size > LARGEST_SPARE ? spare : (keptSpare = spare);
}

/** The slow way of `put`, which needs room for `size` bytes. */
export function spill<T, O>(sink: DirectSink, size: number, put: Put<T, O>, value: T, option: O): number {
  // Only a text is that long, and it has at least a byte for each unit.
  if (size > LARGEST_SPARE) sink[requireRoom]((value as string).length);
  const own = sink._direct;
  const spare = (sink._direct = spareFor(size));
  let count: number;
  try {
    count = put(sink, value, option);
  } finally {
    sink._direct = own;
    spare.index = 0;
  }
  // An override may keep the array, or make a typed write of its own before it has used it.
  sink.write(own === NO_WINDOW ? copyOfRange(spare.window, 0, count) : spare.window.subarray(0, count));
  return 0;
}

/** Whether `size` bytes do not fit. An empty window takes not even none, so that a closed sink refuses those too. */
export function lacksRoom(at: WriteWindow, size: number): boolean {
  return at.index + size >= at.window.length;
}

/** As {@link lacksRoom}, for a text. One that is refused halfway must not spoil what the caller has filled by hand. */
export function lacksRoomForText(at: WriteWindow, size: number): boolean {
  return at.index + size >= at.window.length || at.working;
}

/** Makes the bytes from the index of `at` to `end` content, and returns their count. */
export function commit(at: WriteWindow, end: number): number {
  const count = end - at.index;
  at.index = end;
  return count;
}

/** Writes the low `size` bytes of a 32-bit integer, high byte first. */
export function writeLowBytes(sink: DirectSink, value: number, size: number): number {
  const at = sink._direct;
  if (lacksRoom(at, size)) return spill(sink, size, writeLowBytes, value, size);
  const { window, index } = at;
  const bits = int32Of(value);
  for (let i = 0; i < size; i++) window[index + i] = bits >> (8 * (size - 1 - i));
  at.index = index + size;
  return size;
}

function writeUtf8(sink: DirectSink, text: string): number {
  const at = sink._direct;
  const size = 3 * text.length;
  if (lacksRoomForText(at, size)) return spill(sink, size, writeUtf8, text, undefined);
  return commit(at, putUtf8(text, at.window, at.index));
}

function writeInCharset(sink: DirectSink, text: string, charset: Charset): number {
  const at = sink._direct;
  const size = roomForText(text, charset);
  if (lacksRoomForText(at, size)) return spill(sink, size, writeInCharset, text, charset);
  return commit(at, putText(text, at.window, at.index, charset));
}

/** The work of `writeString`. */
export function writeText(sink: DirectSink, text: string, name: string | undefined): number {
  if (name === undefined) return writeUtf8(sink, stringOf(text));
  stringOf(text);
  const charset = resolveCharset(name);
  return writeInCharset(sink, withBom(text, charset, sink[atStart]()), charset);
}

// These checks pass a plainly valid argument without a call.

/** Returns `text` if it is a string. */
export function stringOf(text: string): string {
  return typeof text === 'string' ? text : checkType('text', text, 'string');
}

/** Returns `value` if it fits Java's `int`, read as signed or as unsigned. */
export function int32Of(value: number): number {
  return typeof value === 'number' && ((value | 0) === value || value >>> 0 === value) ? value : checkInt32(value);
}
