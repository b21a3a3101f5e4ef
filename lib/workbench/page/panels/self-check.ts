import { selfCheck } from '../../../cli/shared/self-check.js';
import { pointerTo } from '../bus/registers.js';
import type { Session } from '../bus/session.js';
import { counted } from '../../../cli/shared/format.js';
import { button, byId, input, on } from '../widgets/dom.js';
import { Status } from '../widgets/status.js';
import { mayRead, placeIn } from './place-fields.js';
import { registerCount } from './registers.js';

/** Running the self-check, and copying its report. */
export function setUpSelfCheck(session: Session): void {
  const status = new Status('check-status');
  const report = byId('check-report');

  async function run(): Promise<string> {
    const { connection, bus } = session;
    const place = input('check-register').checked ? placeIn('register') : undefined;
    const read = place ? Math.min(registerCount(), bus.capabilities.maxRead) : 0;
    if (place && !(await mayRead(session, place))) return 'Nothing was checked.';
    const register = place && { address: place.address, tenBit: place.tenBit, write: pointerTo(place), read };
    const lines: string[] = [];
    status.say('Checking…');
    for await (const line of selfCheck({ ...connection, bus }, navigator.userAgent, register)) {
      lines.push(line);
      report.textContent = lines.join('\n');
      report.scrollTop = report.scrollHeight;
    }
    button('check-copy').disabled = false;
    const [passed, skipped, failed] = ['ok', 'skip', 'FAIL'].map(
      (word) => lines.filter((it) => it.startsWith(word)).length,
    );
    if (failed) throw new Error(`${counted(failed, 'check')} failed. If the wiring is sound, please file this report.`);
    return `${counted(passed, 'check')} passed${skipped ? `, and ${skipped} did not apply` : ''}.`;
  }

  async function copy(): Promise<string> {
    try {
      await navigator.clipboard.writeText(report.textContent);
      return 'The report is on the clipboard.';
    } catch {
      getSelection()?.selectAllChildren(report);
      return 'The browser keeps this page from the clipboard. The report is selected: press Ctrl+C.';
    }
  }

  on('check-run', () => status.run(run));
  on('check-copy', () => status.run(copy));
}
