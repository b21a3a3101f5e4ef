import fc from 'fast-check';
import { utf8 } from '../support/bytes.js';

/** The lengths of chunks, to be used in turn by `split`. */
export const chunking = fc.array(fc.oneof(fc.nat(5), fc.nat(2000)), { minLength: 1, maxLength: 6 });

/** A stream that the test feeds by hand, and that counts what it is asked. */
export function tap() {
  let controller;
  const producer = {
    pulls: 0,
    cancelled: false,
    stream: undefined,
    send: (data) => controller.enqueue(typeof data === 'string' ? utf8(data) : Uint8Array.from(data)),
    end: () => controller.close(),
    fail: (error) => controller.error(error),
  };
  const source = {
    start: (given) => void (controller = given),
    pull: () => void producer.pulls++,
    cancel: () => void (producer.cancelled = true),
  };
  producer.stream = new ReadableStream(source, { highWaterMark: 0 });
  return producer;
}

/** Gives `chunks` in one array, which it refills for each. */
export function* refilling(chunks) {
  const shared = new Uint8Array(Math.max(0, ...chunks.map((chunk) => chunk.length)));
  for (const chunk of chunks) {
    shared.fill(0xee).set(chunk);
    yield shared.subarray(0, chunk.length);
  }
  shared.fill(0xee);
}

export async function linesOf(input) {
  const lines = [];
  for await (const line of input.lines()) lines.push(line);
  return lines;
}

/** `text` in UTF-8, UTF-16 or UTF-32, encoded without the library. */
export function encode(text, charset) {
  if (charset === 'utf-8') return utf8(text);
  const size = charset.startsWith('utf-16') ? 2 : 4;
  const units = size === 2 ? text.split('') : [...text];
  const view = new DataView(new ArrayBuffer(units.length * size));
  units.forEach((unit, i) => view[`setUint${size * 8}`](i * size, unit.codePointAt(0), charset.endsWith('le')));
  return new Uint8Array(view.buffer);
}

export const UNICODE = ['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'];
