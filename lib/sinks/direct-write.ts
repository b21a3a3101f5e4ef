import { copyOfRange } from '../core/bytes.js';
import { checkInt32, checkType } from '../core/checks.js';
import { atStart, requireRoom } from '../core/symbols.js';
import { resolveCharset, type Charset } from '../core/text/charset.js';
import { checkEncodable, putText, putUtf8, roomForText, withBom } from '../core/text/encode.js';
import { powerOfTwoFrom } from '../pool/segment-size.js';
import { NO_WINDOW, WriteWindow } from '../pool/write-window.js';

// A typed write asks for room for its worst case, encodes there, and commits what it took. The room is in the sink's own
// window where it can be. Otherwise it is in a spare one, whose bytes then go to `write`, with all its checks.

/** A sink whose memory typed writes may fill. */
export interface DirectSink {
  readonly _direct: WriteWindow;
  write(bytes: Uint8Array): void;
  [requireRoom](count: number): void;
  [atStart](): boolean;
}

/** The most spare memory that is kept between writes. */
const LARGEST_SPARE = 1 << 18;

let spare = NO_WINDOW;

function spareFor(size: number): WriteWindow {
  if (size < spare.window.length) return spare;
  const at = new WriteWindow();
  at.window = new Uint8Array(size > LARGEST_SPARE ? size : powerOfTwoFrom(size + 256));
  at.view = new DataView(at.window.buffer);
  return size > LARGEST_SPARE ? at : (spare = at);
}

function spill(sink: DirectSink, { window }: WriteWindow, count: number): number {
  // An override may keep the array, or make a typed write of its own before it has used it.
  sink.write(sink._direct === NO_WINDOW ? copyOfRange(window, 0, count) : window.subarray(0, count));
  return 0;
}

/** A window with room for `size` bytes at its index. */
export function roomFor(sink: DirectSink, size: number): WriteWindow {
  const at = sink._direct;
  return at.index + size < at.window.length ? at : spareFor(size);
}

/** Makes the `count` bytes at the index of `at` content. Returns the count, or 0 if they went through `write`. */
export function commit(sink: DirectSink, at: WriteWindow, count: number): number {
  if (at !== sink._direct) return spill(sink, at, count);
  at.index += count;
  return count;
}

function roomTheSlowWay(sink: DirectSink, text: string, size: number, charset: Charset): WriteWindow {
  const at = sink._direct;
  // What the caller has filled by hand must outlast a text that is refused halfway.
  if (at.working) checkEncodable(text, charset);
  if (size > LARGEST_SPARE) sink[requireRoom](text.length);
  return roomFor(sink, size);
}

/** As {@link roomFor}, for a text that may take `size` bytes and may yet be refused. */
export function roomForString(sink: DirectSink, text: string, size: number, charset: Charset): WriteWindow {
  const at = sink._direct;
  return at.index + size < at.window.length && !at.working ? at : roomTheSlowWay(sink, text, size, charset);
}

function writeInCharset(sink: DirectSink, given: string, name: string): number {
  const charset = resolveCharset(name);
  const text = charset === 'utf-8' ? given : withBom(given, charset, sink[atStart]());
  const at = roomForString(sink, text, roomForText(text, charset), charset);
  return commit(sink, at, putText(text, at.window, at.index, charset) - at.index);
}

/** The work of `writeString`. Returns what {@link commit} does. */
export function writeText(sink: DirectSink, text: string, charset: string | undefined): number {
  if (charset !== undefined) return writeInCharset(sink, stringOf(text), charset);
  const at = roomForString(sink, text, 3 * stringOf(text).length, 'utf-8');
  return commit(sink, at, putUtf8(text, at.window, at.index) - at.index);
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
