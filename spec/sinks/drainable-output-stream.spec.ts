import { ByteArrayOutputStream, DrainableOutputStream, LimitExceededException } from 'bytewell';
import { expect, it } from 'vitest';
import { hex } from '../support/bytes.js';
import { Ledger } from '../support/subclasses.js';

it.each([
  ['the destination', { maxSize: 2 }, {}],
  ['the copy', {}, { maxSize: 2 }],
])('writes to neither side what %s refuses', (_, outOptions, copyOptions) => {
  const out = new ByteArrayOutputStream(outOptions);
  const sink = new DrainableOutputStream(out, copyOptions);
  sink.write(1);
  expect(() => sink.write([2, 3])).toThrow(LimitExceededException);
  expect([hex(out.toByteArray()), hex(sink.toByteArray())]).toEqual(['01', '01']);
});

it('keeps its copy even if the destination overwrites what it is given', () => {
  const sink = new DrainableOutputStream(Object.assign(new Ledger(), { writeFrom: (bytes) => bytes.fill(0) }));
  sink.write(Uint8Array.of(1, 2));
  expect(hex(sink.toByteArray())).toBe('0102');
});

it('passes on flush and close, and keeps its copy after them', () => {
  const out = new Ledger();
  const sink = new DrainableOutputStream(out);
  sink.write(1);
  sink.flush();
  sink.close();
  expect([out.calls, hex(sink.toByteArray())]).toEqual([['flush', 'flush', 'close'], '01']);
  expect(() => new DrainableOutputStream(new WritableStream())).toThrow(/out must be an OutputStream/);
});
