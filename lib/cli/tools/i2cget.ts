import { mayBeEeprom } from '../shared/hazards.js';
import { errorText } from '../shared/format.js';
import { chipAddress, integer, mode, required, UsageError } from './arguments.js';
import { Chip, MAX_BLOCK, MODE_NAMES } from './chip.js';
import { byteText, valuesText } from './output.js';
import { confirm, Declined, Failure, type Tool } from './tool.js';

const READ_FAILED = 2;

export const i2cget: Tool = {
  summary: 'Read a register',
  forms: ['[-y] [-a] BUS ADDRESS [REGISTER [MODE [LENGTH]]]'],
  help: `Without REGISTER it reads one byte, and sends nothing.

MODE  b  a byte (the default)       s  an SMBus block
      w  a word, low byte first     i  LENGTH bytes, or else 32
      c  send REGISTER, STOP, then read a byte
      A p behind the letter checks a packet error code.`,
  flags: 'fya',

  prepare(args) {
    const [name, addressWord, registerWord, modeWord = 'b', lengthWord] = args.operands as (string | undefined)[];
    const busName = required(name, 'BUS');
    const address = chipAddress(addressWord, args);
    const register = registerWord === undefined ? undefined : integer(registerWord, 'REGISTER', 0, 0xff);
    const { letter, pec } = mode(modeWord, ['b', 'w', 'c', 's', 'i']);
    if (lengthWord !== undefined && letter !== 'i') throw new UsageError('Only mode i takes a LENGTH');
    const length = integer(lengthWord ?? `${MAX_BLOCK}`, 'LENGTH', 1, MAX_BLOCK, String);

    async function read(chip: Chip): Promise<number[]> {
      if (register === undefined) return [await chip.receiveByte()];
      if (letter !== 'c') return chip.read(letter, register, length);
      await chip.sendByte(register);
      return [await chip.receiveByte()];
    }

    return async (host) => {
      const { bus } = await host.open(busName);
      if (register !== undefined && letter !== 'c') {
        const longest = { b: 1, w: 2, s: 1 + MAX_BLOCK, i: length }[letter];
        const { maxCommand, maxRead } = bus.capabilities;
        if (!maxCommand || longest > maxRead)
          throw new Error(`This adapter cannot read ${MODE_NAMES[letter]} in one transaction`);
      }
      if (pec && mayBeEeprom(address) && !args.flags.has('y')) {
        throw new Declined(`${byteText(address)} may be an EEPROM, which PEC can overwrite. Nothing was sent.`);
      }
      const writes = pec && letter === 'c';
      const what = MODE_NAMES[letter === 'c' ? 'b' : letter];
      const where = register === undefined ? '' : `register ${byteText(register)} of `;
      const risk = writes ? ' A chip that knows no PEC will store that code in the register.' : '';
      await confirm(host, args, {
        text: `This reads ${what} from ${where}${byteText(address)}.${risk}`,
        usual: !writes,
      });
      const values = await read(new Chip(bus, address, pec)).catch((cause: unknown) => {
        throw new Failure(READ_FAILED, errorText(cause), { cause });
      });
      host.print(`${valuesText(values, letter === 'w' ? 4 : 2)}\n`);
    };
  },
};
