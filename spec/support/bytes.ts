/** `length` bytes that follow from `seed`, and never repeat in step with a segment or a chunk. */
export function pattern(length, seed = 1) {
  const bytes = new Uint8Array(length);
  for (let i = 0, state = seed; i < length; i++) {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    bytes[i] = state >>> 24;
  }
  return bytes;
}

export const hex = (bytes) => Array.from(bytes, (byte: number) => byte.toString(16).padStart(2, '0')).join('');

export const fromHex = (text) => Uint8Array.from(text.match(/\w\w/g) ?? [], (pair: string) => parseInt(pair, 16));

export const utf8 = (text) => new Uint8Array(new TextEncoder().encode(text));

export function join(parts) {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/** Copies of consecutive pieces of `bytes`, with lengths taken from `sizes` in turn. A size may be 0. */
export function split(bytes, sizes) {
  const lengths = [sizes].flat();
  if (!lengths.some(Boolean)) lengths.push(1);
  const pieces = [];
  for (let at = 0; at < bytes.length;) pieces.push(bytes.slice(at, (at += lengths[pieces.length % lengths.length])));
  return pieces;
}

/** A default stream that gives one of `chunks` for each read. A chunk that is an Error fails the stream. */
export function streamOf(chunks, hooks = {}) {
  const iterator = chunks[Symbol.iterator]();
  const pull = (controller) => {
    const { done, value } = iterator.next();
    if (done) controller.close();
    else if (value instanceof Error) controller.error(value);
    else controller.enqueue(value);
  };
  return new ReadableStream({ pull, ...hooks }, { highWaterMark: 0 });
}

export async function chunksOf(stream) {
  const reader = stream.getReader();
  const chunks = [];
  for (let result; !(result = await reader.read()).done;) chunks.push(result.value);
  reader.releaseLock();
  return chunks;
}

export const collect = async (stream) => join(await chunksOf(stream));

/** A writable stream that keeps the very chunks that it gets, and tells how it ended. */
export function recorder(hooks = {}) {
  const record = { chunks: [], state: 'open', reason: undefined, writable: undefined };
  record.writable = new WritableStream({
    write: (chunk) => void record.chunks.push(chunk),
    close: () => void (record.state = 'closed'),
    abort: (reason) => void Object.assign(record, { state: 'aborted', reason }),
    ...hooks,
  });
  return record;
}

export const detach = (view) => void structuredClone(view.buffer, { transfer: [view.buffer] });

/** Throws at the first difference. Far quicker than `toEqual` on large arrays. */
export function assertSameBytes(actual, expected) {
  if (actual.length !== expected.length) throw new Error(`Got ${actual.length} bytes, not ${expected.length}`);
  for (let i = 0; i < expected.length; i++) {
    if (actual[i] !== expected[i]) throw new Error(`Byte ${i} is ${actual[i]}, not ${expected[i]}`);
  }
}

/** Lets every pending microtask and stream callback run. */
export const settle = () => new Promise((resolve) => setTimeout(resolve));

export function hasByteStreams() {
  try {
    return Boolean(new ReadableStream({ type: 'bytes' }));
  } catch {
    return false;
  }
}
