/** The unused memory that a sink may retain, however little it holds. */
export const ALWAYS_ALLOWED = 256 << 10;
const LARGEST = 1 << 20;

/** The lowest power of two that is at least `count`. Sizes are rounded to these so that pooled segments fit again. */
export function powerOfTwoFrom(count: number): number {
  if (count > 1 << 30) return 2 * powerOfTwoFrom(Math.ceil(count / 2));
  return 1 << (32 - Math.clz32(count - 1));
}

/**
 * The size of the segment that follows `held` bytes when `wanted` more are coming. It multiplies the capacity, since few
 * large segments are fastest, but is at most 256 KiB or a tenth of the content, which bounds the unused memory.
 */
export function nextSegmentSize(held: number, wanted: number): number {
  const allowed = Math.max(ALWAYS_ALLOWED, powerOfTwoFrom(Math.ceil((held + wanted) / 20)));
  return Math.min(powerOfTwoFrom(Math.max(3 * held, wanted)), allowed, LARGEST);
}
