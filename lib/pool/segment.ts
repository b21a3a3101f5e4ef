import { EMPTY, type Bytes } from '../core/bytes.js';

/** A block of a sink's memory. Its view is pooled with it, since making one costs more than a small message does. */
export interface Segment {
  readonly bytes: Bytes;
  readonly view: DataView;
}

/** The segment of `bytes`, which have a buffer of their own. */
export function segmentOf(bytes: Bytes): Segment {
  return { bytes, view: new DataView(bytes.buffer) };
}

export const NO_SEGMENT = segmentOf(EMPTY);
