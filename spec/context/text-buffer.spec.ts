import { BigDecimal, BufferRecycler, NumberFormatException, TextBuffer } from 'bytewell';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { chunksOf, detach, streamOf } from '../support/bytes.js';

const charsOf = (text) => Uint16Array.from({ length: text.length }, (_, i) => text.charCodeAt(i));

function holding(text) {
  const buffer = new TextBuffer();
  buffer.append(text);
  return buffer;
}

function fillByHand(buffer, text, grow) {
  let segment = buffer.getCurrentSegment();
  let length = buffer.getCurrentSegmentSize();
  for (const unit of charsOf(text)) {
    if (length === segment.length) [segment, length] = [buffer[grow](), grow === 'finishCurrentSegment' ? 0 : length];
    segment[length++] = unit;
  }
  buffer.setCurrentLength(length);
}

const APPENDS = [
  (buffer, text) => buffer.append(text),
  (buffer, text) => text.split('').forEach((unit) => buffer.append(unit)),
  (buffer, text) => buffer.append(`<${text}>`, 1, text.length),
  (buffer, text) => buffer.append(charsOf(`<${text}>`), 1, text.length),
  (buffer, text) => fillByHand(buffer, text, 'finishCurrentSegment'),
  (buffer, text) => fillByHand(buffer, text, 'expandCurrentSegment'),
];
const RESETS = [
  (buffer, text) => buffer.resetWithString(text),
  (buffer, text) => buffer.resetWithShared(charsOf(`<${text}>`), 1, text.length),
  (buffer, text) => buffer.resetWithCopy(charsOf(`<${text}>`), 1, text.length),
  (buffer, text) => (buffer.resetWithEmpty(), buffer.append(text)),
  (buffer, text) => (buffer.releaseBuffers(), buffer.append(text)),
  (buffer, text) => (buffer.emptyAndGetCurrentSegment(), buffer.append(text)),
];

it('agrees with a string through every kind of append and reset, and what it handed out stays as it was', () => {
  const unit = fc.nat(0xffff).map((code) => String.fromCharCode(code));
  const text = fc
    .tuple(fc.string({ unit }), fc.constantFrom(1, 1, 100, 333))
    .map(([piece, times]) => piece.repeat(times));
  const step = fc.tuple(fc.constantFrom(...APPENDS, ...APPENDS, ...RESETS), text);
  fc.assert(
    fc.property(fc.boolean(), fc.array(step, { maxLength: 15, size: 'max' }), (recycled, steps) => {
      const buffer = new TextBuffer(recycled ? new BufferRecycler() : null);
      const handedOut = [];
      let model = '';
      for (const [action, text] of steps) {
        action(buffer, text);
        model = RESETS.includes(action) ? text : model + text;
        expect([buffer.size(), buffer.contentsAsString()]).toEqual([model.length, model]);
        handedOut.push([buffer.contentsAsArray(), 0, model], [buffer.getTextBuffer(), buffer.getTextOffset(), model]);
      }
      for (const [chars, at, text] of handedOut)
        expect(String.fromCharCode(...chars.subarray(at, at + text.length))).toBe(text);
    }),
  );
});

it('reads a shared array in place until something is appended, and never writes to it', () => {
  const chars = charsOf('abcd');
  const buffer = new TextBuffer();
  buffer.resetWithShared(chars, 1, 2);
  chars[1] = 0x42;
  expect(buffer.getTextBuffer()).toBe(chars);
  buffer.append('!');
  chars[2] = 0x43;
  expect([buffer.toString(), chars]).toEqual(['Bc!', charsOf('aBCd')]);
});

it('has a short content in the current segment, however it was appended', () => {
  const buffer = holding('abc');
  buffer.append('d');
  expect([buffer.getCurrentSegmentSize(), buffer.getCurrentSegment().slice(0, 4)]).toEqual([4, charsOf('abcd')]);
  buffer.setCurrentLength(2);
  expect(buffer.toString()).toBe('ab');
});

it('throws, and gives no short text, once a shared array is detached', () => {
  const chars = charsOf('abcd');
  const buffer = new TextBuffer();
  buffer.resetWithShared(chars);
  detach(chars);
  for (const use of ['toString', 'contentsAsArray', 'ensureNotShared']) expect(() => buffer[use]()).toThrow(RangeError);
});

