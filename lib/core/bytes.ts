import { checkInt32, checkInteger, checkRange, checkType, tagOf, wrongType } from './checks.js';

/** Bytes as they are returned: a plain `Uint8Array` that `fetch` and `Blob` accept. */
export type Bytes = Uint8Array<ArrayBuffer>;

/** Memory that a call writes into: any view, from any realm, or a whole buffer. */
export type ByteTarget = ArrayBufferView | ArrayBufferLike;

/** Bytes that a call only reads. The numbers of an array may be signed, as Java's are: −128 to 255. */
export type ByteInput = ByteTarget | readonly number[];

/** Stands in where there is no memory yet. Never handed out, since a caller could detach it. */
export const EMPTY: Bytes = /* @__PURE__ */ new Uint8Array(0);

/** Up to this length a loop beats the calls to `subarray` and `set`. */
const SHORT_RANGE = 48;

/** Whether `value` is a view or a buffer. */
export function isByteTarget(value: unknown): value is ByteTarget {
  return ArrayBuffer.isView(value) || /^(Shared)?ArrayBuffer$/.test(tagOf(value));
}

/** Whether `value` is a view, a buffer or an array. */
export function isByteInput(value: unknown): value is ByteInput {
  return Array.isArray(value) || isByteTarget(value);
}

function viewOf(name: string, value: unknown): Uint8Array {
  // An empty array may be a detached one, which only the constructor below can tell on every runtime. Node 20 may
  // give its old length, in optimised code that has also met a resizable buffer.
  if (value instanceof Uint8Array && value[0] !== undefined) return value;
  if (!isByteTarget(value)) throw wrongType(name, 'a typed array, DataView or ArrayBuffer', value);
  try {
    return ArrayBuffer.isView(value)
      ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
      : new Uint8Array(value, 0, value.byteLength);
  } catch (cause) {
    throw new TypeError(`${name} is detached; pass a copy made before it was transferred`, { cause });
  }
}

/** A checked range of the caller's memory, in place. It may be a Node `Buffer`, whose `slice` does not copy. */
export function targetOf(name: string, value: unknown, offset?: number, length?: number): Uint8Array {
  const bytes = viewOf(name, value);
  if (offset === undefined && length === undefined) return bytes;
  const count = checkRange(bytes.length, offset, length);
  return count === bytes.length ? bytes : bytes.subarray(offset, (offset ?? 0) + count);
}

/** As {@link targetOf}, for bytes that are only read, so that an array of numbers will do. */
export function bytesOf(name: string, value: unknown, offset?: number, length?: number): Uint8Array {
  const bytes = Array.isArray(value)
    ? Uint8Array.from(value, (byte) => checkInteger(`Each element of ${name}`, byte, -128, 255))
    : value;
  return targetOf(name, bytes, offset, length);
}

/** The bytes that the arguments of `write` name. */
export function bytesToWrite(data: unknown, offset?: number, length?: number): Uint8Array {
  const single = typeof data === 'number' && offset === undefined;
  return single ? Uint8Array.of(checkInt32(data)) : bytesOf('bytes', data, offset, length);
}

/** A copy in a buffer of its own. Unlike `slice`, it copies a `Buffer` too, and does not zero the memory first. */
export function copyOf(bytes: Uint8Array): Bytes {
  return new Uint8Array(bytes);
}

/** Copies `count` bytes from `start` to `target` at `at`. */
export function copyRange(bytes: Uint8Array, start: number, count: number, target: Uint8Array, at: number): void {
  if (count > SHORT_RANGE) target.set(bytes.subarray(start, start + count), at);
  else for (let i = 0; i < count; i++) target[at + i] = bytes[start + i];
}

/** A copy of `count` bytes from `start`, in a buffer of its own. */
export function copyOfRange(bytes: Uint8Array, start: number, count: number): Bytes {
  if (count > SHORT_RANGE) return copyOf(bytes.subarray(start, start + count));
  const copy = new Uint8Array(count);
  copyRange(bytes, start, count, copy, 0);
  return copy;
}

/** A copy of `parts`, end to end. */
export function concat(parts: readonly Uint8Array[]): Bytes {
  if (parts.length === 1) return copyOf(parts[0]);
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** `bytes` itself, or a copy if it lies in shared or resizable memory, which many of the platform's functions refuse. */
export function inPlainMemory(bytes: Uint8Array): Bytes {
  return (bytes.buffer as { resizable?: boolean }).resizable === false ? (bytes as Bytes) : copyOf(bytes);
}

/** A snapshot of `parts`, with the given media type. */
export function blobOf(parts: readonly Uint8Array[], type: unknown = ''): Blob {
  return new Blob(parts.map(inPlainMemory), { type: checkType('type', type, 'string') });
}
