import { I2CException } from 'bytewell/i2c';
import type { Activity, Session } from '../bus/session.js';
import { addressText, bytesText, hex } from '../../../cli/shared/format.js';
import { batched, byId, download, element, on } from '../widgets/dom.js';

const ROWS_SHOWN = 100;
const ROWS_KEPT = 5000;
const BYTES_SHOWN = 5;
const BYTES_KEPT = 4096;
/** Laying the table out for every frame would slow the very job that it logs. */
const REDRAW_MS = 200;
/** No failure: it is how an EEPROM says that it is still writing. */
const UNANSWERED = 'no answer';

const clock = new Intl.DateTimeFormat('en', {
  hourCycle: 'h23',
  hour: '2-digit',
  minute: '2-digit',
  second: '2-digit',
  fractionalSecondDigits: 3,
});

/** A call, or the latest of a run of calls that asked the same and fared the same. */
interface Entry {
  readonly key: string;
  readonly time: Date;
  readonly target: string;
  readonly wrote: Uint8Array;
  readonly result: Uint8Array | string;
  readonly failed: boolean;
  times: number;
}

function outcomeOf(result: Activity['result'], error: unknown, probe: boolean): string {
  if (Array.isArray(result)) return result.map((address) => hex(address)).join(' ') || 'none';
  if (result) return probe ? 'answered' : 'ok';
  if (!(error instanceof I2CException)) return 'stopped';
  return probe && error.kind === 'address-nack' ? UNANSWERED : error.kind;
}

function entryOf({ transfer, result, error }: Activity): Entry {
  const target = transfer ? addressText(transfer) : 'scan';
  // The page and the library both write with arrays, typed or plain.
  const wrote = Uint8Array.from((transfer?.write ?? []) as ArrayLike<number>);
  const probe = transfer !== undefined && !wrote.length && !transfer.read;
  const outcome = outcomeOf(result, error, probe);
  const key = [target, wrote, transfer?.read, outcome].join('|');
  const read = result instanceof Uint8Array && result.length ? result.slice() : undefined;
  return {
    key,
    time: new Date(),
    target,
    wrote,
    result: read ?? outcome,
    failed: error instanceof I2CException && outcome !== UNANSWERED,
    times: 1,
  };
}

function cellsOf({ time, target, wrote, result, times }: Entry, limit: number): string[] {
  const outcome = typeof result === 'string' ? result : bytesText(result, limit);
  return [clock.format(time), target, bytesText(wrote, limit), outcome, times > 1 ? `×${times}` : ''];
}

function rowOf(entry: Entry): HTMLElement {
  const cells = cellsOf(entry, BYTES_SHOWN).map((text) => element('td', '', text));
  return element('tr', entry.failed ? 'failed' : '', ...cells);
}

/** The log of transactions, newest first. */
export function setUpLog(session: Session): void {
  let entries: Entry[] = [];
  const redraw = batched(
    () => byId('log-rows').replaceChildren(...entries.slice(-ROWS_SHOWN).reverse().map(rowOf)),
    (draw) => setTimeout(draw, REDRAW_MS),
  );

  session.onActivity((activity) => {
    const entry = entryOf(activity);
    if (entry.key === entries.at(-1)?.key) entry.times += entries.pop()?.times ?? 0;
    if (entries.push(entry) > ROWS_KEPT) entries.shift();
    redraw();
  });
  on('log-clear', () => {
    entries = [];
    redraw();
  });
  on('log-save', () => {
    const rows = [
      ['time', 'target', 'wrote', 'result', 'times'],
      ...entries.map((entry) => cellsOf(entry, BYTES_KEPT)),
    ];
    download('transactions.tsv', rows.map((cells) => `${cells.join('\t')}\n`).join(''));
  });
}
