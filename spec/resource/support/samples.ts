import { pattern, utf8 } from '../../support/bytes.js';

const WORDS = Array.from({ length: 2048 }, (_, seed) =>
  String.fromCharCode(...pattern(2 + (seed % 8), seed).map((byte) => 97 + (byte % 26))),
);

/** `length` bytes of 256 made-up words, which deflate to about 30%. */
export function prose(length, seed = 1) {
  const words = Array.from(pattern(Math.ceil(length / 3), seed), (byte) => WORDS[byte] + (byte < 24 ? '\n' : ' '));
  return utf8(words.join('').slice(0, length));
}

/** `length` bytes with more words, some of them rare, which deflate to about 40% as real prose does. */
export function richProse(length, seed = 1) {
  const picks = new Uint16Array(pattern(2 * Math.ceil(length / 3), seed).buffer);
  const words = Array.from(picks, (pick) => WORDS[Math.floor(WORDS.length * (pick / 0x10000) ** 2)]);
  return utf8(words.join(' ').slice(0, length));
}
