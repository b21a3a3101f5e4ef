import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Runs a program for as long as `work` takes, and fails if it ends first. It is then stopped, with all that it started. */
export async function whileRunning(command, args, options, work) {
  const child = spawn(command, args, { ...options, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const exited = once(child, 'exit');
  const stop = () => child.exitCode === null && child.signalCode === null && child.pid && process.kill(-child.pid);
  // In a group of its own, it does not hear of a Ctrl-C.
  const interrupt = () => (stop(), process.exit(130));
  process.once('SIGINT', interrupt);
  try {
    const early = exited.then(([code]) => Promise.reject(new Error(`${command} ended with ${code}:\n${output}`)));
    return await Promise.race([work(), early]);
  } finally {
    process.off('SIGINT', interrupt);
    if (stop()) await exited;
  }
}
