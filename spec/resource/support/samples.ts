import { pattern, utf8 } from '../../support/bytes.js';

const WORDS = Array.from({ length: 256 }, (_, seed) =>
  String.fromCharCode(...pattern(2 + (seed % 8), seed).map((byte) => 97 + (byte % 26))),
);

/** `length` bytes of made-up words, which deflate about as well as prose does. */
export function prose(length, seed = 1) {
  const words = Array.from(pattern(Math.ceil(length / 3), seed), (byte) => WORDS[byte] + (byte < 24 ? '\n' : ' '));
  return utf8(words.join('').slice(0, length));
}
