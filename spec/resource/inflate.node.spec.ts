// The inflater that seeks and reads Deflate64, against zlib, and against streams that are written bit by bit.
import { constants, deflateRawSync, inflateRawSync } from 'node:zlib';
import { Archive } from 'bytewell/resource';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Extractor } from '../../lib/resource/zip/extractor.js';
import { readNow } from '../../lib/resource/store.js';
import { assertSameBytes, join, pattern } from '../support/bytes.js';
import { resourceIn } from './support/reading.js';
import { prose } from './support/samples.js';
import { zipOf } from './support/zip-writer.js';

/** Reads an entry with a new extractor for each block, each from a checkpoint of the one before. */
function extract(fields) {
  const zip = zipOf([{ name: 'a', ...fields }]);
  const entry = Archive.fromZip(zip).catalog.find('a');
  const blocks = [];
  for (let point; (point?.position ?? -1) < entry.data.size;) {
    const extractor = new Extractor(entry, 31, point);
    blocks.push(readNow(zip, extractor.next()));
    point = extractor.checkpoint();
  }
  return join(blocks);
}

const size = fc.oneof(fc.nat(300), fc.noBias(fc.nat(150_000)), fc.constantFrom(65_535, 65_536, 65_537));
const repeating = (period, length) => {
  const unit = pattern(period);
  return new Uint8Array(length).map((_, i) => unit[i % period]);
};
const part = fc.oneof(
  size.map((length) => prose(length)),
  size.map((length) => pattern(length)),
  fc.tuple(fc.constantFrom(1, 2, 3, 4, 5, 7, 9, 300, 32_000), size).map((args) => repeating(...args)),
  // Rare bytes get codes that are too long for the table.
  size.map((length) => Uint8Array.from(new Uint32Array(pattern(4 * length).buffer), Math.clz32)),
);
const settings = fc.record({
  level: fc.constantFrom(0, 1, 6),
  memLevel: fc.constantFrom(1, 8),
  strategy: fc.constantFrom(0, 0, constants.Z_FIXED, constants.Z_HUFFMAN_ONLY, constants.Z_RLE),
});

it('inflates whatever zlib deflates, going on from any checkpoint', () => {
  const property = fc.property(fc.array(part, { maxLength: 4 }), settings, (parts, options) => {
    const content = join(parts);
    assertSameBytes(extract({ content, data: deflateRawSync(content, options) }), content);
  });
  fc.assert(property, { numRuns: 150 });
});

it('agrees with zlib on a stream with a wrong bit, wherever zlib takes it', () => {
  const data = new Uint8Array(deflateRawSync(prose(900)));
  let taken = 0;
  for (let bit = 0; bit < 8 * data.length; bit += 3) {
    const flipped = data.with(bit >> 3, data[bit >> 3] ^ (1 << (bit & 7)));
    let content;
    try {
      content = inflateRawSync(flipped);
    } catch {
      expect(() => extract({ size: 900, crc: 1, data: flipped })).toThrow(/is damaged/);
      continue;
    }
    assertSameBytes(extract({ content, data: flipped }), content);
    taken++;
  }
  expect(taken).toBeGreaterThan(100);
});

/** Bytes from bits that are written in the order in which they are read. */
const bits = (text) =>
  Uint8Array.from(text.replaceAll(' ', '').match(/.{1,8}/g), (byte) => parseInt([...byte].reverse().join(''), 2));

// With the fixed codes: the last block, the byte 0x61, the length symbol 285, and the end of the block.
const [FIXED, A, LONGEST, END] = ['1 10', '10010001', '11000101', '0000000'];

it('reads the longest match and the longest distance of Deflate64', () => {
  const data = bits(`${FIXED} 10010010 ${A} ${LONGEST} 1101111111111111 00000 0000001 11111 11111111111111 ${END}`);
  const content = new Uint8Array(65_539).fill(0x61).with(0, 0x62).with(65_536, 0x62);
  assertSameBytes(extract({ method: 9, content, data }), content);
  const archive = Archive.fromZip(zipOf([{ name: 'a', method: 9, content, data }]));
  assertSameBytes(resourceIn(archive, 'a').readAllBytes(), content);
});

it.each([
  ['is of no known type', '1 11'],
  ['has two lengths', `1 00 00000 ${'0'.repeat(32)}`],
  ['reaches too far back', `${FIXED} ${A} 0000001 00001 ${END}`],
  ['reaches too far back', `${FIXED} ${A} ${`${LONGEST} 00000`.repeat(130)} 0000001 11110 ${'0'.repeat(14)} ${END}`],
  ['has no valid length', `${FIXED} ${A} 11000110 00000 ${END}`],
  ['has too many codes', '1 01 00000 00000 0000 100 100 100 000'],
  ['has a bad run', '1 01 00000 00000 0000 100 100 000 000 0 00'],
  ['has a bad run', `1 01 00000 00000 0000 000 100 100 000 ${'1 1111111'.repeat(2)}`],
  ['is not in its table', '1 01 00000 00000 0000 100 000 000 000 1'],
  ['is cut off', `${FIXED} ${A}`],
])('says of a stream that it %s', (problem, text) => {
  expect(() => extract({ size: 40_000, data: bits(text) })).toThrow(problem);
});
