import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { loadImage } from '../../../examples/workbench/page/bus/eeprom-jobs.js';
import { bytesText } from '../../../examples/workbench/page/text/format.js';
import { parseAddress, parseBytes, parseCount, parseDivisor } from '../../../examples/workbench/page/text/parse.js';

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

  it('reads back whatever the page shows', () => {
    fc.assert(fc.property(fc.uint8Array(), (bytes) => void expect(parseBytes(bytesText(bytes))).toEqual(bytes)));
  });

  it('takes counts in decimal, and refuses what is ambiguous', () => {
    expect([parseCount('16', 1, 99), parseCount('0x10', 1, 99), parseDivisor('0.5')]).toEqual([16, 16, 0.5]);
    for (const text of ['', '0', '100', '1e1', '1.5']) expect(() => parseCount(text, 1, 99)).toThrow('from 1 to 99');
    for (const text of ['', '0', '1,024']) expect(() => parseDivisor(text)).toThrow(RangeError);
  });
});

describe('a file to program', () => {
  const RECORDS = ':02000000DEAD73\r\n:00000001FF\r\n';
  const utf16 = (text) => Uint16Array.from(text, (character) => character.charCodeAt(0));

  it.each([
    ['Intel HEX', RECORDS, 'hex records'],
    ['Intel HEX behind a BOM', `\ufeff${RECORDS}`, 'hex records'],
    ['Intel HEX in UTF-16', utf16(`\ufeff${RECORDS}`), 'hex records'],
    ['S-records', 'S1050000DEAD6F\n', 'hex records'],
    ['empty', '', 'is empty'],
    ['too long', new Uint8Array(113), 'has 113 bytes, and this model has room for 112 bytes from offset 0x10'],
  ])('is refused if it is %s', async (_, content, message) => {
    await expect(loadImage(new File([content], 'image'), 16, 128)).rejects.toThrow(message);
  });

  it('is taken byte for byte otherwise', async () => {
    const { bytes } = await loadImage(new File([':) \r\n'], 'image'), 123, 128);
    expect(bytesText(bytes)).toBe('3A 29 20 0D 0A');
  });
});
