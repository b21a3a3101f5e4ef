import type { EEPROM } from 'bytewell/i2c';
import type { Segment } from '../text/intel-hex.js';

/** How a long job is stopped and followed. */
export interface Progress {
  signal: AbortSignal;
  onProgress: (bytesDone: number) => void;
}

/** Writes the segments. It stops only between two pages, so that the count of bytes written is exact. */
export async function program(eeprom: EEPROM, segments: Segment[], progress: Progress): Promise<void> {
  const between = new AbortController();
  let before = 0;
  const onProgress = (done: number): void => {
    progress.onProgress(before + done);
    if (progress.signal.aborted) between.abort();
  };
  for (const { offset, bytes } of segments) {
    await eeprom.write(offset, bytes, { signal: between.signal, onProgress });
    before += bytes.length;
  }
}

/** Reads what the chip holds where the segments belong. */
export async function readBack(
  eeprom: EEPROM,
  segments: Segment[],
  { signal, onProgress }: Progress,
): Promise<Segment[]> {
  const stored: Segment[] = [];
  let before = 0;
  for (const { offset, bytes } of segments) {
    const options = { signal, onProgress: (done: number) => onProgress(before + done) };
    stored.push({ offset, bytes: await eeprom.read(offset, bytes.length, options) });
    before += bytes.length;
  }
  return stored;
}

/** The bytes from the first segment's start to the last one's end, with `undefined` in the gaps. */
export function flatten(segments: Segment[]): (number | undefined)[] {
  const values: (number | undefined)[] = [];
  for (const { offset, bytes } of segments) {
    for (const [index, byte] of bytes.entries()) values[offset - segments[0].offset + index] = byte;
  }
  return Array.from(values);
}
