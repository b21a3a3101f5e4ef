import { counted, errorText } from '../../../cli/shared/format.js';
import { Declined, type Host } from '../../../cli/tools/tool.js';
import { busNameOf, prepareScript, scriptOf, type Step } from '../bus/console.js';
import type { Session } from '../bus/session.js';
import { readFile, textOf } from '../text/files.js';
import { confirm } from '../widgets/confirm.js';
import { button, byId, download, element, input, on } from '../widgets/dom.js';
import { recallWithArrows } from '../widgets/history.js';
import { Status } from '../widgets/status.js';

const PIECES_SHOWN = 2000;
const MAX_SCRIPT_SIZE = 1 << 20;

/** The console, which takes the syntax of the command, and saves and replays scripts. */
export function setUpConsole(session: Session): void {
  const status = new Status('console-status');
  const [output, line, file] = [byId('console-output'), input('console-line'), input('console-file')];
  const addToHistory = recallWithArrows(line);
  /** What has succeeded since the console was cleared. */
  let done: Step[] = [];
  let running: AbortController | undefined;

  function show(text: string, className = ''): void {
    output.append(element('span', className, text));
    if (output.childElementCount > PIECES_SHOWN) output.firstChild?.remove();
    output.scrollTop = output.scrollHeight;
  }

  function hostOf(signal: AbortSignal): Host {
    const connection = { ...session.connection, bus: session.bus };
    return {
      platform: navigator.userAgent,
      print(text) {
        // A dump prints each row as it is read, so here it can stop between two transfers.
        signal.throwIfAborted();
        show(typeof text === 'string' ? text : new TextDecoder().decode(text));
      },
      warn: (text) => show(`${text}\n`, 'note'),
      ask: ({ text }) => confirm('Run this command?', `${text} With -y it does not ask.`, 'Run'),
      list: async () => [{ name: busNameOf(connection), product: connection.name, link: connection.link }],
      open: async () => connection,
    };
  }

  async function run(steps: Step[], inScript: boolean): Promise<string> {
    const { signal } = (running = new AbortController());
    const host = hostOf(signal);
    let current = steps[0];
    status.say('Running…');
    byId('console-stop').hidden = false;
    try {
      for (current of steps) {
        show(`$ ${current.text}\n`, 'typed');
        await current.run(host, signal);
        signal.throwIfAborted();
        done.push(current);
        button('console-save').disabled = false;
      }
      return inScript ? `Ran ${counted(steps.length, 'command')}.` : '';
    } catch (cause) {
      const where = inScript ? ` at line ${current.line}` : '';
      if (signal.aborted || cause instanceof Declined) return `Stopped${where}.`;
      show(`${errorText(cause)}\n`, 'failed');
      throw new Error(`Failed${where}.`, { cause });
    } finally {
      running = undefined;
      byId('console-stop').hidden = true;
    }
  }

  async function enter(): Promise<string> {
    addToHistory(line.value);
    const steps = prepareScript(line.value, session.connection);
    line.value = '';
    return run(steps, false);
  }

  async function replay(name: string, script: string): Promise<string> {
    const steps = prepareScript(script, session.connection);
    if (!steps.length) throw new Error(`There is no command in ${name}.`);
    const text = `It has ${counted(steps.length, 'command')}, which may write to the chips. It stops at the first that fails.`;
    return (await confirm(`Run ${name}?`, text, 'Run')) ? run(steps, true) : 'Nothing was run.';
  }

  async function replayFile(): Promise<string> {
    const chosen = file.files?.[0];
    // Otherwise choosing the same file again would be no change.
    file.value = '';
    if (!chosen) return '';
    if (chosen.size > MAX_SCRIPT_SIZE) throw new Error(`${chosen.name} is over 1 MiB, which is too long for a script.`);
    return replay(chosen.name, textOf(await readFile(chosen)));
  }

  on('console-form', () => status.run(enter));
  on('console-stop', () => running?.abort());
  on('console-replay', () => file.click());
  on('console-save', () => download('commands.sh', scriptOf(done)));
  on('console-clear', () => {
    done = [];
    output.replaceChildren();
    button('console-save').disabled = true;
  });
  file.addEventListener('change', () => void status.run(replayFile));
  // A field of one line would run pasted lines together, into another command.
  line.addEventListener('paste', (event) => {
    const text = event.clipboardData?.getData('text').replace(/\r\n?/g, '\n').trim() ?? '';
    if (!text.includes('\n')) return;
    event.preventDefault();
    void status.run(() => replay('the pasted text', text));
  });
  session.onRoute(() => {
    running?.abort();
    if (session.connected) line.placeholder = `i2cget -y ${busNameOf(session.connection)} 0x48 0x00 w`;
  });
}
