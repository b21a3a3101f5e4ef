import { spawn, spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline';
import { Readable, Writable } from 'node:stream';

export const hasSocat = spawnSync('socat', ['-V']).status === 0;

if (!hasSocat && process.env.REQUIRE_TOOLS) throw new Error('Install socat');

/** Opens a simulated serial dongle, and puts it at the far end of a pseudo-terminal until `unplug` is called. */
export async function behindPty(dongle, baudRate) {
  await dongle.open({ baudRate });
  const socat = spawn('socat', ['-d', '-d', 'PTY,raw,echo=0', 'STDIO']);
  const ignore = () => {};
  Readable.toWeb(socat.stdout).pipeTo(dongle.writable).catch(ignore);
  dongle.readable.pipeTo(Writable.toWeb(socat.stdin)).catch(ignore);
  const unplug = () => void socat.kill();
  // serialport learns of a hang-up only while it waits. A read that starts after one gets no bytes, and tries for ever.
  const unplugBeforeReply = () => {
    socat.stdin.cork();
    setTimeout(unplug, 500);
  };
  for await (const line of createInterface(socat.stderr)) {
    const [, path] = line.match(/PTY is (\S+)/) ?? [];
    if (path) return { path, unplug, unplugBeforeReply };
  }
  throw new Error('socat made no pseudo-terminal');
}
