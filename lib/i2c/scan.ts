import { checkInteger, outOfRange } from '../core/checks.js';
import type { I2CCapabilities } from './capabilities.js';
import { I2CException } from './i2c-exception.js';

/** The options of `scan`. */
export interface I2CScanOptions {
  /** The first address; 0x08 by default, since those below are reserved. */
  first?: number | undefined;
  /** The last address; 0x77 by default, since those above are reserved. */
  last?: number | undefined;
  /**
   * `read` probes by reading a byte, and `write` by an empty write. `auto` reads where `i2cdetect` does, at the
   * addresses of EEPROMs that an empty write can harm. The default is a write, if the adapter can make one.
   */
  probe?: 'auto' | 'read' | 'write' | undefined;
  /** Stops the scan, which then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/** Addresses in a row that are probed alike: by reading, or else as the adapter does by default. */
interface Run {
  readonly addresses: number[];
  readonly reading: boolean;
}

/** The addresses of a scan, in order. */
export function planScan({ first = 0x08, last = 0x77, probe }: I2CScanOptions, capabilities: I2CCapabilities): Run[] {
  checkInteger('last', last, checkInteger('first', first, 0, 0x7f), 0x7f);
  if (![undefined, 'auto', 'read', 'write'].includes(probe)) throw outOfRange('probe', 'auto, read or write', probe);
  if (probe === 'write' && capabilities.probesByReading) {
    throw new I2CException('unsupported', 'This adapter cannot probe by writing; see its capabilities');
  }
  const runs: Run[] = [];
  for (let address = first; address <= last; address++) {
    // 0x30 to 0x37, and 0x50 to 0x5f.
    const reading = probe === 'read' || (probe === 'auto' && (address >> 3 === 6 || address >> 4 === 5));
    if (runs.at(-1)?.reading !== reading) runs.push({ addresses: [], reading });
    runs[runs.length - 1].addresses.push(address);
  }
  return runs;
}
