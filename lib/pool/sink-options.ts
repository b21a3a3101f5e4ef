import { checkInteger, checkLimit, checkOptions, DEFAULT_MAX_SIZE, wrongType } from '../core/checks.js';
import type { ChainSettings } from './segment-chain.js';
import { SegmentPool } from './segment-pool.js';

/** The options of a sink that collects bytes in memory. */
export interface SinkOptions {
  /** The size of the first block. It is allocated at the first write. */
  initialSize?: number | undefined;
  /** The most bytes to hold; 2 GiB − 1 by default. A write that would pass it is refused whole. */
  maxSize?: number | undefined;
  /** Where memory comes from and goes back to; {@link SegmentPool.default} by default. */
  pool?: SegmentPool | undefined;
}

/** Checks a constructor's argument, which is Java's size of the first block or the options. */
export function sinkSettings(given: number | SinkOptions | undefined, defaultSize: number, minSize = 0): ChainSettings {
  const options = typeof given === 'number' ? { initialSize: given } : checkOptions(given);
  const { initialSize = defaultSize, maxSize, pool = SegmentPool.default } = options;
  if (!(pool instanceof SegmentPool)) throw wrongType('pool', 'a SegmentPool', pool);
  return {
    initialSize: checkInteger('initialSize', initialSize, minSize),
    maxSize: checkLimit('maxSize', maxSize, DEFAULT_MAX_SIZE),
    limitName: 'maxSize',
    pool,
    contiguous: false,
    privatePool: false,
  };
}
