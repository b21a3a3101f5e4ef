import { BufferedInputStream, ByteArrayOutputStream, CharacterCodingException } from 'bytewell';
import { Archive, Resource } from 'bytewell/resource';
import { expect, it } from 'vitest';
import { fromHex, streamOf } from '../support/bytes.js';
import { namesOf, resourceIn, resourceOf } from './support/reading.js';
import { zipOf } from './support/zip-writer.js';

it.each([
  ['IBM437', '9b e1 c4', '¢ß─'],
  ['cp437', '41 80', 'AÇ'],
  ['IBM850', '9b d5', 'øı'],
  ['ibm-852', '9d a2 64 ab', 'Łódź'],
  ['IBM852', 'efbbbf c3a9', 'é'],
  ['cp720', 'eae9e5', 'ملف'],
  ['x-IBM737', '98a8ae9ce5a6', 'αρχείο'],
  ['IBM775', '528c6761', 'Rīga'],
  ['IBM855', '81a0c6', 'Ђак'],
  ['IBM857', '8da7648d72', 'ığdır'],
  ['IBM860', '53846f', 'São'],
  ['IBM862', '97858195', 'קובץ'],
  ['IBM865', '54726f6d739b', 'Tromsø'],
  ['cp932', '8740 1a 7f', '①\x1a\x7f'],
  ['cp949', 'b0a1', '가'],
  ['cp950', 'a440', '一'],
  ['IBM866', '8c 1a 1c 7f', 'М\x1a\x1c\x7f'],
  ['GBK', 'a2e3 a8bf', '€ǹ'],
])('reads a line of %s', (charset, hex, expected) => {
  expect(resourceOf(fromHex(hex), { charset }).readLine()).toBe(expected);
});

it('refuses a byte that its code page lacks, and consumes nothing', () => {
  const resource = resourceOf([0x41, 0xd5], { charset: 'IBM857' });
  expect(() => resource.readLine()).toThrow(CharacterCodingException);
  expect(resource.position).toBe(0);
  expect(resourceOf([0x41, 0xd5], { charset: 'IBM857', fatal: false }).readLine()).toBe('A\ufffd');
});

it('keeps a code page from one entry to the next, after one with a BOM', () => {
  const archive = Archive.fromFiles({ a: '\ufeffé', b: [0x82, 0x0a, 0x0a, 0x81] });
  const resource = resourceIn(archive, Resource.ROMACCESS, { charset: 'IBM850' });
  expect([resource.readLine(), ...resource.next().lines()]).toEqual(['é', 'é', '', 'ü']);
});

it.each([
  ['MS949', '8c63', '똠'],
  ['MS949', 'c652', '힣'],
  ['Big5-HKSCS', '8740', '䏰'],
  ['EUC-JP', '80', undefined],
  ['MS874', 'db', undefined],
])('reads %s %s rightly or refuses it, in every class', async (charset, hex, right) => {
  const bytes = fromHex(hex);
  for (const read of [
    async () => resourceOf(bytes, { charset }).readLine(),
    () => new BufferedInputStream(streamOf([bytes]), { charset }).readLine(),
  ]) {
    const outcome = await read().catch((error) => error.constructor);
    expect([right, CharacterCodingException]).toContain(outcome);
  }
  const sink = new ByteArrayOutputStream();
  sink.write(bytes);
  expect([right, '\ufffd']).toContain(sink.toString(charset)[0]);
});

it('reads every Hangul syllable of MS949 in a name, each from one pair of bytes', () => {
  const pairs = [];
  for (let first = 0x81; first <= 0xc8; first++)
    for (let second = 0x41; second <= 0xfe; second++) pairs.push(first, second, 0x20);
  const [name] = namesOf(Archive.fromZip(zipOf([{ name: pairs }]), { nameCharset: 'MS949' }));
  const syllables = name.match(/[가-힣]/g);
  expect([syllables.length, new Set(syllables).size]).toEqual([11_172, 11_172]);
});
