import fc from 'fast-check';
import { expect, it } from 'vitest';
import { cutLine } from '../../lib/core/text/cut-line.js';
import { LineScanner } from '../../lib/core/text/line-scanner.js';
import { encode, UNICODE } from '../live/producers.js';
import { fromHex } from '../support/bytes.js';

function linesOf(bytes, bufferSize, options = {}, next = 0) {
  const scanner = new LineScanner(options);
  const lines = [];
  for (let line; ({ line, next } = cutLine(scanner, bytes, next, bufferSize)), line !== null;) lines.push(line);
  return lines;
}

it('cuts each line into the longest runs of whole characters that fit', () => {
  const line = fc.array(fc.constantFrom('a', 'é', '日', '😀', '\u0a0d'));
  const cases = [fc.array(line), fc.constantFrom(...UNICODE), fc.constantFrom('\n', '\r', '\r\n'), fc.nat(12)];
  const property = fc.property(...cases, (lines, charset, ending, size) => {
    const expected = lines.flatMap((characters) => {
      const runs = [''];
      for (const character of characters) {
        if (runs.at(-1) && encode(runs.at(-1) + character, charset).length > size + 1) runs.push('');
        runs[runs.length - 1] += character;
      }
      return runs;
    });
    const text = `\ufeff${lines.map((characters) => characters.join('') + ending).join('')}`;
    expect(linesOf(encode(text, charset), size + 1)).toEqual(expected);
  });
  fc.assert(property, { numRuns: 500 });
});

it('cuts Shift_JIS between characters', () => {
  expect(linesOf(fromHex('4193fa967b8cea'), 4, { charset: 'Shift_JIS' })).toEqual(['A日', '本語']);
});

it.each([1, 2, 3, 4, 5, 6, 7, 8, 11, 20])('keeps the shift state of ISO-2022-JP across a cut at %i bytes', (size) => {
  const bytes = fromHex('61621b2442467c4b5c386c244e2546252d253925481b284263640a6566');
  expect(linesOf(bytes, size, { charset: 'ISO-2022-JP' }).join('')).toBe('ab日本語のテキストcdef');
});

it('takes the charset from the BOM at any position', () => {
  expect(linesOf(encode('\ufeffa\nb', 'utf-16be'), 99, {}, 6)).toEqual(['b']);
});

it('gets through any bytes when it may replace them', () => {
  const property = fc.property(fc.uint8Array(), fc.constantFrom(...UNICODE, 'gb18030'), (bytes, charset) => {
    expect(linesOf(bytes, 3, { charset, fatal: false }).length).toBeLessThanOrEqual(bytes.length);
  });
  fc.assert(property);
});
