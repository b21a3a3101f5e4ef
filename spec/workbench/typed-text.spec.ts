import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bytesText } from '../../lib/cli/shared/format.js';
import {
  parseAddress,
  parseBytes,
  parseCount,
  parseDivisor,
  parseRegister,
} from '../../lib/workbench/page/text/parse.js';
import { parseScript } from '../../lib/workbench/page/text/script.js';

describe('what people type into the workbench', () => {
  it.each(['0x48', '48h', '48', ' 0X48 ', '48H', '$48', '048h', '０ｘ４８', '\u200b0x48\u00a0'])(
    '%j is 0x48',
    (text) => {
      expect(parseAddress(text)).toBe(0x48);
    },
  );

  it.each([
    ['0x90', 'If it includes the read bit, type 0x48'],
    ['2a5', 'It needs 10-bit addressing'],
    ['0x400', 'above the highest, 0x3FF'],
    ['0b1001000', 'looks binary; type 0x48'],
    ['4g', '“4g” is not hexadecimal'],
    ['-48', 'not hexadecimal'],
    ['', 'empty'],
  ])('%j is no address', (text, message) => {
    expect(() => parseAddress(text)).toThrow(message);
  });

  it.each([
    'de ad',
    'DE,AD',
    'dead',
    '0xDEAD',
    '0xde, 0xad,',
    'DEh ADh',
    '0DEh, 0ADh',
    'de:ad',
    'DE-AD',
    '{ 0xde; 0xad }',
    '"\\xde\\xad"',
    'de\tad\r\n',
    'ＤＥ，ＡＤ',
  ])('%j is DE AD', (text) => {
    expect(bytesText(parseBytes(text))).toBe('DE AD');
  });

  it('takes a lone digit as a byte, and nothing as none', () => {
    expect([bytesText(parseBytes('1 0x2 0b')), parseBytes(' ').length]).toEqual(['01 02 0B', 0]);
  });

  it.each(['255', 'de a d0x', '-1', '1.5', '0b01001000', '0x', 'de - ad'])('%j is no bytes', (text) => {
    expect(() => parseBytes(text)).toThrow(RangeError);
  });

  it.each([
    ['0b1010', 'looks binary; type 0x0A'],
    ['0b10', 'looks binary; type 0x02'],
    ['101b', 'looks binary; type 0x05'],
    ['0d16', 'looks decimal; type 0x10'],
    ['255d', 'looks decimal; type 0xFF'],
    ['10101010', 'looks decimal or binary'],
    ['1000', 'looks decimal or binary'],
    ['0x01, 16', 'looks decimal'],
    ['[10, 20]', 'looks decimal'],
  ])('%j could mean two things', (text, advice) => {
    expect(() => parseBytes(text)).toThrow(advice);
  });

  it('takes those digits once they say that they are hexadecimal', () => {
    const texts = ['0x0b10', '0B10h', '0b 10', '{ 0x0b, 0x10 }'];
    expect(texts.map((text) => bytesText(parseBytes(text)))).toEqual(texts.map(() => '0B 10'));
    expect(bytesText(parseBytes('{ 0x10, 0, 7 }'))).toBe('10 00 07');
  });

  it.each([
    ['10', 1, 0x10],
    ['0x10', 2, 0x10],
    ['0010', 2, 0x10],
    ['01 0f', 2, 0x10f],
    ['0F0h', 1, 0xf0],
    ['ffffffff', 4, 0xffffffff],
  ])('%j is a register of %i bytes', (text, width, register) => {
    expect(parseRegister(text, width)).toBe(register);
  });

  it.each(['0x0010', '00 10', '100'])('%j is no register of one byte', (text) => {
    expect(() => parseRegister(text, 1)).toThrow('has 2 bytes, and Width is 1 byte');
  });

  it('reads back whatever the page shows', () => {
    fc.assert(fc.property(fc.uint8Array(), (bytes) => void expect(parseBytes(bytesText(bytes))).toEqual(bytes)));
  });

  it('takes counts in decimal, and refuses what is ambiguous', () => {
    expect([parseCount('16', 1, 99), parseCount('0x10', 1, 99), parseDivisor('0.5')]).toEqual([16, 16, 0.5]);
    for (const text of ['', '0', '100', '1e1', '1.5']) expect(() => parseCount(text, 1, 99)).toThrow('from 1 to 99');
    for (const text of ['', '0', '1,024']) expect(() => parseDivisor(text)).toThrow(RangeError);
  });
});

describe('a script', () => {
  it('has the comments, joined lines and preambles of a shell', () => {
    const script = "#!/bin/sh\n\n$ sudo i2cget 1 2 # why; not\nnpx bytewell a \\\n 'r?' && b;c\nd";
    expect(parseScript(script).map(({ line, words }) => `${line}: ${words}`)).toEqual([
      '3: i2cget,1,2',
      '4: a,r?',
      '4: b',
      '4: c',
      '6: d',
    ]);
  });

  it.each(['a $x', 'a | b', 'a > b', 'a &'])('has no %j', (line) => {
    expect(() => parseScript(`fine\n${line}`)).toThrow('Line 2: There is no shell here');
  });
});
