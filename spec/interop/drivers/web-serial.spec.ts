import { expect, it } from 'vitest';
import { pattern } from '../../support/bytes.js';
import { scratchFolder } from '../../support/run.js';
import { runHost } from '../web-serial.js';

const folder = scratchFolder();

it("drives an I2CDriver on a pty through Chromium's own Web Serial", ({ skip }) => {
  const result = runHost(new URL('web-serial-host.ts', import.meta.url), folder, skip);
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
