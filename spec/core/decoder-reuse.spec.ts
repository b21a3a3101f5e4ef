import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createDecoder } from '../../lib/core/text/decode.js';
import { fromHex } from '../support/bytes.js';

const MULTIBYTE = ['utf-8', 'utf-16le', 'utf-32be', 'shift_jis', 'euc-jp', 'iso-2022-jp', 'euc-kr', 'big5', 'gb18030'];

// Escapes, lead bytes and halves of surrogates: whatever can leave a decoder in the middle of something.
const PIECES = ['1b2442', '1b2842', '1b284a', '1b', '467c', '5c', '30', '00', '81', '8f', 'a4', 'd8', 'e6'];

it.each(MULTIBYTE)('carries nothing from one %s text into the next', (charset) => {
  const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((pieces) => fromHex(pieces.join('')));
  const property = fc.property(fc.array(text), (texts) => {
    const reused = createDecoder(charset);
    expect(texts.map((bytes) => reused(bytes))).toEqual(texts.map((bytes) => createDecoder(charset)(bytes)));
  });
  fc.assert(property, { numRuns: 300 });
});
