import { bytesOf, type ByteInput, type Bytes } from '../core/bytes.js';
import { checkInteger, checkType } from '../core/checks.js';
import { chain } from '../core/symbols.js';
import { BufferRecycler } from '../pool/buffer-recycler.js';
import { sinkSettings, type SinkOptions } from '../pool/sink-options.js';
import { writeLowBytes } from './direct-write.js';
import { MemorySink } from './memory-sink.js';

/**
 * Builds an array in pooled segments, by appending or by filling the segments by hand. `reset()` keeps the first
 * segment, and `close()` does nothing.
 *
 * @example
 * const builder = new ByteArrayBuilder();
 * let segment = builder.resetAndGetFirstSegment();
 * let length = 0;
 * for (const byte of decoder) {
 *   if (length === segment.length) [segment, length] = [builder.finishCurrentSegment(), 0];
 *   segment[length++] = byte;
 * }
 * const bytes = builder.completeAndCoalesce(length);
 */
export class ByteArrayBuilder extends MemorySink {
  /** An empty array. */
  static readonly NO_BYTES: Bytes = new Uint8Array(0);

  /** Takes the options, or the size of the first segment: 500 bytes by default. */
  constructor(options?: number | SinkOptions);
  /** Takes its segments from `recycler`, and returns them there. Those filled by hand may then hold old bytes. */
  constructor(recycler: BufferRecycler | null, firstBlockSize?: number);
  constructor(first?: number | SinkOptions | BufferRecycler | null, firstBlockSize?: number) {
    const recycled = first instanceof BufferRecycler;
    const settings = sinkSettings(recycled || first == null ? firstBlockSize : first, 500);
    if (recycled) settings.pool = first.segments;
    settings.privatePool = recycled;
    super(settings);
  }

  /** A builder that starts with a copy of the first `length` bytes of `block`, in a segment of the block's size. */
  static fromInitial(block: ByteInput, length: number): ByteArrayBuilder {
    const bytes = bytesOf('block', block);
    const builder = new ByteArrayBuilder(bytes.length);
    builder.write(bytes, 0, checkType('length', length, 'number'));
    return builder;
  }

  /** Appends the low eight bits of `value`. */
  append(value: number): void {
    this.write(checkType('value', value, 'number'));
  }

  /** Appends the low 16 bits of `value`, high byte first. */
  appendTwoBytes(value: number): void {
    writeLowBytes(this, value, 2);
  }

  /** Appends the low 24 bits of `value`, high byte first. */
  appendThreeBytes(value: number): void {
    writeLowBytes(this, value, 3);
  }

  /** Appends the 32 bits of `value`, high byte first. */
  appendFourBytes(value: number): void {
    writeLowBytes(this, value, 4);
  }

  /** Empties the builder, and returns the first segment to fill by hand. */
  resetAndGetFirstSegment(): Bytes {
    this.reset();
    return this.getCurrentSegment();
  }

  /** The segment that is being filled. Its content ends at {@link getCurrentSegmentLength}. */
  getCurrentSegment(): Bytes {
    return this[chain].workingSegment();
  }

  /** How much of the current segment is content. */
  getCurrentSegmentLength(): number {
    return this[chain].tail.index;
  }

  /** Says how much of the current segment is content. */
  setCurrentSegmentLength(length: number): void {
    this[chain].tail.index = checkInteger('length', length, 0, this.getCurrentSegment().length);
  }

  /** Counts all of the current segment as content, and returns the next one to fill. */
  finishCurrentSegment(): Bytes {
    return this[chain].nextWorkingSegment();
  }

  /** Says how much of the current segment is content, and returns a copy of the whole content. */
  completeAndCoalesce(lastBlockLength: number): Bytes {
    this.setCurrentSegmentLength(lastBlockLength);
    return this.toByteArray();
  }
}
