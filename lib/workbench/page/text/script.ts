// As much of a shell as a list of commands needs.
import { quote } from '../../../cli/shared/format.js';

/** A command, and the line that it begins on. */
export interface Command {
  line: number;
  words: string[];
}

/** What may stand before a command's name in a terminal. */
const PREAMBLE = /^([$>]\s+)?(sudo\s+)?(npx\s+)?(bytewell\s+)?/;

function wordsOf(command: string): string[] {
  const text = command.trim().replace(PREAMBLE, '');
  const special = /[$|<>`&]/.exec(text);
  if (special) throw new Error(`There is no shell here, so ${quote(special[0])} means nothing.`);
  return text.split(/\s+/).flatMap((word) => word.replace(/["']/g, '') || []);
}

/** The commands of a script. It may have comments, several commands to a line, and lines that end in a backslash. */
export function parseScript(text: string): Command[] {
  const commands: Command[] = [];
  let line = 1;
  for (const statement of text.replace(/(^|\s)#.*/g, '$1').split(/(?<!\\)\n/)) {
    for (const command of statement.replaceAll('\\\n', ' ').split(/;|&&/)) {
      const words = atLine(text.includes('\n') ? line : undefined, () => wordsOf(command));
      if (words.length) commands.push({ line, words });
    }
    line += statement.split('\n').length;
  }
  return commands;
}

/** Runs `step`. If that fails in a script, the error names the line. */
export function atLine<T>(line: number | undefined, step: () => T): T {
  try {
    return step();
  } catch (cause) {
    throw line === undefined ? cause : new Error(`Line ${line}: ${(cause as Error).message}`, { cause });
  }
}