it("gives segments with old characters only from the caller's recycler", () => {
  const plain = holding('secret');
  expect(plain.emptyAndGetCurrentSegment().some(Boolean)).toBe(false);

  const recycler = new BufferRecycler();
  let segment;
  {
    using first = new TextBuffer(recycler);
    segment = first.getCurrentSegment();
  }
  expect(new TextBuffer(recycler).getCurrentSegment()).toBe(segment);
});

it.each([
  [TypeError, (buffer) => buffer.append(65)],
  [TypeError, (buffer) => buffer.append(null)],
  [TypeError, (buffer) => buffer.resetWithString(null)],
  [TypeError, (buffer) => buffer.resetWithCopy(new Uint8Array(2), 0, 1)],
  [RangeError, (buffer) => buffer.resetWithShared(charsOf('ab'), 1, 2)],
  [RangeError, (buffer) => buffer.append('abc', 0.5, 1)],
  [RangeError, (buffer) => buffer.setCurrentLength(1e6)],
])('refuses bad call %# and changes nothing', (error, call) => {
  const buffer = holding('kept');
  expect(() => call(buffer)).toThrow(error);
  expect(buffer.toString()).toBe('kept');
});

describe('numbers', () => {
  it('gives the exact parts of a decimal', () => {
    const decimal = holding('-12345678901234567890.10e-3').contentsAsDecimal();
    expect(decimal).toBeInstanceOf(BigDecimal);
    expect({ ...decimal }).toEqual({ unscaledValue: -1234567890123456789010n, scale: 5 });
    expect(String(holding('1e2147483647').contentsAsDecimal())).toBe('1E+2147483647');
  });

  it.each(['1e2147483648', '0.1e-2147483647', '.-1', '1f', '1\n'])('takes %j for no decimal', (text) => {
    expect(() => holding(text).contentsAsDecimal()).toThrow(NumberFormatException);
  });

  it.each([
    ['\t1.5f\n', 1.5],
    ['-0x1.8p1', -3],
    ['0x.8P0d', 0.5],
    ['0x1p-1074', 5e-324],
    ['0x1p-1075', 0],
    ['0x1.00000000000008p0', 1],
    ['0x1.000000000000081p0', 1 + 2 ** -52],
    ['0x1p99999999999', Infinity],
    ['+NaN', NaN],
  ])('reads the double %j as Java does', (text, value) => {
    expect(holding(text).contentsAsDouble()).toBe(value);
  });

  it.each(['0x.p1', 'NaNd', '1\u00a0', `${'1'.repeat(200_000)}x`])('refuses bad double %#', (text) => {
    expect(() => holding(text).contentsAsDouble()).toThrow(NumberFormatException);
  });
});

describe('streams', () => {
  it('takes strings, and gives them back without splitting a surrogate pair', async () => {
    const buffer = new TextBuffer();
    const text = `a${'😀'.repeat(100_000)}`;
    await streamOf([text.slice(0, 2), text.slice(2)]).pipeTo(buffer.writable);
    const chunks = await chunksOf(buffer.readable);
    expect([chunks.length > 1, chunks.every((chunk) => chunk.isWellFormed()), chunks.join('') === text]).toEqual([
      true,
      true,
      true,
    ]);
    expect((await chunksOf(buffer.readable)).join('') === text).toBe(true);
  });

  it('lets a stream that was handed out finish its text after a reset', async () => {
    const buffer = holding('old');
    const before = buffer.readable;
    buffer.resetWithString('new');
    expect([await chunksOf(buffer.readable), await chunksOf(before)]).toEqual([['new'], ['old']]);
  });

  it('refuses a chunk that is no string', async () => {
    await expect(new TextBuffer().writable.getWriter().write(charsOf('a'))).rejects.toThrow(TypeError);
  });
});

it.each(['finishCurrentSegment', 'expandCurrentSegment'])('keeps what was put into the segment from %s', (next) => {
  const text = new TextBuffer();
  text.emptyAndGetCurrentSegment().fill(0x61);
  text.resetWithEmpty();
  text[next]()[0] = 0x62;
  text.getCurrentSegment()[1] = 0x63;
  text.setCurrentLength(2);
  expect(text.toString()).toMatch(next === 'finishCurrentSegment' ? /abc$/ : /^bc$/);
});
