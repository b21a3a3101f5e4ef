import type { Charset } from './charset.js';

type Decode = (bytes: Uint8Array, more?: boolean) => string;

/** IBM's tables give each of these three controls for the byte of the next. */
const ROTATED = '\x1a\x7f\x1c\x1a';

/**
 * Node decodes with ICU's tables, which are wrong in silence where those of browsers are not. They rotate three
 * controls. And for what they lack, such as the syllables of MS949 and the characters of Hong Kong, they give a C1
 * control or a private character, which these charsets do not have. `reject` throws, or gives what stands for one.
 */
export function mendDecoder(decode: Decode, charset: Charset, reject: () => string): Decode {
  const replacing =
    (pattern: RegExp, replace: (found: string) => string): Decode =>
    (bytes, more) =>
      decode(bytes, more).replace(pattern, replace);
  if (/big5|euc/.test(charset)) return replacing(/[\x80-\x9f\ue000-\uf8ff]/g, reject);
  if (/874/.test(charset)) return replacing(/[\ue000-\uf8ff]/g, reject);
  if (!/866|jis/.test(charset) || decode(Uint8Array.of(0x7f)) === '\x7f') return decode;
  // eslint-disable-next-line no-control-regex
  return replacing(/[\x1a\x1c\x7f]/g, (control) => ROTATED[ROTATED.indexOf(control) + 1]);
}
