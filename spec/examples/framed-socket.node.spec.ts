import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { BufferedInputStream, EOFException, LimitExceededException } from 'bytewell';
import { expect, it } from 'vitest';
import { readFrame } from '../../examples/framed-socket/frames.js';

it('gets both frames whole, around a timeout', async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', 'examples/framed-socket/main.ts']);
  // A busy machine may time out more often.
  expect(stdout).toMatch(/^timed out with \d+ bytes in hand/m);
  expect(stdout.match(/^frame: .*/gm)).toEqual(['frame: hello, client', 'frame: a frame that came in two halves']);
});

it('refuses a frame that is cut off or too large', async () => {
  const read = (bytes) => readFrame(new BufferedInputStream(bytes));
  await expect(read([0, 0, 0, 5, 0x61])).rejects.toThrow(EOFException);
  await expect(read([0xff, 0xff, 0xff, 0xff])).rejects.toThrow(LimitExceededException);
});
