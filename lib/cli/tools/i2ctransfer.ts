import type { I2CBus } from 'bytewell/i2c';
import { counted } from '../shared/format.js';
import { required, UsageError } from './arguments.js';
import { MAX_BLOCK, warnIfBlind } from './chip.js';
import { parseMessages, type Message } from './messages.js';
import { byteText, valuesText } from './output.js';
import { confirm, type Tool } from './tool.js';

/** The messages that every adapter knows how to join: a write, a read, or the one and then the other. */
interface Transaction {
  address: number;
  write: Uint8Array | undefined;
  read: number | 'counted' | undefined;
}

function toTransaction(messages: readonly Message[]): Transaction {
  const [first, last] = [messages[0], messages[messages.length - 1]];
  const joined =
    messages.length === 2 && first.write?.length && last.read !== undefined && first.address === last.address;
  if (last.read === 0) throw new UsageError('No adapter can read 0 bytes; w0 probes an address');
  if (messages.length === 1 || joined) return { address: first.address, write: first.write, read: last.read };
  throw new UsageError(
    'These messages cannot be one transaction: an adapter joins one write to one read of the same address',
  );
}

/** An adapter cannot stop at the count that a block begins with, so it reads the longest, and that is trimmed. */
async function run(bus: I2CBus, { address, write, read }: Transaction): Promise<Uint8Array> {
  const reply = await bus.transfer({ address, write, read: read === 'counted' ? 1 + MAX_BLOCK : read });
  if (read !== 'counted') return reply;
  if (reply[0] > MAX_BLOCK)
    throw new Error(`The block has ${reply[0]} bytes, over ${MAX_BLOCK}; ask for r${reply[0] + 1}`);
  return reply.subarray(0, 1 + reply[0]);
}

function describe({ address, write }: Message, index: number, reply: Uint8Array): string {
  const bytes = write ?? reply;
  const heading = `msg ${index}: addr ${byteText(address)}, ${write ? 'write' : 'read'}, len ${bytes.length}`;
  return `${heading}${bytes.length ? `, buf ${valuesText(bytes)}` : ''}\n`;
}

function plan({ address, write, read }: Transaction): string {
  const target = byteText(address);
  const reading = `reads ${read === 'counted' ? 'a block' : counted(read ?? 0, 'byte')}`;
  if (!write?.length) return `This ${read ? `${reading} from` : 'probes'} ${target}.`;
  const bytes = `${valuesText(write.subarray(0, 32))}${write.length > 32 ? ` … (${write.length})` : ''}`;
  return `This writes ${bytes} to ${target}${read ? `, then ${reading}` : ''}.`;
}

export const i2ctransfer: Tool = {
  summary: 'Write and read any bytes, in one transaction',
  forms: ['[-y] [-a] [-v] [-b] BUS MESSAGE [MESSAGE]'],
  help: `MESSAGE  wLENGTH@ADDRESS BYTE...  a write
         rLENGTH@ADDRESS          a read; r? reads a count, and that many bytes
A read may follow a write, behind a repeated START, and then needs no @ADDRESS:
  bytewell i2ctransfer sim w2@0x50 0x00 0x00 r5

A BYTE may fill the rest of its message: 7= repeats it, 7+ counts up, 7- counts down,
and 7p seeds a pseudo-random sequence.

  -v  Print each message, the write too
  -b  Put out the bytes that were read as they are, for a file or a pipe`,
  flags: 'fyavb',

  prepare(args) {
    const busName = required(args.operands[0], 'BUS');
    const messages = parseMessages(args.operands.slice(1), args);
    const transaction = toTransaction(messages);

    return async (host) => {
      const { bus } = await host.open(busName);
      await confirm(host, args, { text: plan(transaction), usual: false });
      const reply = await run(bus, transaction);
      if (args.flags.has('b')) host.print(reply);
      else if (args.flags.has('v')) host.print(messages.map((it, index) => describe(it, index, reply)).join(''));
      else if (reply.length) host.print(`${valuesText(reply)}\n`);
      if (!transaction.read && transaction.write?.length) warnIfBlind(host, bus);
    };
  },
};
