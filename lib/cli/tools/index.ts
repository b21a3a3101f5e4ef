// The commands that use a bus. They need nothing of Node, so that the workbench's console runs them too.
import { version } from '../../../package.json';
import { errorText } from '../shared/format.js';
import { isKind } from '../shared/hazards.js';
import { parseArguments, UsageError, type Arguments } from './arguments.js';
import { i2cdetect } from './i2cdetect.js';
import { i2cdump } from './i2cdump.js';
import { i2cget } from './i2cget.js';
import { i2cset } from './i2cset.js';
import { i2ctransfer } from './i2ctransfer.js';
import { selfcheck } from './selfcheck.js';
import { Failure, type Job, type Tool } from './tool.js';

export const TOOLS: ReadonlyMap<string, Tool> = new Map(
  Object.entries({ i2cdetect, i2cget, i2cset, i2cdump, i2ctransfer, selfcheck }),
);

/** The flags that several commands have. */
const SHARED_FLAGS = {
  y: '  -y  Do not ask first',
  a: '  -a  Allow the reserved addresses, 0x00 to 0x07 and 0x78 to 0x7f',
  f: "  -f  Ignored: no kernel driver holds a dongle's targets",
};

/** The options that a host adds to a command. */
export interface HostOptions {
  /** As `parseArguments` takes them. */
  readonly names: readonly string[];
  readonly help: string;
}

function helpOf(name: string, { summary, forms, help, flags }: Tool, options?: HostOptions): string {
  const usage = `Usage: ${forms.map((form) => `bytewell ${name} ${form}`).join('\n       ')}`;
  const shared = Object.entries(SHARED_FLAGS).flatMap(([flag, line]) => (flags.includes(flag) ? [line] : []));
  return `${[`${summary}.`, usage, help, shared.join('\n'), options?.help].filter(Boolean).join('\n\n')}\n`;
}

/** A line for each command. */
export function summaries(tools: ReadonlyMap<string, Tool>): string {
  return Array.from(tools, ([name, { summary }]) => `  ${name.padEnd(13)}${summary}\n`).join('');
}

/** i2cdetect's table has no `0x`, and an address that is copied from it as it stands is taken for decimal. */
function withAddressHint(job: Job, { operands }: Arguments): Job {
  const [, digits] = /(?:^|@)([1-7]\d)$/.exec(operands.at(1) ?? '') ?? [];
  if (!digits) return job;
  return (host) =>
    job(host).catch((cause: Error) => {
      if (![cause, cause.cause].some((it) => isKind(it, 'address-nack'))) throw cause;
      const hint = `${digits} is decimal: for the ${digits} of i2cdetect's table, write 0x${digits}.`;
      throw new Failure(cause instanceof Failure ? cause.status : 1, `${errorText(cause)} ${hint}`, { cause });
    });
}

/** Checks the words behind a command's name, and gives what they ask for. */
export function prepare(
  name: string,
  tool: Tool,
  words: readonly string[],
  options?: HostOptions,
): Arguments & { job: Job } {
  try {
    const args = parseArguments(words, `${tool.flags}hV`, ['help', 'version', ...(options?.names ?? [])]);
    const printing = (text: string): Arguments & { job: Job } => ({ ...args, job: async (host) => host.print(text) });
    if (args.flags.has('h') || args.flags.has('help')) return printing(helpOf(name, tool, options));
    if (args.flags.has('V') || args.flags.has('version')) return printing(`${version}\n`);
    return { ...args, job: withAddressHint(tool.prepare(args), args) };
  } catch (cause) {
    throw cause instanceof UsageError ? new UsageError(`${cause.message}. See ${name} --help`, { cause }) : cause;
  }
}
