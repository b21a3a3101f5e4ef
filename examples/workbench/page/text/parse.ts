// Reads numbers and bytes as people type them. Whatever could mean two things is refused, with the way to say it.
import { hex } from './format.js';

/** A target on the bus. */
export interface Target {
  address: number;
  tenBit: boolean;
}

/** `48`, `0x48`, `$48`, `\x48` or `48h`. */
const HEX_NUMBER = /^(?:0x|\$|\\x)?([\da-f]+)h?$/i;
const BINARY_NUMBER = /^0b[01]{7,8}$/i;

/** Text that was copied from a data sheet may have full-width digits and invisible characters. */
function tidy(text: string): string {
  return text
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .trim();
}

function quote(text: string): string {
  return `“${text.length > 24 ? `${text.slice(0, 24)}…` : text}”`;
}

function hexDigits(word: string): string {
  const digits = HEX_NUMBER.exec(word)?.[1];
  if (BINARY_NUMBER.test(word)) throw new RangeError(`${quote(word)} looks binary; type ${hex(Number(word))}.`);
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

/** Hexadecimal bytes: `de ad`, `DE,AD`, `0xDEAD`, `de:ad` or `{ 0xde, 0xad }`. */
export function parseBytes(text: string): Uint8Array<ArrayBuffer> {
  const words = tidy(text).split(/[\s,;:[\]{}()"']+|(?<=\w)-(?=\w)|(?=\\x)/);
  const bytes = words.filter(Boolean).flatMap((word) => {
    // Assemblers want a 0 ahead of a letter, as in 0DEh.
    const digits = hexDigits(word.replace(/^0(?=[a-f][\da-f]h$)/i, ''));
    if (digits.length === 1 || digits.length % 2 === 0) return digits.match(/..?/g) ?? [];
    throw new RangeError(`${quote(word)} has an odd number of digits; bytes are hexadecimal, from 00 to FF.`);
  });
  return Uint8Array.from(bytes, (pair) => parseInt(pair, 16));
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
