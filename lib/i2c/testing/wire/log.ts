import { digits } from '../support.js';

/**
 * One thing that happened on a simulated bus. An `address` is the seven bits after a START, so a 10-bit address shows as
 * 0x78 plus its top two bits and then a `write` of its low byte. `abandoned` ends a transaction that never got its STOP.
 */
export type BusEvent =
  | {
      /** A START. */
      readonly type: 'start';
      /** Whether no STOP came before it. */
      readonly repeated: boolean;
    }
  | {
      /** The byte after a START. */
      readonly type: 'address';
      /** Its upper seven bits. */
      readonly address: number;
      /** Whether its lowest bit asks to read. */
      readonly read: boolean;
      /** Whether a target answered. */
      readonly ack: boolean;
    }
  | {
      /** A data byte, to the target or from it. */
      readonly type: 'write' | 'read';
      /** Its value. */
      readonly byte: number;
      /** Whether its receiver acknowledged it. */
      readonly ack: boolean;
    }
  | {
      /** How the transaction ended. */
      readonly type: 'stop' | 'arbitration-lost' | 'abandoned';
    };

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
