import { CallQueue } from '../core/call-queue.js';
import type { Entry, EntryHome } from './entry.js';

/** What reading has shown of an entry, so that the next reader need not find it out again. */
export interface Findings {
  /** Whether all of it has been checked. */
  sound?: boolean;
  /** Where its data starts if that, as it lies, makes a valid gzip file, and otherwise `false`. */
  gzipStart?: number | false;
  /** The charset that it is served in. */
  charset?: string;
  /** Checks of the whole entry take turns, so that those that wait find the work done. */
  readonly checks: CallQueue;
}

const findings = new WeakMap<EntryHome, Map<number, Findings>>();

/** The findings on an entry, which last as long as its archive. */
export function findingsOn({ home, record }: Entry): Findings {
  let records = findings.get(home);
  if (!records) findings.set(home, (records = new Map<number, Findings>()));
  let found = records.get(record);
  if (!found) records.set(record, (found = { checks: new CallQueue() }));
  return found;
}
