import { unlessRefused } from '../shared/hazards.js';
import { quote } from '../shared/format.js';
import { chipAddress, integer, mode, required, UsageError, type Arguments } from './arguments.js';
import { Chip, MAX_BLOCK } from './chip.js';
import { printBytes, printWords } from './dump-tables.js';
import { byteText } from './output.js';
import { confirm, type Host, type Tool } from './tool.js';

const LETTERS = ['b', 'w', 'W', 's', 'i', 'c'] as const;

/** What the arguments ask for. In mode `s`, the bank is the block's register. */
interface Dump {
  letter: (typeof LETTERS)[number];
  pec: boolean;
  first: number;
  last: number;
  bank: number;
  bankRegister: number;
}

function parseRange(text: string | undefined, letter: Dump['letter']): [first: number, last: number] {
  if (text === undefined) return [0x00, 0xff];
  const ends = text.split('-');
  if (ends.length !== 2) throw new UsageError(`A range is written like 0x10-0x1f, not ${quote(text)}`);
  if (letter === 's') throw new UsageError('Mode s takes no range');
  const first = integer(ends[0], 'FIRST', 0, 0xff);
  const last = integer(ends[1], 'LAST', first, 0xff);
  if (letter === 'W' && (first % 2 || !(last % 2))) throw new UsageError('In mode W, FIRST is even and LAST is odd');
  return [first, last];
}

function parseDump({ operands, flags }: Arguments): Dump {
  const [modeWord = 'b', bankWord = '0', registerWord = '0x4e'] = operands.slice(2);
  const { letter, pec } = mode(modeWord, LETTERS);
  if (letter === 'i' && operands.length > 3) throw new UsageError('Mode i takes no BANK');
  if (letter === 's' && operands.length > 4) throw new UsageError('Mode s takes no BANKREG');
  const [first, last] = parseRange(flags.get('r'), letter);
  const bank = integer(bankWord, 'BANK', 0, letter === 's' || letter === 'c' ? 0xff : 0x0f);
  return {
    letter,
    pec: pec && letter !== 'W',
    first,
    last,
    bank,
    bankRegister: integer(registerWord, 'BANKREG', 0, 0xff),
  };
}

async function dump(host: Host, chip: Chip, { letter, first, last, bank }: Dump): Promise<void> {
  switch (letter) {
    case 'b':
      return printBytes(host, first, last, async (register) => [await unlessRefused(chip.readByte(register))]);
    case 'w':
      return printWords(host, first, last, (register) => unlessRefused(chip.readWord(register)));
    case 'W':
      return printBytes(host, first, last, async (register) => {
        const word = await unlessRefused(chip.readWord(register));
        return word === undefined ? [word, word] : [word & 0xff, word >> 8];
      });
    case 'c':
      await chip.sendByte(first);
      return printBytes(host, first, last, async () => [await unlessRefused(chip.receiveByte())]);
    case 'i': {
      const bytes: number[] = [];
      for (let at = first; at <= last; at += MAX_BLOCK) {
        bytes.push(...(await chip.read('i', at, Math.min(MAX_BLOCK, last + 1 - at))));
      }
      return printBytes(host, first, last, async () => bytes);
    }
    case 's': {
      const block = await chip.read('s', bank);
      if (!block.length) throw new Error(`The block of register ${byteText(bank)} is empty`);
      return printBytes(host, 0, block.length - 1, async () => block, { ragged: true });
    }
  }
}

export const i2cdump: Tool = {
  summary: "Print a table of a chip's registers",
  forms: ['[-y] [-a] [-r FIRST-LAST] BUS ADDRESS [MODE [BANK [BANKREG]]]'],
  help: `A register that the chip refuses shows as XX.

MODE  b  a byte at a time (the default)     i  32 bytes at a time
      w  a word from each register          c  one register's number, then plain reads
      W  a word from each even register     s  the SMBus block of the register BANK
      A p behind b, w, c or s checks packet error codes.

BANK goes into the low four bits of the register BANKREG (0x4e) while the dump lasts.

  -r FIRST-LAST  Only these registers`,
  flags: 'fyar:',

  prepare(args) {
    const busName = required(args.operands[0], 'BUS');
    const address = chipAddress(args.operands[1], args);
    const plan = parseDump(args);
    const { letter, first, last, bank, bankRegister } = plan;
    const switchesBank = bank !== 0 && letter !== 's';

    return async (host) => {
      const chip = new Chip((await host.open(busName)).bus, address, plan.pec);
      const what = letter === 's' ? `the block ${byteText(bank)}` : `registers ${byteText(first)} to ${byteText(last)}`;
      const banking = switchesBank ? ` It first writes bank ${bank} to register ${byteText(bankRegister)}.` : '';
      const text = `This reads ${what} of ${byteText(address)}. On some chips a read clears a flag or acts as a write.`;
      await confirm(host, args, { text: text + banking, usual: true });
      if (!switchesBank) return dump(host, chip, plan);
      const before = await chip.readByte(bankRegister);
      await chip.writeByte(bankRegister, bank | (before & 0xf0));
      try {
        await dump(host, chip, plan);
      } finally {
        await chip.writeByte(bankRegister, before);
      }
    };
  },
};
