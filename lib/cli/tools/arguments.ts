import { quote } from '../shared/format.js';
import { byteText } from './output.js';

/** A command line that has been taken apart. */
export interface Arguments {
  /** Each flag that was given, without its dashes, and its value if it takes one. */
  readonly flags: ReadonlyMap<string, string>;
  readonly operands: readonly string[];
}

/** A command line that makes no sense. */
export class UsageError extends Error {}

/** Takes words apart as `getopt_long` does. In `short` and in each of `long`, a colon follows a flag that has a value. */
export function parseArguments(words: readonly string[], short: string, long: readonly string[]): Arguments {
  const rest = [...words];
  const flags = new Map<string, string>();
  const operands: string[] = [];
  const valueOf = (flag: string, attached: string | undefined): string =>
    required(attached ?? rest.shift(), `The value of ${flag}`);

  function takeLong(word: string): void {
    const [name, attached] = word.slice(2).split(/=(.*)/s) as [string, string?];
    if (long.includes(`${name}:`)) flags.set(name, valueOf(word, attached));
    else if (/^[\w-]+$/.test(name) && long.includes(word.slice(2))) flags.set(name, '');
    else throw new UsageError(`There is no option ${quote(word)}`);
  }

  function takeShort([letter, ...others]: string): void {
    const tail = others.join('');
    if (letter === ':' || !short.includes(letter)) throw new UsageError(`There is no option ${quote(`-${letter}`)}`);
    if (short.includes(`${letter}:`)) return void flags.set(letter, valueOf(`-${letter}`, tail || undefined));
    flags.set(letter, '');
    if (tail) takeShort(tail);
  }

  for (let word; (word = rest.shift()) !== undefined;) {
    if (word === '--') operands.push(...rest.splice(0));
    else if (word.startsWith('--')) takeLong(word);
    else if (/^-./.test(word)) takeShort(word.slice(1));
    else operands.push(word);
  }
  return { flags, operands };
}

/** Returns `word`, unless it is missing. */
export function required(word: string | undefined, name: string): string {
  if (word === undefined) throw new UsageError(`${name} is missing`);
  return word;
}

/** A whole number as C writes it: `72`, `0x48`, or in octal `0110`. */
export function integer(word: string | undefined, name: string, min: number, max: number, spell = byteText): number {
  const digits = /^\s*\+?(0x[\da-f]+|0[0-7]*|[1-9]\d*)$/i.exec(required(word, name))?.[1] ?? 'NaN';
  const value = /^0\d/.test(digits) ? parseInt(digits, 8) : Number(digits);
  if (value >= min && value <= max) return value;
  const hint =
    /^([\da-f]{2}|[a-f])$/i.test(word ?? '') && !/^[1-9]\d$/.test(word ?? '') ? `; hexadecimal starts with 0x` : '';
  throw new UsageError(`${name} must be from ${spell(min)} to ${spell(max)}, not ${quote(word ?? '')}${hint}`);
}

/** The first and last address that a command may use. */
export function addressRange({ flags }: Arguments): [first: number, last: number] {
  return flags.has('a') ? [0x00, 0x7f] : [0x08, 0x77];
}

/** The address of a target. */
export function chipAddress(word: string | undefined, args: Arguments): number {
  if (word !== undefined && /^0x[89a-e][\da-f]$/i.test(word)) {
    throw new UsageError(`ADDRESS has 7 bits; if ${word} includes the read bit, write ${byteText(Number(word) >> 1)}`);
  }
  return integer(word, 'ADDRESS', ...addressRange(args));
}

/** A mode's letter, which is one of `letters`, and whether a `p` behind it asks for a packet error code. */
export function mode<Letter extends string>(
  word: string,
  letters: readonly Letter[],
): { letter: Letter; pec: boolean } {
  const letter = letters.find((it) => word.startsWith(it));
  if (!letter) throw new UsageError(`MODE must be one of ${letters.join(', ')}, not ${quote(word)}`);
  if (letter === 'i' && word[1] === 'p') throw new UsageError('An I2C block has no PEC');
  return { letter, pec: word[1] === 'p' };
}
