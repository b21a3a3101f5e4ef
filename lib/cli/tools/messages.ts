// The messages of i2ctransfer: `w2@0x50 0x00 0x10 r8`.
import { quote } from '../shared/format.js';
import { chipAddress, integer, required, UsageError, type Arguments } from './arguments.js';

/** A write or a read. The length of a `counted` read is its first byte. */
export interface Message {
  address: number;
  write?: Uint8Array;
  read?: number | 'counted';
}

/** How each suffix makes a byte from the one before. Scripts compare against the sequence of `p`, so it is i2c-tools'. */
const FILLS: Partial<Record<string, (byte: number) => number>> = {
  '=': (byte) => byte,
  '+': (byte) => byte + 1,
  '-': (byte) => byte - 1,
  p(byte) {
    const mixed = ((byte ^ 27) + 13) & 0xff;
    return (mixed << 1) | (mixed >> 7);
  },
};

function takeBytes(words: string[], length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let index = 0; index < length;) {
    const word = required(words.shift(), `Byte ${index + 1} of the ${length} to write`);
    const fill = FILLS[word.slice(-1)];
    bytes[index++] = integer(fill ? word.slice(0, -1) : word, `Byte ${index} of the ${length} to write`, 0, 0xff);
    for (; fill && index < length; index++) bytes[index] = fill(bytes[index - 1]);
  }
  return bytes;
}

/** One message or more. One that names no address has that of the one before. */
export function parseMessages(operands: readonly string[], args: Arguments): Message[] {
  const words = [...operands];
  const messages: Message[] = [];
  do {
    const word = required(words.shift(), 'MESSAGE');
    const [, direction, lengthWord, addressWord] = (/^([rw])([^@]*)(?:@(.*))?$/.exec(word) ?? []) as (
      string | undefined
    )[];
    if (!direction) throw new UsageError(`A MESSAGE begins like w2@0x50 or r8, not ${quote(word)}`);
    const address = addressWord === undefined ? messages.at(-1)?.address : chipAddress(addressWord, args);
    if (address === undefined) throw new UsageError(`The first MESSAGE needs an address, as in ${word}@0x50`);
    const length = (): number => integer(lengthWord, 'LENGTH', 0, 0xffff, String);
    if (direction === 'w') messages.push({ address, write: takeBytes(words, length()) });
    else messages.push({ address, read: lengthWord === '?' ? 'counted' : length() });
  } while (words.length);
  return messages;
}
