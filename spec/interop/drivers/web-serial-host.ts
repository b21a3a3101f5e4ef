// Puts a simulated I2CDriver behind a pty, and has Chromium drive it.
import { SimulatedEEPROM, simulateI2CDriver } from 'bytewell/i2c/testing';
import { pattern } from '../../support/bytes.js';
import { behindPty } from '../pty.js';
import { hostPage } from '../web-serial.js';

const chip = new SimulatedEEPROM(0x50, '24C32', { writeCycle: { polls: 2 } });
const dongle = simulateI2CDriver([chip]);
const { path, unplug } = await behindPty(dongle, 1_000_000);
process.on('exit', unplug);

await hostPage(path, new URL('web-serial-page.ts', import.meta.url), async (page) => {
  await page.exposeFunction('loseReply', () => void dongle.inject({ kind: 'lost-reply' }));
  const seen = await page.evaluate((image) => test.exercise(image, loseReply), [...pattern(200)]);
  return { seen, host: { stored: [...chip.memory], speed: dongle.wire.speed, misuse: dongle.misuse } };
});
