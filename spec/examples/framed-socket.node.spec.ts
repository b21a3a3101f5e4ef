import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { BufferedInputStream, EOFException, LimitExceededException } from 'bytewell';
import { expect, it } from 'vitest';
import { encodeFrame, readFrame } from '../../examples/framed-socket/frames.js';
import { pattern } from '../support/bytes.js';

it('gets both frames whole, around a timeout', async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', 'examples/framed-socket/main.ts']);
  // A busy machine may time out more often.
  expect(stdout).toMatch(/^timed out with \d+ bytes in hand/m);
  expect(stdout.match(/^frame: .*/gm)).toEqual(['frame: hello', 'frame: a frame that came in two halves']);
});

it('refuses a frame that is cut off or too large', async () => {
  const read = (bytes) => readFrame(new BufferedInputStream(bytes));
  await expect(read(encodeFrame(pattern(5)).subarray(0, 8))).rejects.toThrow(EOFException);
  await expect(read([0xff, 0xff, 0xff, 0xff])).rejects.toThrow(LimitExceededException);
});
