import { counted } from '../shared/format.js';
import { selfCheck, type RegisterRead } from '../shared/self-check.js';
import { chipAddress, integer, required, UsageError, type Arguments } from './arguments.js';
import type { Tool } from './tool.js';

function parseRegister(args: Arguments): RegisterRead | undefined {
  const [, address, register] = args.operands;
  if (args.operands.length === 1) return undefined;
  if (args.operands.length > 3) throw new UsageError('There are too many arguments');
  const write = Uint8Array.of(integer(register, 'REGISTER', 0, 0xff));
  return { address: chipAddress(address, args), write, read: 1 };
}

export const selfcheck: Tool = {
  summary: 'Try an adapter, and print a report to attach to a bug',
  forms: ['BUS [ADDRESS REGISTER]'],
  help: `It scans, and reads from an EEPROM if there is one. It writes no data, and the report holds
no byte that was read. Name a harmless register, and it checks the repeated START too.`,
  flags: '',

  prepare(args) {
    const busName = required(args.operands[0], 'BUS');
    const register = parseRegister(args);

    return async (host) => {
      let failed = 0;
      for await (const line of selfCheck(await host.open(busName), host.platform, register)) {
        host.print(`${line}\n`);
        if (line.startsWith('FAIL')) failed++;
      }
      if (failed)
        throw new Error(`${counted(failed, 'check')} failed. If the wiring is sound, please file this report.`);
    };
  },
};
