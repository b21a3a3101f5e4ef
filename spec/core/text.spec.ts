import { ByteArrayOutputStream, FastByteArrayOutputStream, TextBuffer, UnsupportedEncodingException } from 'bytewell';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fromHex } from '../support/bytes.js';

function decode(hex, charset) {
  const sink = new ByteArrayOutputStream();
  sink.write(fromHex(hex));
  return sink.toString(charset);
}

it.each([
  ['efbbbf41', undefined, '\ufeffA'],
  ['809fe9', 'l1', '\x80\x9fé'],
  ['80', 'ANSI_X3.4-1968', '\ufffd'],
  ['ff809f', 'windows-1252', 'ÿ€Ÿ'],
  ['80', 'x-cp1252', '€'],
  ['0041', 'UTF-16', 'A'],
  ['fffe0000', 'UTF-16', '\0'],
  ['feff0041', 'UTF-16BE', '\ufeffA'],
  ['4100', 'ucs-2', 'A'],
  ['feff0041', 'UnicodeLittle', 'A'],
  ['fffe000041000000', 'UTF-32LE', 'A'],
  ['0011000000', 'UTF-32', '\ufffd\ufffd'],
  ['a4', 'ISO8859_15', '€'],
  ['a4', 'IBM-923', '€'],
  ['a4', 'LATIN0', '€'],
  ['b0', 'cp915', 'А'],
  ['c0', 'cp5347', 'А'],
  ['c0', 'ansi-1251', 'А'],
  ['a4a2', 'EUC_JP', 'あ'],
  ['b0a1', 'MS949', '가'],
  ['1b244224221b2842', 'ISO2022JP', 'あ'],
  ['80', 'MacRoman', 'Ä'],
])('reads %s as %s', (hex, charset, text) => {
  expect(decode(hex, charset)).toBe(text);
});

it.each(['replacement', 'iso-2022-kr', 'utf-8 ', 'constructor', 'cp917'])('knows no charset %j', (charset) => {
  expect(() => decode('', charset)).toThrow(UnsupportedEncodingException);
});

it('reads back any text that it wrote, across segments', () => {
  const charsets = fc.constantFrom('UTF-8', 'UTF-16', 'UTF-16BE', 'UTF-16LE', 'UTF-32', 'UTF-32LE');
  fc.assert(
    fc.property(fc.array(fc.string({ unit: 'binary', size: 'medium' })), charsets, (pieces, charset) => {
      const sink = new FastByteArrayOutputStream(3);
      for (const piece of ['>', ...pieces]) sink.writeString(piece, charset);
      expect(sink.toString(charset)).toBe(`>${pieces.join('')}`);
    }),
  );
});

it('decodes a text of many megabytes with no seam', () => {
  const text = '€'.repeat(6_000_000);
  const sink = new FastByteArrayOutputStream();
  sink.writeString(text);
  expect(sink.toString() === text).toBe(true);
});

it("reports the engine's longest string as a limit, and keeps the content", () => {
  let half = 'x';
  while (half.length < 2 ** 28) half += half;
  const text = new TextBuffer();
  text.resetWithString(half);
  expect(() => text.append(half)).toThrow(
    expect.objectContaining({ name: 'LimitExceededException', limit: 2 ** 29 - 24 }),
  );
  expect(text.size()).toBe(2 ** 28);
});
