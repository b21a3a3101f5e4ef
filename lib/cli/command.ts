import { version } from '../../package.json';
import { BUS_NAMES } from './buses.js';
import { ADAPTER_OPTIONS, withFlags } from './settings.js';
import { printable, quote } from './shared/format.js';
import { Terminal, type Streams } from './terminal.js';
import { prepare, summaries, TOOLS } from './tools/index.js';
import { Failure } from './tools/tool.js';
import { workbench } from './workbench.js';

const COMMANDS = new Map([...TOOLS, ['workbench', workbench]]);

const BUS_HELP = `BUS is an adapter's name: ${BUS_NAMES.join(', ')}.
Where there is a choice, add :PATH or :SERIAL, as i2cdetect -l shows. sim needs no hardware.`;

const HELP = `Usage: bytewell COMMAND [ARGUMENT]...

${summaries(COMMANDS)}
${BUS_HELP}

  bytewell i2cdetect -y sim
  bytewell i2cget -y firmata:COM3 0x48 0x00 w

Each command explains itself with --help. bytewell --version prints the version.
`;

async function dispatch([name, ...words]: readonly string[], streams: Streams): Promise<void> {
  if (name === 'help' && words.length) return dispatch([words[0], '--help'], streams);
  if (['help', '--help', '-h'].includes(name)) return void streams.stdout.write(HELP);
  if (['--version', '-V'].includes(name)) return void streams.stdout.write(`${version}\n`);
  const tool = COMMANDS.get(name);
  if (!tool) throw new Error(`There is no command ${quote(name)}; choose among ${[...COMMANDS.keys()].join(', ')}`);
  const options =
    tool === workbench
      ? { names: ['port:'], help: '' }
      : { ...ADAPTER_OPTIONS, help: `${ADAPTER_OPTIONS.help}\n\n${BUS_HELP}` };
  const { job, ...args } = prepare(name, tool, words, options);
  const terminal = new Terminal(streams, args);
  try {
    await job(terminal);
  } finally {
    await terminal.close();
  }
}

/** The one line that a failure is. */
export function failureLine(error: unknown): string {
  const declined = error instanceof Failure && error.status === 0;
  const message = error instanceof Error ? error.message : String(error);
  return `${declined ? '' : 'Error: '}${printable(withFlags(message))}\n`;
}

/** Runs the command line that follows `bytewell`, and gives its exit status. */
export async function runCommand(words: readonly string[], streams: Streams): Promise<number> {
  if (!words.length) {
    streams.stderr.write(HELP);
    return 1;
  }
  try {
    await dispatch(words, streams);
    return 0;
  } catch (error) {
    streams.stderr.write(failureLine(error));
    return error instanceof Failure ? error.status : 1;
  }
}
