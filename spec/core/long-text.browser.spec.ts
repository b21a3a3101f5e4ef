import { ByteArrayOutputStream, LimitExceededException } from 'bytewell';
import { expect, it } from 'vitest';

it('throws for a text past the longest string, which TextDecoder alone would give as an empty one', () => {
  const sink = new ByteArrayOutputStream(2 ** 29);
  const block = new Uint8Array(2 ** 24).fill(0x61);
  while (sink.size() < 2 ** 29) sink.write(block);
  expect(() => sink.toString()).toThrow(LimitExceededException);
});
