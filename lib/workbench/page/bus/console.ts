// What the console runs: the commands of `bytewell`, on the page's own connection.
import { parseBusName, SETTING_FLAGS, SIMULATED, type Connection } from '../../../cli/shared/adapters.js';
import { quote } from '../../../cli/shared/format.js';
import { prepare, summaries, TOOLS } from '../../../cli/tools/index.js';
import type { Host } from '../../../cli/tools/tool.js';
import { atLine, parseScript } from '../text/script.js';

/** A command that has been checked. */
export interface Step {
  /** As a terminal would take it. */
  text: string;
  line: number;
  run(host: Host, signal: AbortSignal): Promise<void>;
}

const MAX_SLEEP = 86_400;

const SETTING = new RegExp(`^--(${SETTING_FLAGS.join('|').replaceAll(':', '')})\\b`);

const HELP = `${summaries(TOOLS)}  sleep        Wait some seconds
  echo         Print its words

Each takes --help. For BUS, write the adapter's name or a number: both mean the connected bus.
`;

/** What a command calls this connection. */
export function busNameOf({ name, simulated }: Connection): string {
  return simulated ? SIMULATED : name.toLowerCase();
}

/** A script for other hardware, or with its BUS left out, must not run on this with its arguments shifted. */
function checkBusName(name: string, connection: Connection): void {
  const { adapter } = parseBusName(name);
  const fits = adapter?.name === connection.name || (connection.simulated && name === SIMULATED);
  if (fits || /^\d$/.test(name)) return;
  throw new Error(`BUS must be ${busNameOf(connection)} or a number from 0 to 9, not ${quote(name)}`);
}

function sleep(words: string[]): Step['run'] {
  const seconds = words.length === 1 && /^[\d.]+$/.test(words[0]) ? Number(words[0]) : NaN;
  if (!(seconds <= MAX_SLEEP)) throw new Error(`sleep takes up to ${MAX_SLEEP} seconds, as in sleep 0.5`);
  return (_, signal) =>
    new Promise((resolve) => {
      setTimeout(resolve, seconds * 1000);
      signal.addEventListener('abort', () => resolve());
    });
}

function runnerOf([name, ...words]: string[], connection: Connection): Step['run'] {
  if (name === 'help' || name === '--help') return async (host) => host.print(HELP);
  if (name === 'echo') return async (host) => host.print(`${words.join(' ')}\n`);
  if (name === 'sleep') return sleep(words);
  const tool = TOOLS.get(name);
  if (!tool) throw new Error(`There is no command ${quote(name)}; help lists them`);
  const setting = words.find((word) => SETTING.test(word));
  if (setting) throw new Error(`Here the top bar takes the place of ${quote(setting)}`);
  const { job, operands } = prepare(name, tool, words);
  if (operands.length) checkBusName(operands[0], connection);
  return job;
}

/** Checks a whole script, so that a slip in its last line does not leave a chip half set up. */
export function prepareScript(script: string, connection: Connection): Step[] {
  return parseScript(script).map(({ line, words }) => ({
    line,
    text: words.join(' '),
    run: atLine(script.includes('\n') ? line : undefined, () => runnerOf(words, connection)),
  }));
}

/** The steps as a file, which a shell can run too if they name their adapter. */
export function scriptOf(steps: readonly Step[]): string {
  const lineOf = ({ text }: Step): string => (TOOLS.has(text.split(' ')[0]) ? `bytewell ${text}` : text);
  return steps.map((step) => `${lineOf(step).replace(/\S*\?\S*/, "'$&'")}\n`).join('');
}
