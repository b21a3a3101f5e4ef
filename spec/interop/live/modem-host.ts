// Puts a modem behind a pty, and has Chromium talk to it.
import { PassThrough, Readable, Writable } from 'node:stream';
import { answerAsModem } from '../../support/modem.js';
import { behindPty } from '../pty.js';
import { hostPage } from '../web-serial.js';

const [stdin, stdout] = [new PassThrough(), new PassThrough()];
answerAsModem({ stdin, stdout });
const { path, unplug } = await behindPty({
  open() {},
  readable: Readable.toWeb(stdin),
  writable: Writable.toWeb(stdout),
});
process.on('exit', unplug);

await hostPage(path, new URL('modem-page.ts', import.meta.url), async (page) => {
  await page.exposeFunction('unplug', unplug);
  return page.evaluate(() => test.converse(unplug));
});
