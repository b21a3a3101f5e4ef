import { BufferRecycler, ByteArrayBuilder, IllegalStateException, LimitExceededException, SegmentPool } from 'bytewell';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { assertSameBytes, detach, hex, pattern } from '../support/bytes.js';

function fillByHand(builder, bytes) {
  let segment = builder.getCurrentSegment();
  let length = builder.getCurrentSegmentLength();
  for (const byte of bytes) {
    if (length === segment.length) [segment, length] = [builder.finishCurrentSegment(), 0];
    segment[length++] = byte;
  }
  return length;
}

it('builds the same bytes by hand and by appending, in any mix, and what it lent stays as it was', () => {
  const step = fc.tuple(fc.constantFrom('hand', 'write', 'lend', 'snapshot', 'restart'), fc.nat(300));
  fc.assert(
    fc.property(fc.nat(9), fc.array(step, { maxLength: 25, size: 'max' }), (firstBlock, steps) => {
      const builder = new ByteArrayBuilder(firstBlock);
      const model = [];
      const lent = [];
      for (const [index, [action, length]] of steps.entries()) {
        const bytes = pattern(length, index);
        if (action === 'hand') builder.setCurrentSegmentLength(fillByHand(builder, bytes));
        if (action === 'write') builder.write(bytes);
        if (action === 'hand' || action === 'write') model.push(...bytes);
        if (action === 'lend') lent.push([builder.toByteArrayUnsafe(), [...model]]);
        if (action === 'snapshot') lent.push([builder.getInputStream(), [...model]]);
        if (action === 'restart') model.length = builder.resetAndGetFirstSegment().fill(0xee) && 0;
      }
      assertSameBytes(builder.completeAndCoalesce(builder.getCurrentSegmentLength()), model);
      builder.getCurrentSegment().fill(0xee);
      for (const [held, expected] of lent) assertSameBytes(held.readAllBytes?.() ?? held, expected);
    }),
  );
});

it('does not overwrite lent bytes after the length is set back', () => {
  const builder = new ByteArrayBuilder();
  builder.appendThreeBytes(0x010203);
  const lent = builder.toByteArrayUnsafe();
  builder.setCurrentSegmentLength(1);
  builder.append(9);
  expect([hex(lent), hex(builder.toByteArray())]).toEqual(['010203', '0109']);
});

it("gives working segments that never hold, or come to hold, another sink's bytes", () => {
  const pool = new SegmentPool();
  const useAndRelease = () => {
    using other = new ByteArrayBuilder({ pool });
    other.write(new Uint8Array(500).fill(0xaa));
  };
  useAndRelease();
  const builder = new ByteArrayBuilder({ pool });
  const segment = builder.resetAndGetFirstSegment();
  expect([segment.length, pool.stats().hits]).toEqual([500, 1]);
  builder.release();
  useAndRelease();
  expect(segment).not.toContain(0xaa);
});

it("reuses a recycler's memory, and still lends none of its old bytes", () => {
  const recycler = new BufferRecycler();
  const first = new ByteArrayBuilder(recycler, 64);
  const segment = first.resetAndGetFirstSegment().fill(0xaa);
  first.release();
  const second = new ByteArrayBuilder(recycler, 64);
  expect(second.resetAndGetFirstSegment()).toBe(segment);
  second.release();
  second.append(1);
  expect(new Uint8Array(second.toByteArrayUnsafe().buffer)).not.toContain(0xaa);
});

it('starts from a copy of an initial block', () => {
  const block = Uint8Array.of(1, 2, 3, 4);
  const builder = ByteArrayBuilder.fromInitial(block, 2);
  builder.append(9);
  expect([hex(builder.toByteArray()), hex(block), builder.getCurrentSegment().length]).toEqual([
    '010209',
    '01020304',
    4,
  ]);
  expect(() => ByteArrayBuilder.fromInitial(block, 5)).toThrow(RangeError);
});

it('holds manual segments to maxSize, and refuses a length outside the segment', () => {
  const builder = new ByteArrayBuilder({ initialSize: 4, maxSize: 6 });
  builder.resetAndGetFirstSegment();
  expect(builder.finishCurrentSegment()).toHaveLength(2);
  expect(() => builder.finishCurrentSegment()).toThrow(LimitExceededException);
  expect(() => builder.completeAndCoalesce(3)).toThrow(RangeError);
  expect(() => builder.appendThreeBytes(0)).toThrow(LimitExceededException);
  expect(builder.size()).toBe(4);
});

it('throws if a working segment was detached', () => {
  const builder = new ByteArrayBuilder(4);
  const first = builder.resetAndGetFirstSegment();
  builder.finishCurrentSegment();
  detach(first);
  expect(() => builder.completeAndCoalesce(0)).toThrow(IllegalStateException);
});

it("takes Java's null for a recycler, and has NO_BYTES", () => {
  expect(new ByteArrayBuilder(null, 7).getCurrentSegment()).toHaveLength(7);
  expect(ByteArrayBuilder.NO_BYTES).toEqual(new Uint8Array(0));
  expect(() => new ByteArrayBuilder().append([1])).toThrow(TypeError);
});
