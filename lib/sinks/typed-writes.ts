import { checkInteger, checkType, outOfRange } from '../core/checks.js';
import { putLowBytes, putUtf16, putUtf8 } from '../core/text/encode.js';
import { putModifiedUtf8, roomForModifiedUtf8 } from '../core/text/modified-utf8.js';
import { MAX_VARINT_SIZE, putSignedVarint, putVarint, varintSize } from '../core/varint.js';
import { commit, int32Of, lacksRoom, lacksRoomForText, spill, type DirectSink } from './direct-write.js';

// The encodings of DataOutput, each in the form that direct-write.ts describes. The test and the store stand together
// in each, since with the slow way joining the fast one before the store, V8 took three times as long.

const { MIN_SAFE_INTEGER, MAX_SAFE_INTEGER } = Number;

function safeIntegerOf(value: number, min: number): number {
  return Number.isSafeInteger(value) && value >= min ? value : checkInteger('value', value, min, MAX_SAFE_INTEGER);
}

export function write16(sink: DirectSink, value: number, littleEndian: boolean): number {
  const at = sink._direct;
  if (lacksRoom(at, 2)) return spill(sink, 2, write16, value, littleEndian);
  at.view.setInt16(at.index, int32Of(value), littleEndian);
  at.index += 2;
  return 2;
}

export function write32(sink: DirectSink, value: number, littleEndian: boolean): number {
  const at = sink._direct;
  if (lacksRoom(at, 4)) return spill(sink, 4, write32, value, littleEndian);
  at.view.setInt32(at.index, int32Of(value), littleEndian);
  at.index += 4;
  return 4;
}

export function write64(sink: DirectSink, value: bigint | number, littleEndian: boolean): number {
  const at = sink._direct;
  if (lacksRoom(at, 8)) return spill(sink, 8, write64, value, littleEndian);
  const { view, index } = at;
  if (typeof value === 'bigint') {
    const fits = BigInt.asIntN(64, value) === value || BigInt.asUintN(64, value) === value;
    if (!fits) throw outOfRange('value', 'a 64-bit integer', value);
    view.setBigInt64(index, value, littleEndian);
  } else {
    view.setInt32(littleEndian ? index : index + 4, safeIntegerOf(value, MIN_SAFE_INTEGER), littleEndian);
    view.setInt32(littleEndian ? index + 4 : index, Math.floor(value / 2 ** 32), littleEndian);
  }
  at.index += 8;
  return 8;
}

/** Engines keep a NaN's sign and payload, where Java writes one NaN for all. */
function writeNaN(sink: DirectSink, value: unknown, size: number, littleEndian: boolean): number {
  checkType('value', value, 'number');
  return size === 4 ? write32(sink, 0x7fc00000, littleEndian) : write64(sink, 0x7ff8n << 48n, littleEndian);
}

export function writeFloat(sink: DirectSink, value: number, littleEndian: boolean): number {
  if (typeof value !== 'number' || value !== value) return writeNaN(sink, value, 4, littleEndian);
  const at = sink._direct;
  if (lacksRoom(at, 4)) return spill(sink, 4, writeFloat, value, littleEndian);
  at.view.setFloat32(at.index, value, littleEndian);
  at.index += 4;
  return 4;
}

export function writeDouble(sink: DirectSink, value: number, littleEndian: boolean): number {
  if (typeof value !== 'number' || value !== value) return writeNaN(sink, value, 8, littleEndian);
  const at = sink._direct;
  if (lacksRoom(at, 8)) return spill(sink, 8, writeDouble, value, littleEndian);
  at.view.setFloat64(at.index, value, littleEndian);
  at.index += 8;
  return 8;
}

export function writeVarint(sink: DirectSink, value: number): number {
  const at = sink._direct;
  if (lacksRoom(at, MAX_VARINT_SIZE)) return spill(sink, MAX_VARINT_SIZE, writeVarint, value, undefined);
  return commit(at, putVarint(safeIntegerOf(value, 0), at.window, at.index));
}

export function writeSignedVarint(sink: DirectSink, value: number): number {
  const at = sink._direct;
  if (lacksRoom(at, MAX_VARINT_SIZE)) return spill(sink, MAX_VARINT_SIZE, writeSignedVarint, value, undefined);
  return commit(at, putSignedVarint(safeIntegerOf(value, MIN_SAFE_INTEGER), at.window, at.index));
}

/** Writes the low `unitSize` bytes of each code unit. */
export function writeUnits(sink: DirectSink, text: string, unitSize: 1 | 2): number {
  const at = sink._direct;
  const size = unitSize * text.length;
  if (lacksRoom(at, size)) return spill(sink, size, writeUnits, text, unitSize);
  return commit(at, (unitSize === 1 ? putLowBytes : putUtf16)(text, at.window, at.index));
}

export function writeModifiedUtf8(sink: DirectSink, text: string): number {
  const at = sink._direct;
  const size = 2 + roomForModifiedUtf8(text);
  if (lacksRoom(at, size)) return spill(sink, size, writeModifiedUtf8, text, undefined);
  const end = putModifiedUtf8(text, at.window, at.index + 2);
  at.view.setUint16(at.index, end - at.index - 2);
  return commit(at, end);
}

/** Puts the `count` of a text at `index`, and moves the text if that takes more than `guess` bytes. Returns its end. */
function putCount(count: number, window: Uint8Array, index: number, guess: number): number {
  const size = varintSize(count);
  if (size > guess) window.copyWithin(index + size, index + guess, index + guess + count);
  return putVarint(count, window, index) + count;
}

export function writeVarString(sink: DirectSink, text: string): number {
  const at = sink._direct;
  const size = 3 * text.length + 5;
  if (lacksRoomForText(at, size)) return spill(sink, size, writeVarString, text, undefined);
  const { window, index } = at;
  // The count is known only afterwards. It is at least the length, and mostly takes as many bytes.
  const guess = text.length < 0x80 ? 1 : varintSize(text.length);
  const end = putUtf8(text, window, index + guess);
  const count = end - index - guess;
  if (count > 0x7f) return commit(at, putCount(count, window, index, guess));
  window[index] = count;
  return commit(at, end);
}
