import type { I2CCapabilities } from 'bytewell/i2c';
import { addressRange, integer, required, UsageError, type Arguments } from './arguments.js';
import { MAX_BLOCK } from './chip.js';
import { byteText, cell, COLUMNS, range, row } from './output.js';
import { confirm, type Host, type Job, type Tool } from './tool.js';

/** Each function of Linux's list, and whether an adapter can do it as one transaction. */
function functionsOf({ maxWrite, maxRead, maxCommand, probesByReading }: I2CCapabilities): Record<string, boolean> {
  const writes = (count: number): boolean => count <= maxWrite;
  const asks = (command: number, reply: number): boolean => command <= maxCommand && reply <= maxRead;
  return {
    I2C: true,
    'SMBus Quick Command': !probesByReading,
    'SMBus Send Byte': true,
    'SMBus Receive Byte': true,
    'SMBus Write Byte': writes(2),
    'SMBus Read Byte': asks(1, 1),
    'SMBus Write Word': writes(3),
    'SMBus Read Word': asks(1, 2),
    'SMBus Process Call': asks(3, 2),
    'SMBus Block Write': writes(2 + MAX_BLOCK),
    'SMBus Block Read': asks(1, 1 + MAX_BLOCK),
    'SMBus Block Process Call': asks(2 + MAX_BLOCK, 1 + MAX_BLOCK),
    'SMBus PEC': true,
    'I2C Block Write': writes(1 + MAX_BLOCK),
    'I2C Block Read': asks(1, MAX_BLOCK),
  };
}

async function printFunctions(host: Host, busName: string): Promise<void> {
  const { capabilities } = (await host.open(busName)).bus;
  host.print(`Functionalities implemented by ${busName}:\n`);
  for (const [name, has] of Object.entries(functionsOf(capabilities))) {
    host.print(`${name.padEnd(32)} ${has ? 'yes' : 'no'}\n`);
  }
}

async function printBuses(host: Host): Promise<void> {
  for (const { name, product, link } of await host.list()) {
    host.print(`${name}\t${'i2c'.padEnd(10)}\t${product.padEnd(32)}\t${link}\n`);
  }
}

function parseRange(args: Arguments): [first: number, last: number] {
  const [min, max] = addressRange(args);
  if (args.operands.length === 1) return [min, max];
  const first = integer(args.operands[1], 'FIRST', min, max);
  return [first, integer(args.operands[2], 'LAST', first, max)];
}

function prepareScan(busName: string, args: Arguments): Job {
  const [first, last] = parseRange(args);
  const probe = args.flags.has('r') ? 'read' : args.flags.has('q') ? 'write' : 'auto';

  return async (host) => {
    const { bus } = await host.open(busName);
    const text = `This probes ${byteText(first)} to ${byteText(last)}. A probe writes no data, but a few chips take it badly.`;
    await confirm(host, args, { text, usual: true, unclear: false });
    const found = await bus.scan({ probe, first, last });
    const cellOf = (address: number): string =>
      address < first || address > last ? '  ' : found.includes(address) ? cell(address) : '--';
    const rows = range(0, 7).map((index) => row(index * 16, range(index * 16, index * 16 + 15).map(cellOf)));
    host.print(`${[COLUMNS, ...rows].join('\n')}\n`);
  };
}

export const i2cdetect: Tool = {
  summary: 'Find the chips on a bus, or list the adapters',
  forms: ['[-y] [-a] [-q|-r] BUS [FIRST LAST]', '-F BUS', '-l'],
  help: `It probes by a read where EEPROMs live, and elsewhere by an empty write.

  -q  Probe by empty writes alone
  -r  Probe by reads alone
  -F  Print what the adapter can do
  -l  List the adapters that are plugged in`,
  flags: 'yaqrFl',

  prepare(args) {
    const { flags, operands } = args;
    if (['q', 'r', 'F'].filter((flag) => flags.has(flag)).length > 1)
      throw new UsageError('Choose one of -q, -r and -F');
    if (flags.has('l')) return printBuses;
    const busName = required(operands[0], 'BUS');
    if (operands.length > (flags.has('F') ? 1 : 3)) throw new UsageError('There are too many arguments');
    return flags.has('F') ? (host) => printFunctions(host, busName) : prepareScan(busName, args);
  },
};
