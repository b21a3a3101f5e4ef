// Reads numbers and bytes as people type them. Whatever could mean two things is refused, with the way to say it.
import { bytesText, counted, hex, quote } from '../../../cli/shared/format.js';

/** A target on the bus. */
export interface Target {
  address: number;
  tenBit: boolean;
}

/** `48`, `0x48`, `$48`, `\x48` or `48h`. */
const HEX_NUMBER = /^(?:0x|\$|\\x)?([\da-f]+)h?$/i;
/** `0b1010`, `1010b`, `0d10` and `10d` are hexadecimal too, but hardly meant so. */
const OTHER_BASES = [
  { name: 'binary', radix: 2, pattern: /^0b([01]+)$|^([01]{2,})b$/i },
  { name: 'decimal', radix: 10, pattern: /^0d(\d+)$|^(\d{2,})d$/i },
];

/** Text that was copied from a data sheet may have full-width digits and invisible characters. */
function tidy(text: string): string {
  return text
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .trim();
}

function hexDigits(word: string): string {
  for (const { name, radix, pattern } of OTHER_BASES) {
    const match = pattern.exec(word);
    if (!match) continue;
    const meant = hex(parseInt(match[1] ?? match[2], radix));
    throw new RangeError(`${quote(word)} looks ${name}; type ${meant}, or put 0x before it if it is hexadecimal.`);
  }
  // Assemblers want a 0 ahead of a letter, as in 0DEh.
  const digits = HEX_NUMBER.exec(word.replace(/^0(?=[a-f][\da-f]([\da-f]{2})*h$)/i, ''))?.[1];
  if (digits) return digits;
  throw new RangeError(
    `${word ? `${quote(word)} is not hexadecimal` : 'This is empty'}; type it like 48, 0x48 or 48h.`,
  );
}

/** A hexadecimal number up to `max`. */
export function parseHex(text: string, max: number): number {
  const value = parseInt(hexDigits(tidy(text)), 16);
  if (value > max) throw new RangeError(`${quote(tidy(text))} is hexadecimal, and above the highest, ${hex(max)}.`);
  return value;
}

/** A hexadecimal address, without the read bit. */
export function parseAddress(text: string, tenBit = false): number {
  const address = parseHex(text, 0x3ff);
  if (tenBit || address <= 0x7f) return address;
  const advice =
    address > 0xff ? 'It needs 10-bit addressing' : `If it includes the read bit, type ${hex(address >> 1)}`;
  throw new RangeError(`${hex(address)} is above the highest 7-bit address, 0x7F. ${advice}.`);
}

function wordsOf(text: string): string[] {
  return tidy(text)
    .split(/[\s,;:[\]{}()"']+|(?<=\w)-(?=\w)|(?=\\x)/)
    .filter(Boolean);
}

/** Hexadecimal bytes: `de ad`, `DE,AD`, `0xDEAD`, `de:ad` or `{ 0xde, 0xad }`. */
export function parseBytes(text: string): Uint8Array<ArrayBuffer> {
  // In a program's array, and beside numbers that say they are hexadecimal, 10 is ten.
  const mayBeDecimal = /[[{]|0x/i.test(tidy(text)) ? /^(\d{3,}|[1-9]\d)$/ : /^\d{3,}$/;
  const bytes = wordsOf(text).flatMap((word) => {
    const digits = hexDigits(word);
    if (mayBeDecimal.test(word)) {
      throw new RangeError(`${quote(word)} looks decimal or binary; bytes are hexadecimal, like 0x10 0xFF.`);
    }
    if (digits.length === 1 || digits.length % 2 === 0) return digits.match(/..?/g) ?? [];
    throw new RangeError(`${quote(word)} has an odd number of digits; bytes are hexadecimal, from 00 to FF.`);
  });
  return Uint8Array.from(bytes, (pair) => parseInt(pair, 16));
}

/** The number of a register of `width` bytes. Zeros that suggest a wider one are refused, as the chip may have such. */
export function parseRegister(text: string, width: number): number {
  const words = wordsOf(text);
  const digits = words.length > 1 ? bytesText(parseBytes(text)).replaceAll(' ', '') : hexDigits(tidy(text));
  const typed = Math.ceil(digits.length / 2);
  if (typed <= width) return parseInt(digits, 16);
  const advice = 'Type fewer digits, or change Width if the chip has wider registers';
  throw new RangeError(`${quote(tidy(text))} has ${typed} bytes, and Width is ${counted(width, 'byte')}. ${advice}.`);
}

/** A whole number in decimal, or in hexadecimal if it says so. */
export function parseCount(text: string, min: number, max: number): number {
  const word = tidy(text);
  const value = /^(\d+|0x[\da-f]+)$/i.test(word) ? Number(word) : NaN;
  if (value >= min && value <= max) return value;
  throw new RangeError(`${quote(word)} is not a whole number from ${min} to ${max}.`);
}

/** A decimal number other than 0. */
export function parseDivisor(text: string): number {
  const value = Number(tidy(text));
  if (Number.isFinite(value) && value !== 0) return value;
  throw new RangeError(`${quote(tidy(text))} is not a number to divide by; type it like 1, 256 or 0.5.`);
}
