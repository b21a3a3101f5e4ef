export { BufferRecycler, type Chars } from './buffer-recycler.js';
export { SegmentPool, type SegmentPoolOptions, type SegmentPoolStats } from './segment-pool.js';
export type { SinkOptions } from './sink-options.js';
