#!/usr/bin/env node
import { failureLine, runCommand } from './command.js';

// A reader that has seen enough, as `head` has, is no reason to leave a chip in the middle of a job.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

// A full disk or a native package can also fail outside any call.
process.on('uncaughtException', (error) => {
  process.stderr.write(failureLine(error));
  process.exit(1);
});

process.exitCode = await runCommand(process.argv.slice(2), process);
