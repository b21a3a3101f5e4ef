import { PassThrough, Readable } from 'node:stream';
import { runCommand } from '../../lib/cli/command.js';

/** Runs what follows `bytewell` in this process, with `input` for standard input. */
export async function bytewell(line, input = '') {
  const [stdout, stderr] = [new PassThrough({ highWaterMark: 1 << 20 }), new PassThrough({ highWaterMark: 1 << 20 })];
  const words = Array.isArray(line) ? line : line.split(' ').filter(Boolean);
  const code = await runCommand(words, { stdin: Readable.from([input]), stdout, stderr });
  return { code, stdout: stdout.read()?.toString('latin1') ?? '', stderr: stderr.read()?.toString() ?? '' };
}
