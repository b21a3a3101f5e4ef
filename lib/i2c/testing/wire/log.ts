import { digits } from '../support.js';

/**
 * One thing that happened on a simulated bus. An `address` is the seven bits after a START, so a 10-bit address shows as
 * 0x78 plus its top two bits and then a `write` of its low byte. `abandoned` ends a transaction that never got its STOP.
 */
export type BusEvent =
  | { readonly type: 'start'; readonly repeated: boolean }
  | { readonly type: 'address'; readonly address: number; readonly read: boolean; readonly ack: boolean }
  | { readonly type: 'write' | 'read'; readonly byte: number; readonly ack: boolean }
  | { readonly type: 'stop' | 'arbitration-lost' | 'abandoned' };

const ENDINGS = { stop: 'P', 'arbitration-lost': 'lost', abandoned: 'abandoned' };

function spell(event: BusEvent): string {
  if (event.type === 'start') return event.repeated ? 'Sr' : 'S';
  if (!('ack' in event)) return ENDINGS[event.type];
  const byte = event.type === 'address' ? digits(event.address) + (event.read ? 'R' : 'W') : digits(event.byte);
  return event.ack ? byte : `${byte}-`;
}

/** One line for each transaction in `log`. */
export function transactionsIn(log: readonly BusEvent[]): string[] {
  const lines: string[][] = [];
  for (const event of log) {
    if (!lines.length || (event.type === 'start' && !event.repeated)) lines.push([]);
    lines[lines.length - 1].push(spell(event));
  }
  return lines.map((words) => words.join(' '));
}
