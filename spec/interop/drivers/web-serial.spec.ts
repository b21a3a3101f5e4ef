import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { pattern } from '../../support/bytes.js';
import { chromiumPath } from '../../support/chromium.js';
import { run, scratchFolder } from '../../support/run.js';
import { hasSocat } from '../pty.js';
import { CHROMIUM_SETTINGS, serialNodes } from './serial-nodes.js';

const PRIVATE_MOUNTS = ['--mount', '--propagation', 'private'];

const folder = scratchFolder();
const works = (command, ...args) => spawnSync(command, args).status === 0;

it("drives an I2CDriver on a pty through Chromium's own Web Serial", async ({ skip }) => {
  skip(!chromiumPath && !process.env.REQUIRE_CHROMIUM, 'Chromium is not installed');
  skip(!hasSocat, 'socat is not installed');
  skip(!works('unshare', ...PRIVATE_MOUNTS, 'true'), 'this user may not make a mount namespace');
  skip(serialNodes().length === 0, 'the kernel lists no serial port for the pty to stand in for');
  skip(!existsSync(CHROMIUM_SETTINGS), `there is no ${CHROMIUM_SETTINGS} to mount a policy over`);

  const host = [process.execPath, '--import', 'tsx', 'spec/interop/drivers/web-serial-host.ts', folder];
  const { code, stderr } = await run('unshare', [...PRIVATE_MOUNTS, ...host]);
  expect(code, stderr).toBe(0);
  const result = JSON.parse(readFileSync(`${folder}/result.json`, 'utf8'));
  skip(!result.seen, `Chromium offers ${result.ports} ports, where the pty stands in for ${serialNodes().length}`);

  const stored = [...pattern(200), ...new Array(4096 - 200).fill(0xff)];
  expect(result.host).toEqual({ stored, speed: 400_000, misuse: [] });
  expect(result.seen).toEqual({
    real: true,
    found: [0x50],
    readBack: stored,
    absent: 'address-nack',
    closed: true,
    lost: 'timeout',
    afterwards: stored.slice(0, 4),
  });
});
