import { BufferRecycler } from 'bytewell';
import { expect, it } from 'vitest';

const { BYTE_READ_IO_BUFFER: READ, BYTE_WRITE_ENCODING_BUFFER: WRITE, CHAR_TOKEN_BUFFER: TOKEN } = BufferRecycler;

it('keeps the largest buffer of each kind, and lends it once', () => {
  const recycler = new BufferRecycler();
  const [small, large] = [recycler.allocByteBuffer(READ), recycler.allocByteBuffer(READ, 9000)];
  recycler.releaseByteBuffer(READ, large);
  recycler.releaseByteBuffer(READ, small);
  recycler.releaseByteBuffer(WRITE, large);
  expect(recycler.allocByteBuffer(READ, 9001)).toHaveLength(9001);
  expect(recycler.allocByteBuffer(READ)).toBe(large);
  expect(recycler.allocByteBuffer(READ)).not.toBe(large);
  expect(recycler.allocByteBuffer(WRITE)).not.toBe(large);
});

it('refuses an unknown kind and the wrong type of array', () => {
  const recycler = new BufferRecycler();
  expect(() => recycler.allocCharBuffer(4)).toThrow(RangeError);
  expect(() => recycler.releaseCharBuffer(TOKEN, new Uint8Array(9000))).toThrow(/Uint16Array/);
});

it('goes back to the shared pool once, and only if it came from there', () => {
  const own = new BufferRecycler();
  own.releaseToPool();
  const pooled = BufferRecycler.acquire();
  expect(pooled).not.toBe(own);
  pooled.releaseToPool();
  pooled.releaseToPool();
  expect(BufferRecycler.acquire()).toBe(pooled);
  expect(BufferRecycler.acquire()).not.toBe(pooled);
});
