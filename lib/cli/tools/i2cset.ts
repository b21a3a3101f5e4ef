import { mayBeEeprom, unlessRefused } from '../shared/hazards.js';
import { quote } from '../shared/format.js';
import { chipAddress, integer, mode, required, UsageError, type Arguments } from './arguments.js';
import { Chip, MAX_BLOCK, warnIfBlind, type DataMode } from './chip.js';
import { byteText, valuesText } from './output.js';
import { confirm, type Tool } from './tool.js';

/** What the arguments ask for. In mode `c` the one value is the register's number. */
interface Write {
  letter: DataMode | 'c';
  pec: boolean;
  register: number;
  values: number[];
  mask: number | undefined;
}

/** Splits what follows REGISTER into the values and the mode, which may be left out behind one value or none. */
function splitMode(words: readonly string[]): [values: readonly string[], mode: string] {
  const last = words.at(-1) ?? 'c';
  if (words.length < 2) return /^cp?$/.test(last) ? [[], last] : [words, 'b'];
  if (/^[bwsi]p?$/.test(last)) return [words.slice(0, -1), last];
  throw new UsageError(`The last argument must be a MODE, b, w, s or i, not ${quote(last)}; i writes several bytes`);
}

function parseWrite({ operands, flags }: Arguments): Write {
  const register = integer(operands[2], 'REGISTER', 0, 0xff);
  const [words, modeWord] = splitMode(operands.slice(3));
  const { letter, pec } = mode(modeWord, ['c', 'b', 'w', 's', 'i']);
  const isBlock = letter === 's' || letter === 'i';
  const most = isBlock ? MAX_BLOCK : 1;
  if (words.length > most) throw new UsageError(`Mode ${letter} takes no more than ${most} VALUE, not ${words.length}`);
  if (isBlock && flags.has('m')) throw new UsageError('A block cannot be masked');
  const max = letter === 'w' ? 0xffff : 0xff;
  const values = letter === 'c' ? [register] : words.map((word) => integer(word, 'VALUE', 0, max));
  return { letter, pec, register, values, mask: flags.has('m') ? integer(flags.get('m'), 'MASK', 1, max) : undefined };
}

export const i2cset: Tool = {
  summary: 'Write a register',
  forms: ['[-y] [-a] [-m MASK] [-r] BUS ADDRESS REGISTER [VALUE]... [MODE]'],
  help: `MODE  b  a byte (the default)       s  an SMBus block of up to 32 values
      w  a word, low byte first     i  up to 32 bytes
      c  REGISTER alone (the default without a VALUE)
      A p behind the letter adds a packet error code.

  -m MASK  Change only the bits that are set in MASK
  -r       Read the register back, and compare`,
  flags: 'fyam:r',

  prepare(args) {
    const busName = required(args.operands[0], 'BUS');
    const address = chipAddress(args.operands[1], args);
    const { letter, pec, register, values: given, mask } = parseWrite(args);
    const spell = (values: number[]): string => valuesText(values, letter === 'w' ? 4 : 2);

    return async (host) => {
      const { bus } = await host.open(busName);
      // As in i2c-tools, only the write has the packet error code.
      const [writer, reader] = [new Chip(bus, address, pec), new Chip(bus, address)];
      const read = async (): Promise<number[]> =>
        letter === 'c' ? [await reader.receiveByte()] : reader.read(letter, register, given.length);

      async function merge(bits: number): Promise<number[]> {
        const [old] = await read();
        const merged = [(given[0] & bits) | (old & ~bits)];
        await confirm(host, args, { text: `It holds ${spell([old])}, and will get ${spell(merged)}.`, usual: true });
        return merged;
      }

      const where = `${letter === 'c' ? '' : `register ${byteText(register)} of `}${byteText(address)}`;
      const how = mask ? `, under the mask ${spell([mask])}` : '';
      const risk = mayBeEeprom(address) ? ' If that is an EEPROM, what it holds there is lost.' : '';
      await confirm(host, args, { text: `This writes ${spell(given)} to ${where}${how}.${risk}`, usual: !risk });
      const values = mask ? await merge(mask) : given;
      await (letter === 'c' ? writer.sendByte(values[0]) : writer.write(letter, register, values));
      if (!args.flags.has('r')) return warnIfBlind(host, bus);

      const found = await unlessRefused(read());
      if (!found) host.print('Warning - readback failed\n');
      else if (spell(found) === spell(values)) host.print(`Value ${spell(values)} written, readback matched\n`);
      else host.print(`Warning - data mismatch - wrote ${spell(values)}, read back ${spell(found)}\n`);
    };
  },
};
